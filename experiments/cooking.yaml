# yaml-language-server: $schema=../experiment.schema.json
# 736 tags on cooking questions, with fastText's own split. See docs/multi-label.md.
metric: precisionAt1
data:
  path: cooking/cooking.jsonl
  text: text
  label: labels
  source:
    page: https://fasttext.cc/docs/en/supervised-tutorial.html
    note: Make JSON lines of text, labels and split, with the last 3,000 questions as valid. Cooking Stack Exchange's users, CC BY-SA 3.0.
split: { test: { column: split, value: valid } }
features:
  - { sublinearTf: true, stem: [none, porter] }
models:
  - { type: linearSvc, C: [0.1, 0.3, 1], atLeastOne: true }
published:
  source: fastText's manual
  figures: [{ name: fastText with autotune, precisionAt1: 0.666 }]
