import { stringify } from 'yaml';
import type { Dataset } from '../data/dataset.js';
import { detectLanguage } from '../data/language.js';
import type { DataOptions } from '../data/options.js';
import { counted, listed } from '../support/wording.js';
import { targetOf } from '../targets/kinds.js';
import { STEM_LANGUAGES } from '../text/languages.js';
import type { DefaultSweep } from './default-sweep.js';
import type { Experiment } from './experiment.js';

const COMMENT_COLUMN = 32;

/** A value on one line, quoted wherever YAML would read it as something else. */
function inline(value: unknown): string {
  const options = { collectionStyle: 'flow', lineWidth: 0, doubleQuotedAsJSON: true, blockQuote: false } as const;
  if (typeof value === 'string' && /[\p{C}\u2028\u2029]/u.test(value)) return JSON.stringify(value);
  return stringify(value, options).trim().replace(/\n\s*/g, ' ');
}

function line(indent: string, key: string, value: unknown, comment = ''): string {
  const option = `${indent}${key}: ${Array.isArray(value) ? `[${value.map((item) => inline([item]).slice(2, -2)).join(', ')}]` : inline(value)}`;
  return comment ? `${option.padEnd(COMMENT_COLUMN - 1)} # ${comment}` : option;
}

function dataLines(dataset: Dataset, options: DataOptions): string[] {
  const { summary, classes } = dataset;
  const { path, text: _, label: __, id = summary.id, ...others } = options;
  const guesses = Object.entries({ format: summary.format, encoding: summary.encoding, ...summary.layout });
  return [
    'data:',
    line('  ', 'path', path, `${counted(summary.rows, 'row')}; columns: ${listed(summary.columns, 8)}`),
    line('  ', 'text', summary.text.length > 1 ? summary.text : summary.text[0], 'a list joins several columns'),
    line('  ', 'label', summary.labelColumns ?? summary.label, `classes: ${listed(classes, 6)}`),
    ...(id === null ? [] : [line('  ', 'id', id, 'names each row in predictions')]),
    ...Object.entries(others).map(([key, value]) => line('  ', key, value)),
    ...(others.positive === undefined && summary.positive !== null
      ? [line('  # ', 'positive', summary.positive, 'the class that precision, recall and f1 are about')]
      : []),
    ...(others.sample === undefined
      ? [line('  # ', 'sample', targetOf(dataset).advice.sample, 'a quicker run on fewer rows')]
      : []),
    '  # How the file was read. Uncomment and change any guess that is wrong:',
    ...guesses.filter(([key]) => !Object.hasOwn(others, key)).map(([key, value]) => line('  # ', key, value)),
  ];
}

const FEATURE_COMMENTS = new Map([
  ['sublinearTf', 'dampen repeated words'],
  ['weighting', 'only whether a term occurs; the default is tfidf'],
  ['tokenizer', 'how a text is cut into words'],
  ['ngrams', 'runs of words: a length, or a range'],
  ['charNgrams', 'runs of characters, beside the words'],
  ['embedding', 'a sentence encoder, which the first run downloads'],
  ['minDf', 'drop terms found in fewer rows'],
]);

function featureLines(features: Experiment['features'], dataset: Dataset): string[] {
  const { language } = detectLanguage(dataset.texts);
  const stem = language === 'english' ? 'porter' : STEM_LANGUAGES.find((known) => known === language);
  const ideas = [
    line('    # ', 'weighting', ['binary', 'count', 'tfidf']),
    ...(language ? [line('    # ', 'stopwords', ['none', language])] : []),
    ...(stem ? [line('    # ', 'stem', ['none', stem])] : []),
  ];
  return features.flatMap((entry, index) => [
    ...Object.entries(entry).map(([key, value], place) =>
      line(place === 0 ? '  - ' : '    ', key, value, FEATURE_COMMENTS.get(key)),
    ),
    ...(index === 0 ? ideas : []),
  ]);
}

/** A commented experiment file that does what `run` does with the data alone. */
export function starterExperiment(
  { name, seed, metric, data, ...experiment }: Experiment,
  dataset: Dataset,
  defaults: DefaultSweep,
): string {
  const { features, models } = defaults;
  const { advice, refusals } = targetOf(dataset);
  const split = { ...experiment.split, ...defaults.split };
  const test = typeof experiment.split.test === 'object' ? experiment.split.test : split.test;
  return [
    '# A list under an option that takes one value sweeps it. Trials are features x resampling x models.',
    line('', 'name', name),
    line('', 'seed', seed, 'decides every random choice'),
    line('', 'metric', metric, `ranks the trials; also ${advice.otherMetrics} and more`),
    ...(experiment.costs ? [line('', 'costs', experiment.costs, 'by true class, then predicted class')] : []),
    '',
    ...dataLines(dataset, data),
    '',
    'split:',
    line('  ', 'test', test, 'rows held out to score the winners, or none'),
    line('  ', 'folds', split.folds, 'cross-validation on the other rows picks them'),
    ...(split.repeats > 1 ? [line('  ', 'repeats', split.repeats, 'new folds each time, as the data is small')] : []),
    line('  ', 'duplicates', split.duplicates, 'copies of a text stay on one side of a split'),
    '',
    'features:',
    ...featureLines(features, dataset),
    '',
    ...(refusals.resampling
      ? []
      : [line('# ', 'resampling', ['none', 'oversample'], 'worth trying when the classes differ in size'), '']),
    'models:',
    ...models.map((model) => `  - ${inline(model).replace(/\[ /g, '[').replace(/ \]/g, ']')}`),
    `  # Also: bernoulliNaiveBayes, ${advice.otherModels}, majority.`,
    '',
  ].join('\n');
}
