"""scikit-learn's naive Bayes on word counts, as a textsweep command. Swap in any pipeline."""
import json
import os

from sklearn.feature_extraction.text import CountVectorizer
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline


def read(variable):
    with open(os.environ[variable], encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


train, rows = read("TEXTSWEEP_TRAIN"), read("TEXTSWEEP_PREDICT")
options = json.loads(os.environ["TEXTSWEEP_OPTIONS"])

model = make_pipeline(CountVectorizer(), MultinomialNB(**options))
model.fit([row["text"] for row in train], [row["label"] for row in train])

with open(os.environ["TEXTSWEEP_OUTPUT"], "w", encoding="utf-8") as output:
    for chances in model.predict_proba([row["text"] for row in rows]):
        scores = dict(zip(model.classes_.tolist(), chances.tolist()))
        print(json.dumps({"label": max(scores, key=scores.get), "scores": scores}), file=output)
