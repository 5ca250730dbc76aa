"""What the Spark scripts share: a local session, textsweep's folds, and the studies' recipes as Spark stages."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from pyspark.ml import classification
from pyspark.ml.feature import IDF, CountVectorizer, SQLTransformer, StopWordsRemover, Tokenizer
from pyspark.sql import SparkSession

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "test/fixtures/spark"


def session():
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    settings = {
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
        "spark.driver.memory": "4g",
        "spark.sql.shuffle.partitions": "1",
    }
    return SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()


def textsweep(command, study, data_dir, changes, *flags):
    overrides = [part for path, value in changes.items() for part in ("--set", f"{path}={json.dumps(value)}")]
    arguments = [ROOT / "dist/cli.js", command, ROOT / f"experiments/{study}.yaml", "--data-dir", data_dir]
    return subprocess.run(["node", *arguments, *overrides, *flags], check=True, capture_output=True).stdout


def split_rows(study, data_dir, changes):
    """Each row's id, fold, text and label, as textsweep splits them."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rows.jsonl")
        textsweep("splits", study, data_dir, changes, "--out", path)
        with path.open(encoding="utf-8") as lines:
            return [json.loads(line) for line in lines]


def frame(spark, rows):
    """The rows, with their labels numbered in sorted order. A file spares Spark its Python workers."""
    classes = sorted({row["label"] for row in rows})
    with tempfile.NamedTemporaryFile("w", suffix=".jsonl") as file:
        file.writelines(json.dumps({**row, "label": float(classes.index(row["label"]))}) + "\n" for row in rows)
        file.flush()
        return spark.read.json(file.name).coalesce(1).localCheckpoint()


def cleaning(expression):
    return SQLTransformer(statement=f"SELECT *, {expression} AS clean FROM __THIS__")


def netflix_tokens():
    return [
        cleaning("regexp_replace(lower(text), '[^a-z0-9 ]', '')"),
        Tokenizer(inputCol="clean", outputCol="words"),
        StopWordsRemover(inputCol="words", outputCol="tokens"),
    ]


def netflix_features(**bounds):
    counts = CountVectorizer(inputCol="tokens", outputCol="counts", **bounds)
    return [counts, IDF(inputCol="counts", outputCol="features")]


def estimator(model):
    """The Spark estimator for an entry of `models`, whose options have Spark's names."""
    options = {name: value for name, value in model.items() if name != "type"}
    name, fixed = {
        "naiveBayes": ("NaiveBayes", {}),
        "complementNaiveBayes": ("NaiveBayes", {"modelType": "complement"}),
        "bernoulliNaiveBayes": ("NaiveBayes", {"modelType": "bernoulli"}),
        "logisticRegression": ("LogisticRegression", {}),
        "linearSvc": ("LinearSVC", {}),
        # By default Spark merges sibling leaves that predict one class, and textsweep does not.
        "decisionTree": ("DecisionTreeClassifier", {"seed": 1, "pruneTree": False}),
        "randomForest": ("RandomForestClassifier", {"seed": 1, "pruneTree": False}),
        "gradientBoosting": ("GBTClassifier", {"seed": 1}),
    }[model["type"]]
    return getattr(classification, name)(**fixed | options)


def write_fixture(name, fixture):
    """One line for each item of a list, so that a change is easy to read."""

    def lines(value):
        if not isinstance(value, list):
            return json.dumps(value)
        return "[\n" + ",\n".join(json.dumps(item) for item in value) + "\n]"

    fields = ",\n".join(f'"{key}": {lines(value)}' for key, value in fixture.items())
    (FIXTURES / name).write_text("{\n" + fields + "\n}\n")
