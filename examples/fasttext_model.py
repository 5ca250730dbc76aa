"""fastText as a textsweep command. Its options go to train_supervised."""
import json
import os
import random
import re

import fasttext


def read(variable):
    with open(os.environ[variable], encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def tokens(row):
    return " ".join(re.findall(r"\w+|[^\w\s]", row["text"].lower()))


train, rows = read("TEXTSWEEP_TRAIN"), read("TEXTSWEEP_PREDICT")
options = json.loads(os.environ["TEXTSWEEP_OPTIONS"])
seed = int(os.environ["TEXTSWEEP_SEED"])

# fastText reads its rows in order, and its labels cannot hold spaces.
random.Random(seed).shuffle(train)
classes = sorted({row["label"] for row in train})
path = os.environ["TEXTSWEEP_OUTPUT"] + ".train"
with open(path, "w", encoding="utf-8") as lines:
    for row in train:
        print(f"__label__{classes.index(row['label'])} {tokens(row)}", file=lines)

# On one thread it gives the same numbers each time.
model = fasttext.train_supervised(path, **{"thread": 1, "seed": seed, "verbose": 0, **options})

with open(os.environ["TEXTSWEEP_OUTPUT"], "w", encoding="utf-8") as output:
    for labels, chances in zip(*model.predict([tokens(row) for row in rows], k=-1)):
        scores = {classes[int(label[9:])]: float(chance) for label, chance in zip(labels, chances)}
        print(json.dumps({"label": max(scores, key=scores.get), "scores": scores}), file=output)
