# The Netflix study's recipe and grids, at Spark's default maxIter: 18 trials x 5 folds.
name: netflix-spark
conventions: spark
metric: accuracy
data: { path: netflix/netflix_titles.csv, text: description, label: type }
split: { test: none, folds: 5, strategy: interleaved }
features:
  - { weighting: tfidf, replace: [{ pattern: "[^a-z0-9 ]", with: "" }], stopwords: english }
models:
  - { type: naiveBayes, smoothing: [0.1, 0.5, 1, 1.5, 2] }
  - { type: logisticRegression, regParam: [0.01, 0.1, 1], elasticNetParam: [0, 0.5, 1] }
  - { type: linearSvc, regParam: [0.001, 0.01, 0.1, 1] }
