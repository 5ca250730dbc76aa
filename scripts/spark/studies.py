"""Runs the studies' pipelines in Spark on textsweep's splits, and writes their scores to test/fixtures/spark.

Usage: studies.py <data folder> [case ...]. Nothing is resampled, since each side would draw its own rows.
"""

import csv
import sys
from pathlib import Path

import numpy as np
from common import cleaning, estimator, frame, netflix_features, netflix_tokens, session, split_rows, write_fixture
from pyspark.ml import Pipeline
from pyspark.ml.feature import (
    IDF,
    CountVectorizer,
    HashingTF,
    NGram,
    OneHotEncoder,
    RegexTokenizer,
    StopWordsRemover,
    StringIndexer,
    Tokenizer,
    VectorAssembler,
)
from pyspark.sql import functions as F
from sklearn.metrics import accuracy_score, f1_score, roc_auc_score

data_dir, *names = sys.argv[1:]
spark = session()


def with_tweet_columns(rows):
    with Path(data_dir, "tweets/train.csv").open(encoding="utf-8", newline="") as file:
        by_id = {row["id"]: row for row in csv.DictReader(file)}
    # Spark's encoder refuses an empty category.
    return [{**row, **{name: by_id[row["id"]][name].strip() or "(empty)" for name in ("keyword", "location")}} for row in rows]


def with_location_shares(training, held_out):
    """Spark has no frequency encoder."""
    shares = training.groupBy("location").agg((F.count("*") / training.count()).alias("share"))
    return [rows.join(shares, "location", "left").fillna(0, "share") for rows in (training, held_out)]


def tweet_features(*terms):
    return [
        *terms,
        StringIndexer(inputCol="keyword", outputCol="keywordIndex", handleInvalid="keep"),
        OneHotEncoder(inputCol="keywordIndex", outputCol="keywords"),
        VectorAssembler(inputCols=["terms", "keywords", "share"], outputCol="features"),
    ]


def each(kind, option, values, **fixed):
    return [{"type": kind, option: value, **fixed} for value in values]


TWEETS = {
    "study": "tweets",
    "set": {"data.sample": None},
    "rows": with_tweet_columns,
    "sides": with_location_shares,
    "tokens": [
        cleaning(r"regexp_replace(lower(regexp_replace(text, r'(?i)(https?://|\bwww\.)\S+', ' ')), '[^a-z0-9 ]', '')"),
        Tokenizer(inputCol="clean", outputCol="words"),
        StopWordsRemover(
            inputCol="words",
            outputCol="tokens",
            stopWords=StopWordsRemover.loadDefaultStopWords("english") + ["im", "amp", "like"],
        ),
    ],
}
NETFLIX = {"study": "netflix", "tokens": netflix_tokens(), "features": netflix_features()}

# `recipe` is the place of the features in the study's file, and `changed` what differs from them.
CASES = {
    "netflix": {
        **NETFLIX,
        "set": {"split.folds": 3},
        "models": [
            *each("naiveBayes", "smoothing", [0.1, 1]),
            *each("logisticRegression", "regParam", [0.1, 1]),
            *each("logisticRegression", "elasticNetParam", [0.5, 1], regParam=0.01),
        ],
    },
    "tweets": {
        **TWEETS,
        "features": tweet_features(CountVectorizer(inputCol="tokens", outputCol="terms")),
        "models": [
            *each("complementNaiveBayes", "smoothing", [0.3, 2]),
            *each("logisticRegression", "regParam", [0.5, 1.5]),
            {"type": "linearSvc", "regParam": 1},
        ],
    },
    "tweets-hashed": {
        **TWEETS,
        "recipe": 1,
        "features": tweet_features(
            HashingTF(inputCol="tokens", outputCol="counts"), IDF(inputCol="counts", outputCol="terms")
        ),
        "models": [{"type": "complementNaiveBayes", "smoothing": 0.3}],
    },
    "imdb": {
        "study": "imdb",
        "set": {"data.path": "imdb/imdb.csv.gz"},
        "tokens": [
            # Spark cannot decode entities. None in these reviews stands for an ASCII letter or digit.
            cleaning("regexp_replace(text, '</?[a-zA-Z][^<>]*>|&#[0-9]+;', ' ')"),
            RegexTokenizer(inputCol="clean", outputCol="words", pattern=r"\W"),
            StopWordsRemover(inputCol="words", outputCol="tokens"),
        ],
        "features": [CountVectorizer(inputCol="tokens", outputCol="features", vocabSize=5000)],
        "models": [{"type": "naiveBayes"}],
    },
    "amazon": {
        "study": "amazon",
        "set": {"data.path": "amazon/reviews.jsonl.gz"},
        # Spark has no stemmer.
        "changed": {"stem": "none"},
        "tokens": [
            RegexTokenizer(inputCol="text", outputCol="words", pattern="[a-zA-Z']+", gaps=False),
            StopWordsRemover(inputCol="words", outputCol="tokens"),
        ],
        "features": [
            *(NGram(n=n, inputCol="tokens", outputCol=f"grams{n}") for n in (1, 2, 3)),
            *(HashingTF(inputCol=f"grams{n}", outputCol=f"block{n}") for n in (1, 2, 3)),
            VectorAssembler(inputCols=["block1", "block2", "block3"], outputCol="features"),
        ],
        "models": [{"type": "naiveBayes"}],
    },
    # These are slow in Spark, so they get one split. Its trees read every cell of the matrix, so they get fewer terms.
    "netflix-svc": {
        **NETFLIX,
        "set": {"split.folds": "none"},
        "models": each("linearSvc", "regParam", [1, 10], maxIter=300),
    },
    "netflix-trees": {
        **NETFLIX,
        "set": {"split.folds": "none"},
        "changed": {"minDf": 10},
        "features": netflix_features(minDF=10),
        # In small nodes many splits gain the same, and each side breaks such ties its own way.
        "models": [{"type": "decisionTree"}, {"type": "gradientBoosting", "minInstancesPerNode": 20}],
        # For docs/spark.md alone: these depend on pruning, on ties or on random draws.
        "unmatched": [
            {"type": "decisionTree", "pruneTree": True},
            {"type": "gradientBoosting"},
            *each("randomForest", "seed", [1, 2, 3]),
        ],
    },
}


def scores(model, training, held_out):
    fitted = estimator(model).fit(training)
    # A lone tree's raw scores are counts, and the evaluator's AUC misreads naive Bayes's, so rows are ranked here.
    column = "probability" if model["type"] == "decisionTree" else "rawPrediction"
    labels, predicted, raw = zip(*fitted.transform(held_out).select("label", "prediction", column).collect())
    found = {"accuracy": accuracy_score(labels, predicted), "f1Weighted": f1_score(labels, predicted, average="weighted")}
    if fitted.numClasses == 2:
        found["rocAuc"] = roc_auc_score(labels, [row[1] - row[0] for row in raw])
    return found


def run(name, case):
    rows = case.get("rows", list)(split_rows(case["study"], data_dir, case["set"]))
    table = frame(spark, rows)
    table = Pipeline(stages=case["tokens"]).fit(table).transform(table).drop("text", "clean", "words").localCheckpoint()
    count, checksum = table.select(F.sum(F.size("tokens")), F.sum(F.crc32(F.array_join("tokens", " ")))).first()

    folds = sorted({row["fold"] for row in rows} - {"test", "train"})
    models, by_fold = case["models"] + case.get("unmatched", []), []
    for fold in folds or ["test"]:
        sides = table.where(~F.col("fold").isin(fold, "test")), table.where(F.col("fold") == fold)
        if "sides" in case:
            sides = case["sides"](*sides)
        features = Pipeline(stages=case["features"]).fit(sides[0])
        sides = [features.transform(side).select("label", "features").localCheckpoint() for side in sides]
        by_fold.append([scores(model, *sides) for model in models])
        print(name, fold, file=sys.stderr)

    trials = [
        {"model": model, "scores": {metric: round(np.mean([s[metric] for s in found]), 6) for metric in found[0]}}
        for model, found in zip(models, zip(*by_fold))
    ]
    fixture = {"spark": spark.version, "study": case["study"], "set": case["set"], "recipe": case.get("recipe", 0)}
    fixture |= {"changed": case.get("changed", {}), "tokens": {"count": count, "checksum": checksum}}
    matched = len(case["models"])
    fixture |= {"trials": trials[:matched], **({"unmatched": trials[matched:]} if "unmatched" in case else {})}
    write_fixture(f"{name}.json", fixture)


for name in names or CASES:
    run(name, CASES[name])
