# yaml-language-server: $schema=../experiment.schema.json
# Is this tweet about a real disaster? A rerun of a Spark ML study: see docs/studies.md. Labels by Figure Eight.
name: tweets
conventions: spark
metric: rocAuc
data:
  path: [tweets/train.csv, tweets/nlp-getting-started.zip/train.csv]
  text: text
  label: target
  id: id
  # The study took a random half and undersampled it to equal classes. Delete this line to use every tweet.
  sample: { perClass: 1635 }
  source:
    page: https://www.kaggle.com/competitions/nlp-getting-started/data
    note: Kaggle asks for a login. Its nlp-getting-started.zip can go in the same folder, unopened.
split: { test: 0.3, folds: 3 }
features:
  - &recipe
    weighting: count
    stripUrls: true
    replace: [{ pattern: "[^a-z0-9 ]", with: "" }]
    stopwords: english
    extraStopwords: [im, amp, like]
    columns: [{ column: keyword, encoding: oneHot }, { column: location, encoding: frequency }]
  # The hashed TF-IDF that the study could not afford.
  - { <<: *recipe, weighting: tfidf, hashing: 262144 }
models:
  - { type: logisticRegression, regParam: [0.5, 1, 1.5], elasticNetParam: [0, 0.3, 0.5, 1] }
  - { type: complementNaiveBayes, smoothing: [0, 0.3, 0.5, 1, 2] }
  - { type: linearSvc, regParam: [0, 0.3, 0.5, 1], fitIntercept: [true, false], maxIter: 10 }
  # The study's own winners, so that they meet the test set too.
  - { type: complementNaiveBayes, smoothing: 0.3 }
  - { type: linearSvc, regParam: 0.3, maxIter: 10 }
published:
  source: The tweets study, on its own random split
  figures:
    - {
        name: Logistic regression,
        match: { model: logisticRegression, weighting: count },
        accuracy: 0.7585,
        f1Weighted: 0.7575,
        rocAuc: 0.8429,
      }
    - {
        name: Complement naive Bayes,
        match: { model: complementNaiveBayes, smoothing: 0.3 },
        accuracy: 0.7596,
        f1Weighted: 0.7595,
        rocAuc: 0.837,
      }
    - {
        name: LinearSVC,
        match: { model: linearSvc, regParam: 0.3, fitIntercept: true },
        accuracy: 0.7521,
        f1Weighted: 0.7522,
        rocAuc: 0.822,
      }
explore: [keyword, { column: location, as: categories }]
