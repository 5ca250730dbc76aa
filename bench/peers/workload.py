"""What both scikit-learn forms share: a workload's estimators and scores."""

import json
import sys

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import accuracy_score, f1_score, roc_auc_score
from sklearn.naive_bayes import BernoulliNB, ComplementNB, MultinomialNB
from sklearn.svm import LinearSVC

BAYES = {"naiveBayes": MultinomialNB, "complementNaiveBayes": ComplementNB, "bernoulliNaiveBayes": BernoulliNB}


def metrics_for(labels):
    return ["accuracy", "f1Macro", *(["rocAuc"] if labels.max() == 1 else [])]


def ngram_range(features):
    lengths = [int(length) for length in str(features.get("ngrams", 1)).split("-")]
    return lengths[0], lengths[-1]


def uses_tfidf(features):
    return features.get("weighting", "tfidf") == "tfidf"


def sampler(resampling):
    if resampling == "none":
        return None
    # Imported late, so that a workload without resampling does not pay for it.
    from imblearn.over_sampling import RandomOverSampler
    from imblearn.under_sampling import RandomUnderSampler

    return {"oversample": RandomOverSampler, "undersample": RandomUnderSampler}[resampling](random_state=0)


def estimator(model, tuned, classes):
    """`tuned` picks the quickest solvers whose scores stay within 0.003 of a tight solution's."""
    if model["type"] in BAYES:
        return BAYES[model["type"]](alpha=model.get("smoothing", 1))
    options = {"C": model.get("C", 1), "random_state": 0}
    # LIBLINEAR's dual solvers, at LIBLINEAR's own default tolerance.
    dual = {"dual": True, "tol": 0.1}
    if model["type"] == "linearSvc":
        return LinearSVC(**options, **(dual if tuned else {}))
    if tuned:
        # LIBLINEAR has no multinomial loss. There SAG beats SAGA, Newton-CG and L-BFGS.
        options |= {"solver": "liblinear", **dual} if classes == 2 else {"solver": "sag", "tol": 0.03}
    return LogisticRegression(max_iter=1000, **options)


def score(fitted, rows, labels):
    """Every metric, from one pass over the rows."""
    if len(fitted.classes_) > 2:
        predicted, ranking = fitted.predict(rows), {}
    else:
        if hasattr(fitted, "decision_function"):
            margins = fitted.decision_function(rows)
        else:
            margins = np.diff(fitted.predict_log_proba(rows)).ravel()
        predicted, ranking = (margins > 0).astype(int), {"rocAuc": roc_auc_score(labels, margins)}
    return {"accuracy": accuracy_score(labels, predicted), "f1Macro": f1_score(labels, predicted, average="macro"), **ranking}


def write(workload, means):
    """Prints each trial's mean scores, laid out as in textsweep's run summary."""
    trials = [
        {"params": params, "cv": {metric: {"mean": mean} for metric, mean in scores.items()}}
        for params, scores in zip(workload["trials"], means)
    ]
    json.dump({"trials": trials}, sys.stdout)
