# NBSVM against a fine-tuned DistilBERT, and a cascade of the two. docs/llms.md has the commands.
# Customer reviews, from Hu and Liu 2004.
data: { path: sentences/cr.csv, text: text, label: label }
metric: accuracy
features: { ngrams: 1-2, weighting: binary }
models:
  - nbsvm
  - { type: predictions, name: DistilBERT, path: distilbert.csv }
