# yaml-language-server: $schema=../experiment.schema.json
# Positive or negative review? A rerun of a Spark ML study: see docs/studies.md. Data: Maas et al., ACL 2011.
name: imdb
conventions: spark
metric: accuracy
data:
  # The first of these that exists: Stanford's archive, packed or not; Kaggle's copy; any table like it.
  path:
    - &stanford
      path: imdb/aclImdb_v1.tar.gz
      files: "aclImdb/{split}/{sentiment}/*.txt"
      text: text
      labels: { neg: negative, pos: positive, unsup: null }
    - { <<: *stanford, path: imdb/aclImdb, files: "{split}/{sentiment}/*.txt" }
    - imdb/IMDB Dataset.csv
    - imdb/imdb.csv.gz
  text: review
  label: sentiment
  source:
    url: https://ai.stanford.edu/~amaas/data/sentiment/aclImdb_v1.tar.gz
    sha256: c40f74a18d3b61f90feba1e17730e0d38e8b97c05fde7008942e91923d1658fe
    page: https://ai.stanford.edu/~amaas/data/sentiment/
split: { test: 0.2, folds: none }
features:
  - { weighting: count, stripHtml: true, tokenPattern: "[a-z0-9_]+", stopwords: english, maxFeatures: 5000 }
models:
  - { type: naiveBayes, smoothing: 1 }
published:
  source: The IMDb study, on its own random split
  figures: [{ name: Naive Bayes, match: { model: naiveBayes }, accuracy: 0.851, f1Weighted: 0.851 }]
