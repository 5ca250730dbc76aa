"""scikit-learn's side of bench/vectors.mjs. `embed` stores the vectors, and `sweep` fits the grid to them."""
import json
import sys

import numpy as np
import pandas as pd

task, splits, store, *rest = sys.argv[1:]
rows = pd.read_csv(splits, dtype=str, keep_default_na=False)

if task == "embed":
    from sentence_transformers import SentenceTransformer

    np.save(store, SentenceTransformer(rest[0]).encode(list(rows["text"])))
    sys.exit()

from joblib import Parallel, delayed
from sklearn.linear_model import LogisticRegression
from sklearn.svm import LinearSVC

vectors, labels, folds = np.load(store), rows["label"].to_numpy(), rows["fold"].to_numpy()


def accuracy(model, fold):
    # The dual is LinearSVC's quicker solver here, though it is not the default.
    learner = LinearSVC(C=model["C"], dual=True) if model["type"] == "linearSvc" else LogisticRegression(C=model["C"], max_iter=1000)
    held_out = folds == fold
    return learner.fit(vectors[~held_out], labels[~held_out]).score(vectors[held_out], labels[held_out])


models, names = json.loads(rest[0]), sorted(set(folds))
scores = Parallel(n_jobs=-1)(delayed(accuracy)(model, fold) for model in models for fold in names)
print(json.dumps(np.reshape(scores, (len(models), -1)).mean(axis=1).tolist()))
