"""Spark's CrossValidator as an expert would set it up on one machine.

The texts are tokenised once and cached. A Pipeline would fit the vocabulary and IDF again for every trial, so here a
fold's trials share them. Each fit has one partition, and fits run side by side: on so few rows that is quicker than
sharing each fit among the cores.
"""

import csv
import json
import os
import sys
import tempfile

from pyspark.ml import Estimator, Pipeline, PipelineModel
from pyspark.ml.classification import LinearSVC, LogisticRegression, NaiveBayes
from pyspark.ml.evaluation import MulticlassClassificationEvaluator
from pyspark.ml.feature import IDF, CountVectorizer, StopWordsRemover, Tokenizer
from pyspark.ml.param import Param, Params
from pyspark.ml.tuning import CrossValidator
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

MODELS = {"naiveBayes": NaiveBayes, "logisticRegression": LogisticRegression, "linearSvc": LinearSVC}


class SharedFeatures(Estimator):
    model = Param(Params._dummy(), "model", "The classifier to fit to the TF-IDF of the tokens")

    def fitMultiple(self, dataset, paramMaps):
        stages = [CountVectorizer(inputCol="tokens", outputCol="counts"), IDF(inputCol="counts", outputCol="features")]
        features = Pipeline(stages=stages).fit(dataset)
        rows = features.transform(dataset).select("label", "features").localCheckpoint()

        def fit(index):
            return index, PipelineModel([features, paramMaps[index][self.model].fit(rows)])

        # Several threads draw from this, which a generator would not allow.
        return map(fit, range(len(paramMaps)))

    def _fit(self, dataset):
        return next(self.fitMultiple(dataset, [self.extractParamMap()]))[1]


def read_tokens(spark, workload):
    data, [features] = workload["data"], workload["features"]
    # A row's fold comes from its place in the file, which Spark's reader does not give.
    with open(data["path"], encoding="utf-8", newline="") as file:
        rows = [(row[data["text"]], row[data["label"]]) for row in csv.DictReader(file)]
    rows = [row for row in rows if all(row)]
    classes = sorted({label for _, label in rows})
    with tempfile.NamedTemporaryFile("w", suffix=".jsonl") as file:
        for place, (text, label) in enumerate(rows):
            print(json.dumps({"text": text, "label": classes.index(label), "fold": place % workload["folds"]}), file=file)
        file.flush()
        text = F.lower("text")
        for rule in features.get("replace", []):
            text = F.regexp_replace(text, rule["pattern"], rule["with"])
        table = spark.read.json(file.name, "text string, label double, fold int").withColumn("text", text)
        table = Tokenizer(inputCol="text", outputCol="words").transform(table)
        table = StopWordsRemover(inputCol="words", outputCol="tokens").transform(table)
        return table.select("tokens", "label", "fold").coalesce(1).localCheckpoint()


def classifier(model):
    return MODELS[model["type"]](**{name: value for name, value in model.items() if name != "type"})


def main():
    workload = json.load(sys.stdin)
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    settings = {
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
        "spark.driver.memory": "2g",
        "spark.sql.shuffle.partitions": "1",
        "spark.sql.adaptive.enabled": "false",
        # Each iteration broadcasts its weights, which never leave this process.
        "spark.broadcast.compress": "false",
    }
    spark = SparkSession.builder.master(f"local[{workload['workers']}]").config(map=settings).getOrCreate()
    estimator = SharedFeatures()
    search = CrossValidator(
        estimator=estimator,
        estimatorParamMaps=[{estimator.model: classifier(trial["model"])} for trial in workload["trials"]],
        evaluator=MulticlassClassificationEvaluator(metricName="accuracy"),
        numFolds=workload["folds"],
        foldCol="fold",
        parallelism=workload["workers"],
    ).fit(read_tokens(spark, workload))
    means = zip(workload["trials"], search.avgMetrics)
    json.dump({"trials": [{"params": params, "cv": {"accuracy": {"mean": mean}}} for params, mean in means]}, sys.stdout)
    spark.stop()


main()
