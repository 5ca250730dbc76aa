"""Writes test/fixtures/spark/small.json: made-up texts, and what Spark makes of them."""

import random

from common import estimator, frame, session, write_fixture
from pyspark.ml import Pipeline
from pyspark.ml.feature import IDF, CountVectorizer, HashingTF, NGram, RegexTokenizer, StopWordsRemover, Tokenizer

spark = session()
AWKWARD = [
    "",
    "   ",
    " The  Quick fox ",
    "tab\tnew\nline\r\nfeed\x0cvertical\x0bend",
    "no\u00a0break\u2003wide\u3000space\u0085next",
    "Don't STOP the caf\u00e9s, it's not_over 24/7!",
    "\u0130stanbul STRA\u00dfE \u039f\u0394\u039f\u03a3 \u01c5",
    "\u732b \U0001f600 a\U0001f600b",
    "a ab abc abcd abcde abcdef abcdefg",
    "We cannot, and ought not; us he'd won't",
]
TRAINING_ROWS = 200

random.seed(1)
labels = [random.choice([0, 0, 1, 1, 1, 2]) for _ in range(TRAINING_ROWS + 8)]


def word(label):
    return f"k{label}{random.randrange(3)}" if random.random() < 0.08 else f"w{int(40 ** random.random())}"


texts = [" ".join(word(label) for _ in range(random.randrange(6, 16))) for label in labels]


def rounded(values):
    return [round(float(value), 6) for value in values]


def column(stages, table, name):
    return [row[0] for row in Pipeline(stages=stages).fit(table).transform(table).select(name).collect()]


awkward = frame(spark, [{"text": text, "label": 0} for text in AWKWARD])
TOKENIZER = Tokenizer(inputCol="text", outputCol="words")
READ = {"inputCol": "text", "outputCol": "words"}
tokens = [
    {"options": options, "rows": column(stages, awkward, stages[-1].getOutputCol())}
    for options, stages in [
        ({}, [TOKENIZER]),
        ({"stopwords": "english"}, [TOKENIZER, StopWordsRemover(inputCol="words", outputCol="kept")]),
        ({"tokenPattern": "[^ \\t\\n\\v\\f\\r]+"}, [RegexTokenizer(**READ)]),
        ({"tokenPattern": "[a-z0-9_]+"}, [RegexTokenizer(**READ, pattern=r"\W")]),
        ({"tokenPattern": "[a-z']+"}, [RegexTokenizer(**READ, pattern="[a-zA-Z']+", gaps=False)]),
        (
            {"tokenPattern": "\\w+", "lowercase": False, "stopwords": "english"},
            [RegexTokenizer(**READ, pattern=r"\W", toLowercase=False), StopWordsRemover(inputCol="words", outputCol="kept")],
        ),
    ]
]


def hashed(n, size):
    stages = [
        TOKENIZER,
        NGram(n=n, inputCol="words", outputCol="grams"),
        HashingTF(numFeatures=size, inputCol="grams", outputCol="counts"),
    ]
    rows = [dict(zip(row.indices.tolist(), row.values.tolist())) for row in column(stages, awkward, "counts")]
    return {"options": {"ngrams": n, "hashing": size}, "rows": rows}


def sides(classes):
    rows = [{"text": text, "label": min(label, classes - 1)} for text, label in zip(texts, labels)]
    table = TOKENIZER.transform(frame(spark, [{**row, "training": at < TRAINING_ROWS} for at, row in enumerate(rows)]))
    return table.where("training"), table.where("NOT training")


def vectorizer(training, weighting, n=1, **bounds):
    counts = "counts" if weighting == "tfidf" else "features"
    stages = [
        NGram(n=n, inputCol="words", outputCol="grams"),
        CountVectorizer(inputCol="grams", outputCol=counts, binary=weighting == "binary", **bounds),
        *([IDF(inputCol="counts", outputCol="features")] if weighting == "tfidf" else []),
    ]
    return Pipeline(stages=stages).fit(training)


def features(options, **settings):
    training, held_out = sides(2)
    fitted = vectorizer(training, options["weighting"], **settings)
    names = fitted.stages[1].vocabulary
    rows = [row.features for row in fitted.transform(held_out.limit(3)).collect()]
    rows = [dict(zip((names[at] for at in row.indices), rounded(row.values))) for row in rows]
    return {"options": options, "columns": len(names), "rows": rows}


def model(options, classes, weighting="tfidf"):
    training, held_out = sides(classes)
    vectors = vectorizer(training, weighting)
    fitted = estimator(options).fit(vectors.transform(training).localCheckpoint())
    rows = fitted.transform(vectors.transform(held_out)).collect()
    scores = [value for row in rows for value in row.probability]
    return {"options": options, "weighting": weighting, "classes": classes, "scores": rounded(scores)}


def svc(options):
    """Spark stops short of the hinge loss's minimum, so its weights are kept with the objective that they reached."""
    training, _ = sides(2)
    vectors = vectorizer(training, "count")
    fitted = estimator(options).fit(vectors.transform(training).localCheckpoint())
    weights = dict(zip(vectors.stages[1].vocabulary, rounded(fitted.coefficients)))
    objective = fitted.summary().objectiveHistory[-1]
    return {"options": options, "objective": objective, "intercept": fitted.intercept, "weights": weights}


TIGHT = {"maxIter": 200, "tol": 1e-8}
LOGISTIC = {"type": "logisticRegression", "regParam": 0.05, **TIGHT}
SVC = {"type": "linearSvc", "regParam": 0.3}
# Large nodes keep two splits from gaining the same, where Spark's choice follows the order of its columns.
TREE = {"maxDepth": 3, "minInstancesPerNode": 10}
models = []
for classes in (2, 3):
    models.append(model({"type": "bernoulliNaiveBayes"}, classes, "binary"))
    for options in [
        {"type": "naiveBayes", "smoothing": 0.3},
        {"type": "complementNaiveBayes", "smoothing": 2},
        LOGISTIC,
        {**LOGISTIC, "standardization": False},
        {**LOGISTIC, "fitIntercept": False},
        {**LOGISTIC, "elasticNetParam": 0.5},
        {**LOGISTIC, "elasticNetParam": 1},
        {"type": "decisionTree", **TREE},
        {"type": "decisionTree", **TREE, "impurity": "entropy", "maxBins": 2},
        {"type": "randomForest", **TREE, "numTrees": 1, "bootstrap": False},
    ]:
        models.append(model(options, classes))
models.append(model({"type": "gradientBoosting", **TREE, "maxIter": 5}, 2))

write_fixture(
    "small.json",
    {
        "spark": spark.version,
        "stopwords": " ".join(sorted(StopWordsRemover.loadDefaultStopWords("english"))),
        "awkward": AWKWARD,
        "tokens": tokens,
        "hashed": [hashed(1, 262144), hashed(2, 262144), hashed(3, 1000), hashed(1, 7)],
        "trainingRows": TRAINING_ROWS,
        "labels": "".join(map(str, labels)),
        "texts": "|".join(texts),
        "features": [
            features({"weighting": "count"}),
            features({"weighting": "binary"}),
            features({"weighting": "tfidf"}),
            features({"weighting": "tfidf", "ngrams": 2}, n=2),
            features({"weighting": "tfidf", "minDf": 20, "maxDf": 100}, minDF=20, maxDF=100),
            features({"weighting": "count", "minDf": 0.1, "maxDf": 0.5}, minDF=0.1, maxDF=0.5),
            features({"weighting": "count", "maxFeatures": 5}, vocabSize=5),
        ],
        "models": models,
        "svc": [svc(SVC), svc({**SVC, "standardization": False}), svc({**SVC, "fitIntercept": False})],
    },
)
