# Real fastText beside our own models, on 77 banking intents. It needs Python with fastText, and --allow-code.
metric: accuracy
data:
  path: banking77/banking77.csv
  text: text
  label: label
  source:
    page: https://github.com/PolyAI-LDN/task-specific-datasets
    note: Join banking_data's train.csv and test.csv into one table of text, label and split. Casanueva et al. 2020, CC BY 4.0.
split: { test: { column: split, value: test }, folds: 3 }
features: { tokenizer: punctuation, ngrams: 1-2, charNgrams: 3-4, sublinearTf: true, minDf: 2 }
models:
  - { type: complementNaiveBayes, smoothing: 0.3 }
  - { type: linearSvc, C: [0.3, 1] }
  - type: command
    name: fastText
    run: [python3, ../examples/fasttext_model.py]
    options: { lr: 1, epoch: [10, 30], wordNgrams: 2, bucket: 200000 }
    parallel: 2
  - { type: module, path: ../examples/keywords.mjs, options: { perClass: [3, 10] } }
