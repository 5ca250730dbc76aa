"""cleanlab's count of label issues, and its order of the rows, for the probabilities that bench/audit.mjs wrote."""
import json
import sys

import numpy as np
from cleanlab.filter import find_label_issues
from cleanlab.rank import get_label_quality_scores

with open(sys.argv[1]) as file:
    given = json.load(file)
labels = np.array(given["labels"])
probabilities = np.array(given["probabilities"]).reshape(len(labels), -1)
issues = find_label_issues(labels, probabilities, n_jobs=1)
order = np.argsort(get_label_quality_scores(labels, probabilities), kind="stable")
print(json.dumps({"issues": int(issues.sum()), "order": order.tolist()}))
