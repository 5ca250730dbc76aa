# yaml-language-server: $schema=../experiment.schema.json
# 28 emotions in Reddit comments. The validation rows are trained on too. See docs/multi-label.md.
metric: f1Macro
data:
  path: goemotions/goemotions.jsonl.gz
  text: text
  label: labels
  source:
    page: https://github.com/google-research/google-research/tree/master/goemotions
    note: Make JSON lines of text, labels and split. Demszky et al. 2020, Apache 2.0.
split: { test: { column: split, value: test } }
features:
  - { tokenizer: punctuation, ngrams: 1-2, charNgrams: [none, 3-4], sublinearTf: true, minDf: 2 }
models:
  - { type: linearSvc, C: [0.1, 0.3], threshold: [tuned, perLabel], atLeastOne: true }
published:
  source: Demszky et al. 2020
  figures: [{ name: Fine-tuned BERT, f1Macro: 0.46 }]
