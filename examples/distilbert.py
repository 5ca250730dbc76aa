"""A fine-tuned DistilBERT's sentiment for the test rows that `textsweep splits` writes. Needs torch and transformers.

python distilbert.py rows.jsonl [model] > distilbert.csv
"""
import csv
import json
import sys

from transformers import pipeline

MODEL = "distilbert/distilbert-base-uncased-finetuned-sst-2-english"

with open(sys.argv[1], encoding="utf-8") as lines:
    rows = [row for row in map(json.loads, lines) if row["fold"] == "test"]

classify = pipeline("text-classification", model=sys.argv[2] if len(sys.argv) > 2 else MODEL, top_k=None)

output = csv.writer(sys.stdout)
output.writerow(["id", "probability_positive"])
for row, scores in zip(rows, classify([row["text"] for row in rows], truncation=True)):
    output.writerow([row["id"], next(own["score"] for own in scores if own["label"] == "POSITIVE")])
