# Sentence embeddings, alone and beside n-grams, on 150 intents. It needs the ONNX runtime: see docs/embeddings.md.
metric: accuracy
data:
  path: clinc150/clinc150.csv
  text: text
  label: label
  source:
    page: https://github.com/clinc/oos-eval
    note: Join the train, val and test lists of data_full.json into one table of text, label and split. Larson et al. 2019, CC BY 3.0.
# The validation rows are trained on too.
split: { test: { column: split, value: test } }
features:
  - { ngrams: none, embedding: Xenova/all-MiniLM-L6-v2 }
  - tokenizer: punctuation
    ngrams: 1-2
    charNgrams: 3-4
    sublinearTf: true
    minDf: 2
    embedding: [none, Xenova/all-MiniLM-L6-v2]
    embeddingWeight: [1, 2]
models:
  - { type: logisticRegression, C: [3, 10] }
  - { type: linearSvc, C: [0.3, 1] }
  - { type: nearestNeighbours, neighbours: [1, 5, 10], vote: distance }
published:
  source: Larson et al. 2019
  figures: [{ name: Fine-tuned BERT, accuracy: 0.969 }]
