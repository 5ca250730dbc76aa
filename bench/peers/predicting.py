"""Trains a peer on words and pairs, or labels a file with it. Usage: predicting.py <peer> <train | predict> <folder>"""

import os
import sys

peer, step, folder = sys.argv[1:]
os.chdir(folder)


def training_rows():
    import pandas as pd

    table = pd.read_csv("rows.csv", dtype=str, keep_default_na=False)
    return table, table.sample(frac=0.8, random_state=0)


def write(labels):
    with open("out.txt", "w", encoding="utf-8") as file:
        file.writelines(f"{label}\n" for label in labels)


def fasttext_train():
    import re

    import fasttext

    def line(text):
        return " ".join(re.findall(r"\w+|[^\w\s]", text.lower()))

    table, training = training_rows()
    with open("lines.txt", "w", encoding="utf-8") as file:
        file.writelines(f"{line(text)}\n" for text in table.text)
    with open("training.txt", "w", encoding="utf-8") as file:
        file.writelines(f"__label__{'_'.join(label.split())} {line(text)}\n" for text, label in training.values)
    fasttext.train_supervised("training.txt", wordNgrams=2, dim=10, lr=0.5, verbose=0).save_model("fasttext.bin")


def fasttext_predict():
    import fasttext

    with open("lines.txt", encoding="utf-8") as file:
        # The call under model.predict, which would only check each line and copy it.
        labels, _ = fasttext.load_model("fasttext.bin").f.multilinePredict(file.readlines(), 1, 0.0, "strict")
    write(best for [best] in labels)


def sklearn_train():
    import pickle

    from sklearn.feature_extraction.text import TfidfVectorizer
    from sklearn.pipeline import make_pipeline
    from sklearn.svm import LinearSVC

    _, training = training_rows()
    model = make_pipeline(TfidfVectorizer(ngram_range=(1, 2), dtype="float32"), LinearSVC(tol=0.1))
    with open("sklearn.pickle", "wb") as file:
        pickle.dump(model.fit(training.text, training.label), file)


def sklearn_predict():
    import multiprocessing
    import pickle

    import numpy as np
    import pandas as pd

    global model
    with open("sklearn.pickle", "rb") as file:
        model = pickle.load(file)
    texts = pd.read_csv("rows.csv", usecols=["text"], dtype=str, keep_default_na=False).text.to_numpy()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # Forked workers have the model without a copy.
    with multiprocessing.get_context("fork").Pool(cores) as pool:
        write(np.concatenate(pool.map(predict_part, np.array_split(texts, min(len(texts), 4 * cores)))))


def predict_part(texts):
    return model.predict(texts)


globals()[f"{peer}_{step}"]()
