"""Prints the LinearSVC tables of docs/spark.md, from the same oversampled Netflix rows on each side.

Usage: linear_svc.py <data folder> [seeds | optimum]
"""

import json
import random
import sys
import tempfile

import numpy as np
from common import estimator, frame, netflix_features, netflix_tokens, session, split_rows, textsweep
from pyspark.ml import Pipeline
from scipy import sparse
from sklearn.svm import SVC

SEEDS = range(1, 6)
SETTINGS = [(0, 100), (0.01, 10), (0.01, 100)]
MODELS = [{"type": "linearSvc", "regParam": penalty, "maxIter": steps} for penalty, steps in SETTINGS]

data_dir, *names = sys.argv[1:]
spark = session()


def oversampled_rows(seed):
    rows = split_rows("netflix", data_dir, {"seed": seed, "split.folds": "none"})
    movies, shows = ([row for row in rows if (row["fold"], row["label"]) == ("train", label)] for label in ("Movie", "TV Show"))
    return rows + random.Random(seed).choices(shows, k=len(movies) - len(shows))


def spark_features(rows):
    table = frame(spark, rows)
    sides = table.where("fold = 'train'"), table.where("fold = 'test'")
    features = Pipeline(stages=netflix_tokens() + netflix_features()).fit(sides[0])
    return [features.transform(side).select("label", "features").localCheckpoint() for side in sides]


def in_spark(model, training, test):
    """The test accuracy, and the objective at the last iteration."""
    fitted = estimator(model).fit(training)
    return fitted.transform(test).where("label = prediction").count() / test.count(), fitted.summary().objectiveHistory[-1]


def matrix(side):
    labels, rows = zip(*side.collect())
    starts = np.cumsum([0, *(len(row.indices) for row in rows)], dtype=np.int32)
    entries = np.concatenate([row.values for row in rows]), np.concatenate([row.indices for row in rows]), starts
    return sparse.csr_matrix(entries, (len(rows), rows[0].size)), 2 * np.array(labels) - 1


def in_libsvm(penalty, training, test):
    """The same two figures, at the minimum of Spark's objective."""
    (rows, signs), (test_rows, test_signs) = matrix(training), matrix(test)
    count = len(signs)
    variance = np.ravel(rows.power(2).mean(axis=0) - np.square(rows.mean(axis=0))) * count / (count - 1)
    scale = sparse.diags(variance**-0.5)
    rows, test_rows = rows @ scale, test_rows @ scale
    fitted = SVC(kernel="precomputed", C=1 / (penalty * count), tol=1e-5).fit((rows @ rows.T).toarray(), signs)
    weights, intercept = rows[fitted.support_].T @ fitted.dual_coef_[0], fitted.intercept_[0]
    objective = np.maximum(0, 1 - signs * (rows @ weights + intercept)).mean() + penalty / 2 * weights @ weights
    return np.mean(test_signs * (test_rows @ weights + intercept) > 0), objective


def in_textsweep(rows):
    with tempfile.TemporaryDirectory() as folder:
        with open(f"{folder}/rows.jsonl", "w", encoding="utf-8") as file:
            file.writelines(json.dumps({name: row[name] for name in ("fold", "text", "label")}) + "\n" for row in rows)
        changes = {
            "data": {"path": file.name, "text": "text", "label": "label"},
            "split": {"test": {"column": "fold", "value": "test"}, "folds": "none", "duplicates": "keep"},
            "resampling": "none",
            "models": MODELS,
            "explore": [],
            "published": None,
        }
        summary = json.loads(textsweep("run", "netflix", data_dir, changes, "--results", folder, "--no-report", "--json"))
    by_setting = {(t["params"]["model"]["regParam"], t["params"]["model"]["maxIter"]): t for t in summary["trials"]}
    return [by_setting[setting]["test"]["accuracy"] for setting in SETTINGS]


def seeds():
    accuracies = []
    for seed in SEEDS:
        rows = oversampled_rows(seed)
        sides = spark_features(rows)
        accuracies.append([[in_spark(model, *sides)[0] for model in MODELS], in_textsweep(rows)])
    print("| `regParam` | `maxIter` | Spark | textsweep | Spark's lead |\n|---|---|---|---|---|")
    for (penalty, steps), (theirs, ours) in zip(SETTINGS, np.transpose(accuracies, (2, 1, 0))):
        cells = [f"{side.mean():.3f} ({side.min():.3f} to {side.max():.3f})" for side in (theirs, ours, theirs - ours)]
        print(f"| {penalty} | {steps} | {' | '.join(cells)} |")


def optimum():
    rows = oversampled_rows(SEEDS[0])
    sides = spark_features(rows)
    print("| Solver | Objective | Test accuracy |\n|---|---|---|")
    print(f"| textsweep | - | {in_textsweep(rows)[SETTINGS.index((0.01, 100))]:.4f} |")
    print("| LIBSVM | {1:.5f} | {0:.4f} |".format(*in_libsvm(0.01, *sides)))
    for steps in (10, 100, 1000):
        accuracy, objective = in_spark({"type": "linearSvc", "regParam": 0.01, "maxIter": steps}, *sides)
        print(f"| Spark, `maxIter: {steps}` | {objective:.5f} | {accuracy:.4f} |")


for name in names or ["seeds", "optimum"]:
    {"seeds": seeds, "optimum": optimum}[name]()
