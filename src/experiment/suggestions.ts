import { dataOptions } from '../data/options.js';
import { splitOptions } from '../data/split-options.js';
import { featureOptions } from '../features/options.js';
import { MODEL_TYPES, type ModelType, optionsOf } from '../models/registry.js';
import { proseList } from './describe.js';
import { searchOptions, settings } from './schema.js';

/** What scikit-learn and Spark call our options. */
const OTHER_NAMES = new Map(
  Object.entries({
    alpha: 'smoothing',
    ngram_range: 'ngrams',
    l1_ratio: 'elasticNetParam',
    random_state: 'seed',
    test_size: 'test',
    cv: 'folds',
    n_splits: 'folds',
    numFolds: 'folds',
    scoring: 'metric',
    vocabSize: 'maxFeatures',
    numFeatures: 'hashing',
    n_estimators: 'numTrees',
  }),
);

/** Where an option of this name belongs, as a sentence; undefined if there is no such option. */
export function suggestionFor(name: string): string | undefined {
  const ours = OTHER_NAMES.get(name);
  if (ours) return `textsweep calls it ${ours}. ${suggestionFor(ours) ?? ''}`.trim();
  const takers = MODEL_TYPES.filter((type) => Object.hasOwn(optionsOf(type).shape, name));
  if (takers.length === MODEL_TYPES.length) return 'It belongs in an entry of models.';
  if (takers.length > 0)
    return `It is an option of the model${takers.length > 1 ? 's' : ''} ${proseList(takers, 'and')}.`;
  const sections = { features: featureOptions, split: splitOptions, data: dataOptions, search: searchOptions };
  const section = Object.entries(sections).find(([, { shape }]) => Object.hasOwn(shape, name));
  if (section) return `It belongs under ${section[0]}.`;
  const isTopLevel = Object.hasOwn(settings.shape, name) || ['features', 'resampling', 'models'].includes(name);
  return isTopLevel ? 'It belongs at the top level, with no indentation.' : undefined;
}

const OTHER_MODEL_NAMES: readonly [RegExp, ModelType][] = [
  [/^(linear)?sv[mc]$/, 'linearSvc'],
  [/^(m|multinomial)?(nb|bayes)$|^multinomialnaivebayes$/, 'naiveBayes'],
  [/^c(omplement)?nb$/, 'complementNaiveBayes'],
  [/^b(ernoulli)?nb$/, 'bernoulliNaiveBayes'],
  [/^(lr|logreg|logit|logistic|maxent)$/, 'logisticRegression'],
  [/^(dt|tree)$/, 'decisionTree'],
  [/^(rf|forest)$/, 'randomForest'],
  [/^(gb[tm]?|xgboost|boosting)$/, 'gradientBoosting'],
  [/^(dummy|baseline)$/, 'majority'],
];

/** The model that goes by this name elsewhere. Spelling alone would take `svm` for `nbsvm`. */
export function modelKnownAs(name: string): ModelType | undefined {
  const plain = name.toLowerCase().replace(/[^a-z]|classifier$/g, '');
  return OTHER_MODEL_NAMES.find(([names, type]) => type !== name && names.test(plain))?.[1];
}
