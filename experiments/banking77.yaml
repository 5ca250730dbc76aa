# Sentence embeddings, alone and beside n-grams, on 77 banking intents. It needs the ONNX runtime: see docs/embeddings.md.
metric: accuracy
data:
  path: banking77/banking77.csv
  text: text
  label: label
  source:
    page: https://github.com/PolyAI-LDN/task-specific-datasets
    note: Join banking_data's train.csv and test.csv into one table of text, label and split. Casanueva et al. 2020, CC BY 4.0.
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
  source: Casanueva et al. 2020
  figures: [{ name: Fine-tuned BERT, accuracy: 0.9366 }]
