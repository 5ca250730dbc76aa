"""The peers of bench/growth.mjs. Reads the rows that `textsweep splits` wrote, and prints the seconds of each fit."""
import json
import sys
import time

import imblearn
import sklearn
from imblearn.over_sampling import SMOTE
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.tree import DecisionTreeClassifier

rows = [row for row in map(json.loads, open(sys.argv[1], encoding="utf-8")) if row["fold"] != "test"]
matrix, labels = TfidfVectorizer().fit_transform(row["text"] for row in rows), [row["label"] for row in rows]


def timed(name, fit):
    start = time.perf_counter()
    fit(matrix, labels)
    return {"name": name, "seconds": time.perf_counter() - start}


tree = timed(f"Decision tree, scikit-learn {sklearn.__version__}", DecisionTreeClassifier(random_state=0).fit)
smote = timed(f"SMOTE, imbalanced-learn {imblearn.__version__}", SMOTE(random_state=0).fit_resample)
print(json.dumps({"tree": tree, "smote": smote}))
