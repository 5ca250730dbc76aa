# yaml-language-server: $schema=../experiment.schema.json
# The stars as ordered classes, on the rows and the test set of amazon.yaml: see docs/studies.md.
name: amazon-ordered
metric: quadraticKappa
data:
  # The study's book reviews, or any other category's file under the second name.
  path: [amazon/reviews_Books.json.gz, amazon/reviews.jsonl.gz]
  text: reviewText
  label: overall
  ordered: true
  # Drawn while reading. If one class has fewer, every class takes that many.
  sample: { perClass: 20000 }
  source:
    page: https://snap.stanford.edu/data/amazon/productGraph/categoryFiles/reviews_Books.json.gz
    note: It holds 22.5 million reviews, and is read without unpacking.
split: { test: 0.25, folds: 3 }
features:
  - { tokenizer: punctuation, ngrams: 1-2, sublinearTf: true, minDf: 2 }
models:
  - { type: ridge, alpha: [1, 3] }
  - { type: logisticRegression, ordinal: true, C: [3, 10] }
  - { type: linearSvc, ordinal: true, C: [0.1, 0.3] }
