"""A workload's rows and folds. The workload arrives on standard input as JSON, with its grid already expanded."""

import json
import sys

import numpy as np
import pandas as pd


def read():
    """The workload, its texts, their labels as numbers from 0, and each fold's training and held-out rows."""
    workload = json.load(sys.stdin)
    data = workload["data"]
    table = pd.read_csv(data["path"], usecols=[data["text"], data["label"]]).dropna()
    labels, _ = pd.factorize(table[data["label"]], sort=True)
    fold_of_row = np.arange(len(labels)) % workload["folds"]
    folds = [(np.flatnonzero(fold_of_row != k), np.flatnonzero(fold_of_row == k)) for k in range(workload["folds"])]
    return workload, table[data["text"]].to_numpy(), labels, folds
