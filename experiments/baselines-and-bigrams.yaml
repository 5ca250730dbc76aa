# yaml-language-server: $schema=../experiment.schema.json
# Wang and Manning's table of naive Bayes, SVM and NBSVM on four sets of sentences. See docs/suites.md.
metric: accuracy
# As in the paper: ten folds of all the rows, copies included.
split: { test: none, folds: 10, duplicates: keep }
features:
  - { weighting: binary, tokenizer: whitespace, ngrams: [1, 1-2] }
models:
  - { type: naiveBayes, smoothing: 1 }
  - { type: linearSvc, C: 0.1 }
  - { type: nbsvm, C: 1, beta: 0.25 }
published:
  source: Wang and Manning, "Baselines and Bigrams", ACL 2012
  figures:
    - name: Naive Bayes, words
      match: { model: naiveBayes, ngrams: 1 }
      accuracy: { mr: 0.779, cr: 0.798, subj: 0.926, mpqa: 0.853 }
    - name: Naive Bayes, with bigrams
      match: { model: naiveBayes, ngrams: 1-2 }
      accuracy: { mr: 0.79, cr: 0.8, subj: 0.936, mpqa: 0.863 }
    - name: SVM, words
      match: { model: linearSvc, ngrams: 1 }
      accuracy: { mr: 0.762, cr: 0.79, subj: 0.908, mpqa: 0.861 }
    - name: SVM, with bigrams
      match: { model: linearSvc, ngrams: 1-2 }
      accuracy: { mr: 0.777, cr: 0.808, subj: 0.917, mpqa: 0.867 }
    - name: NBSVM, words
      match: { model: nbsvm, ngrams: 1 }
      accuracy: { mr: 0.781, cr: 0.805, subj: 0.924, mpqa: 0.853 }
    - name: NBSVM, with bigrams
      match: { model: nbsvm, ngrams: 1-2 }
      accuracy: { mr: 0.794, cr: 0.818, subj: 0.932, mpqa: 0.863 }
datasets:
  # Pang and Lee 2005
  mr:
    data:
      path: [sentences/mr.csv, { path: sentences/original, files: "rt-polarity.{label}", format: lines }]
      text: text
      label: label
      source:
        files:
          - url: https://raw.githubusercontent.com/harvardnlp/sent-conv-torch/d61ded09c99c0199d8c5bca946cd65864de2b296/data/raw/rt-polarity.neg
            sha256: 4ace77d558c3714723843f1d65b60c01e3417b208180f0728808d76ad0eeeaca
          - url: https://raw.githubusercontent.com/harvardnlp/sent-conv-torch/d61ded09c99c0199d8c5bca946cd65864de2b296/data/raw/rt-polarity.pos
            sha256: 2da124ec187a9d5a29c9f04e91c540e02baed5af8868f550a26bd6fd4dbf8bf0
  # Hu and Liu 2004
  cr:
    data:
      path: [sentences/cr.csv, { path: sentences/original, files: "custrev.{label}", format: lines }]
      text: text
      label: label
      source:
        files:
          - url: https://raw.githubusercontent.com/harvardnlp/sent-conv-torch/d61ded09c99c0199d8c5bca946cd65864de2b296/data/raw/custrev.neg
            sha256: 8f29d7fa39f9862764b71f36b193f0674e0056287ffc5bf170edf6db42cc8f83
          - url: https://raw.githubusercontent.com/harvardnlp/sent-conv-torch/d61ded09c99c0199d8c5bca946cd65864de2b296/data/raw/custrev.pos
            sha256: 15eeb0b9424043bb3755488e2d8ed97bdaeba464a5c230f213bad075125d2192
  # Pang and Lee 2004
  subj:
    data:
      path: [sentences/subj.csv, { path: sentences/original, files: "subj.{label}", format: lines }]
      text: text
      label: label
      source:
        files:
          - url: https://raw.githubusercontent.com/harvardnlp/sent-conv-torch/d61ded09c99c0199d8c5bca946cd65864de2b296/data/raw/subj.objective
            sha256: 5ddc9b44dc60d64d651347fcd7bdd489b0c70661e3f768215c16eea36f51204a
          - url: https://raw.githubusercontent.com/harvardnlp/sent-conv-torch/d61ded09c99c0199d8c5bca946cd65864de2b296/data/raw/subj.subjective
            sha256: 73a2dcf8dc3cbcc7f068a70ef9f021c86b2a8e4dac81566b7fd015b3e938f2c5
  # Wiebe, Wilson and Cardie 2005
  mpqa:
    data:
      path: [sentences/mpqa.csv, { path: sentences/original, files: "mpqa.{label}", format: lines }]
      text: text
      label: label
      source:
        files:
          - url: https://raw.githubusercontent.com/harvardnlp/sent-conv-torch/d61ded09c99c0199d8c5bca946cd65864de2b296/data/raw/mpqa.neg
            sha256: 02e193d98c7715bc6200bb23dc6d2903482bd80c0432c53c3f3738c636df3f72
          - url: https://raw.githubusercontent.com/harvardnlp/sent-conv-torch/d61ded09c99c0199d8c5bca946cd65864de2b296/data/raw/mpqa.pos
            sha256: f4aaafdd63c439fd2d056149f3b5d200416dabb200a8b7d8f4bf9903981ff8a5
