const MODEL_NAMES: ReadonlyMap<string, string> = new Map([
  ['naiveBayes', 'naive Bayes'],
  ['complementNaiveBayes', 'complement naive Bayes'],
  ['bernoulliNaiveBayes', 'Bernoulli naive Bayes'],
  ['linearSvc', 'linear SVC'],
  ['ridge', 'ridge regression'],
  ['nbsvm', 'NBSVM'],
  ['logisticRegression', 'logistic regression'],
  ['nearestNeighbours', 'nearest neighbours'],
  ['decisionTree', 'decision tree'],
  ['randomForest', 'random forest'],
  ['gradientBoosting', 'gradient boosting'],
  ['majority', 'majority baseline'],
]);

/** An outside model's name stays as it was given. */
export const modelTitle = (family: string): string => MODEL_NAMES.get(family) ?? family;
