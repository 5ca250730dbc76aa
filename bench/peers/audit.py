"""For bench/audit.mjs: the rows of a JSON lines file, as one LinearSVC's margins order them and as cleanlab does."""
import json
import sys

import numpy as np
from cleanlab.filter import find_label_issues
from cleanlab.rank import get_label_quality_scores
from scipy.optimize import minimize_scalar
from scipy.special import log_softmax, softmax
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.model_selection import StratifiedKFold, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

with open(sys.argv[1], encoding="utf8") as file:
    rows = [json.loads(line) for line in file]
ids = np.array([str(row.get("id", place + 1)) for place, row in enumerate(rows)])
labels = np.unique([row["label"] for row in rows], return_inverse=True)[1]
given = (np.arange(len(rows)), labels)

model = make_pipeline(TfidfVectorizer(ngram_range=(1, 2), sublinear_tf=True), LinearSVC(random_state=0))
folds = StratifiedKFold(5, shuffle=True, random_state=0)
margins = cross_val_predict(model, [row["text"] for row in rows], labels, cv=folds, method="decision_function")
if margins.ndim == 1:
    margins = np.column_stack([-margins, margins])
rivals = margins.copy()
rivals[given] = -np.inf

# cleanlab takes probabilities, so the margins get the temperature that fits the given labels best.
scale = minimize_scalar(lambda scale: -log_softmax(scale * margins, axis=1)[given].mean(), bounds=(0, 50)).x
probabilities = softmax(scale * margins, axis=1)


def lowest_first(scores):
    return ids[np.argsort(scores, kind="stable")].tolist()


result = {
    "issues": int(find_label_issues(labels, probabilities, n_jobs=1).sum()),
    "cleanlab": lowest_first(get_label_quality_scores(labels, probabilities)),
    "margins": lowest_first(margins[given] - rivals.max(axis=1)),
}
print(json.dumps(result))
