# yaml-language-server: $schema=../experiment.schema.json
# 90 topics of news stories, on the ApteMod split. See docs/multi-label.md.
metric: f1Micro
data:
  path: reuters/reuters-aptemod.jsonl.gz
  text: text
  label: labels
  source:
    page: https://archive.ics.uci.edu/dataset/137/reuters+21578+text+categorization+collection
    note: Make JSON lines of text, labels and split. Reuters-21578, Distribution 1.0, David Lewis; for research only.
split: { test: { column: split, value: test } }
features:
  - { sublinearTf: true }
models:
  - { type: linearSvc, C: [0.3, 1], classWeight: [none, balanced], threshold: [default, perLabel], atLeastOne: true }
