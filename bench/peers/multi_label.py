"""The grid of bench/multi-label.mjs in scikit-learn. Reads the folds that `textsweep splits` wrote, and prints scores."""
import json
import sys

import numpy as np
import sklearn
from joblib import Parallel, delayed
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import f1_score
from sklearn.multiclass import OneVsRestClassifier
from sklearn.preprocessing import MultiLabelBinarizer
from sklearn.svm import LinearSVC

rows = [json.loads(line) for line in open(sys.argv[1], encoding="utf-8")]
grid, tol = json.loads(sys.argv[2]), float(sys.argv[3])
texts, folds = (np.array([row[key] for row in rows], dtype=object) for key in ("text", "fold"))
targets = MultiLabelBinarizer(sparse_output=True).fit_transform(row["label"] for row in rows)


def score(fold, c):
    held = folds == fold
    vectorizer = TfidfVectorizer(sublinear_tf=True)
    model = OneVsRestClassifier(LinearSVC(C=c, dual=True, tol=tol))
    model.fit(vectorizer.fit_transform(texts[~held]), targets[~held])
    return f1_score(targets[held], model.predict(vectorizer.transform(texts[held])), average="micro")


names = sorted(set(folds))
# Whole fits spread over the cores with less overhead than OneVsRestClassifier's own n_jobs.
scores = Parallel(n_jobs=-1)(delayed(score)(fold, c) for c in grid for fold in names)
print(json.dumps({"version": sklearn.__version__, "f1Micro": np.reshape(scores, (len(grid), -1)).mean(axis=1).tolist()}))
