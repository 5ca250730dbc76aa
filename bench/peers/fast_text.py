"""fastText's own grid on a workload's folds. Each fold's file is written once, and each worker runs one fit at a time."""

import json
import multiprocessing
import os
import re
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor

import fasttext
import numpy as np
from rows import read

workload, texts, labels, folds = read()
lines = [" ".join(re.findall(r"\w+|[^\w\s]", text.lower())) for text in texts]


def accuracy(path, options, fold):
    model = fasttext.train_supervised(path, thread=1, verbose=0, **options)
    held_out = folds[fold][1]
    predicted, _ = model.predict([lines[row] for row in held_out])
    return np.mean([best == f"__label__{labels[row]}" for [best], row in zip(predicted, held_out)])


def main():
    pool = ProcessPoolExecutor(workload["workers"], multiprocessing.get_context("fork"))
    with tempfile.TemporaryDirectory() as folder, pool:
        paths = [os.path.join(folder, str(fold)) for fold in range(len(folds))]
        for path, (training, _) in zip(paths, folds):
            with open(path, "w", encoding="utf-8") as file:
                # fastText learns in the file's order, and a data set may be sorted by class.
                shuffled = np.random.default_rng(0).permutation(training)
                file.writelines(f"__label__{labels[row]} {lines[row]}\n" for row in shuffled)
        grid = workload["fastText"]
        fits = [[pool.submit(accuracy, path, options, fold) for fold, path in enumerate(paths)] for options in grid]
        means = [np.mean([fit.result() for fit in own]) for own in fits]
    trials = [{"params": options, "cv": {"accuracy": {"mean": mean}}} for options, mean in zip(grid, means)]
    json.dump({"trials": trials}, sys.stdout)


main()
