"""scikit-learn as an expert would use it for a sweep.

The corpus is counted once per n-gram range and sliced per fold. Each (features, fold) task runs on one worker, and
starts as soon as its counts exist. Workers share the counts through memory-mapped files.
"""

import multiprocessing
import os
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor, as_completed

import joblib
import numpy as np
import sklearn
from rows import read
from sklearn.feature_extraction.text import CountVectorizer, TfidfTransformer
from workload import estimator, metrics_for, ngram_range, sampler, score, uses_tfidf, write

warnings.simplefilter("ignore")
sklearn.set_config(assume_finite=True)
workload, texts, labels, folds = read()
trials = workload["trials"]
classes, metrics = labels.max() + 1, metrics_for(labels)
samplers = {trial["resampling"]: sampler(trial["resampling"]) for trial in trials}


def count(ngrams, folder):
    counts = CountVectorizer(ngram_range=ngrams, dtype=np.float64).fit_transform(texts)
    counts.sort_indices()
    path = os.path.join(folder, "%d-%d" % ngrams)
    joblib.dump(counts, path)
    return ngrams, path


def fit_fold(path, features, fold):
    """The scores of every trial with these features, by the trial's index."""
    counts = joblib.load(path, mmap_mode="r")
    training_rows, held_out_rows = folds[fold]
    training, held_out = counts[training_rows], counts[held_out_rows]
    vocabulary = np.flatnonzero(training.getnnz(axis=0))
    training, held_out = training[:, vocabulary], held_out[:, vocabulary]
    if uses_tfidf(features):
        weighting = TfidfTransformer().fit(training)
        training, held_out = weighting.transform(training, copy=False), weighting.transform(held_out, copy=False)

    scores = {}
    for resampling, resampler in samplers.items():
        rows, targets = training, labels[training_rows]
        if resampler:
            rows, targets = resampler.fit_resample(rows, targets)
        for index, trial in enumerate(trials):
            if trial["features"] == features and trial["resampling"] == resampling:
                model = estimator(trial["model"], tuned=True, classes=classes)
                # SAG is quicker in single precision, which LIBLINEAR does not take.
                fitted = model.fit(rows.astype(np.float32) if getattr(model, "solver", "") == "sag" else rows, targets)
                scores[index] = score(fitted, held_out, labels[held_out_rows])
    return scores


def main():
    pool = ProcessPoolExecutor(workload["workers"], multiprocessing.get_context("fork"))
    with tempfile.TemporaryDirectory() as folder, pool:
        ranges = sorted({ngram_range(features) for features in workload["features"]}, reverse=True)
        tasks = []
        for counted in as_completed([pool.submit(count, ngrams, folder) for ngrams in ranges]):
            ngrams, path = counted.result()
            for features in workload["features"]:
                if ngram_range(features) == ngrams:
                    tasks += [pool.submit(fit_fold, path, features, fold) for fold in range(len(folds))]
        means = [dict.fromkeys(metrics, 0) for _ in trials]
        for task in tasks:
            for index, scores in task.result().items():
                for metric in metrics:
                    means[index][metric] += scores[metric] / len(folds)
    write(workload, means)


main()
