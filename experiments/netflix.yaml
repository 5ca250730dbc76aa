# yaml-language-server: $schema=../experiment.schema.json
# Movie or TV show, from the description? A rerun of a Spark ML study: see docs/studies.md.
name: netflix
conventions: spark
metric: accuracy
data:
  path: [netflix/netflix_titles.csv, netflix/archive.zip/netflix_titles.csv]
  text: description
  label: type
  id: show_id
  source:
    # A pinned copy of Shivam Bansal's data set.
    url: https://raw.githubusercontent.com/najirh/netflix_sql_project/f783ef0fc711ea2d276be1e0656d276578f50a84/netflix_titles.csv
    sha256: df1f4ad2027a5a14c3a33932ef0d4054565ff88adf92b7f263601b70fdc6f3f3
    page: https://www.kaggle.com/datasets/shivamb/netflix-shows
split: { test: 0.2, folds: 10 }
features:
  - weighting: tfidf
    replace: [{ pattern: "[^a-z0-9 ]", with: "" }]
    stopwords: english
# Inside each fold. The study did it before cutting its folds, which leaks.
resampling: oversample
models:
  # Six models at Spark's defaults...
  - { type: naiveBayes }
  - { type: logisticRegression }
  - { type: linearSvc }
  - { type: decisionTree }
  - { type: randomForest }
  - { type: gradientBoosting }
  # ...and three grids.
  - { type: naiveBayes, smoothing: [0.1, 0.5, 1, 1.5, 2] }
  - { type: logisticRegression, regParam: [0.01, 0.1, 1], elasticNetParam: [0, 0.5, 1], maxIter: [10, 50, 100] }
  - { type: linearSvc, regParam: [0.001, 0.01, 0.1, 1], maxIter: [10, 50, 100] }
published:
  source: The Netflix study, on its own random split
  figures:
    - {
        name: Naive Bayes,
        match: { model: naiveBayes, smoothing: 1 },
        accuracy: 0.7357,
        f1Weighted: 0.7265,
        rocAuc: 0.5412,
      }
    - {
        name: Logistic regression,
        match: { model: logisticRegression, regParam: 0 },
        accuracy: 0.6985,
        f1Weighted: 0.6968,
      }
    - { name: LinearSVC, match: { model: linearSvc, regParam: 0 }, accuracy: 0.7257, f1Weighted: 0.7173 }
    - { name: Decision tree, match: { model: decisionTree }, accuracy: 0.7333, f1Weighted: 0.6842 }
    - { name: Random forest, match: { model: randomForest }, accuracy: 0.6826 }
    - { name: "Random forest, in another run", match: { model: randomForest }, accuracy: 0.4844 }
    - { name: Gradient boosting, match: { model: gradientBoosting }, accuracy: 0.7233, f1Weighted: 0.7034 }
    - {
        name: "Logistic regression, tuned",
        match: { model: logisticRegression },
        accuracy: 0.7339,
        f1Weighted: 0.7263,
        rocAuc: 0.7333,
      }
    - { name: "LinearSVC, tuned", match: { model: linearSvc }, accuracy: 0.7268, f1Weighted: 0.7179, rocAuc: 0.7157 }
explore:
  - { column: release_year, as: years }
  - { column: duration, as: numbers, binWidth: 15, unit: min }
  - { column: cast, as: list }
  - { column: country, as: list }
  - { column: rating, as: categories, top: 14 }
