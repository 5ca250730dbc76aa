import type { LabelledRows } from '../data/dataset.js';
import type { Split } from '../data/split.js';
import type { Metric } from '../metrics/types.js';
import { isOutsideType } from '../models/outside.js';
import { definitionOf } from '../models/registry.js';
import { MAX_LABELS_IN_FULL } from '../predict/decisions/label-lists.js';
import { groupBy } from '../support/arrays.js';
import { nearest } from '../support/nearest.js';
import { proseList } from './describe.js';
import { type Issue, issuesError, type Path } from './option-path.js';
import type { Plan } from './plan.js';
import { ENSEMBLE_NEEDS_FOLDS, type ResolvedExperiment } from './resolve.js';
import { isFitted } from './trial.js';

const MAX_CLASSES_NAMED = 12;

function unknownLabel(label: string, classes: readonly string[]): string {
  const likely = nearest(label, classes);
  const named = classes.slice(0, MAX_CLASSES_NAMED).map((name) => `"${name}"`);
  const hint = likely
    ? `Did you mean "${likely}"?`
    : `The classes ${classes.length > named.length ? 'include' : 'are'} ${proseList(named, 'and')}.`;
  return `the data has no class "${label}". ${hint}`;
}

/** What a reader who knows another library would not expect of these trials on this data. */
export function notesOnData({ trials }: Plan, { classes, labelSets }: LabelledRows): string[] {
  const isWeightedSvm = trials.some(
    ({ params: { model } }) => model.type === 'linearSvc' && model.classWeight !== 'none',
  );
  return classes.length > 2 && !labelSets && isWeightedSvm
    ? [
        "linearSvc's classWeight weights each row, as scikit-learn's sample_weight does. Past two classes, its class_weight differs.",
      ]
    : [];
}

const FOR_SINGLE_LABELS: readonly Metric[] = ['balancedAccuracy', 'precision', 'recall', 'f1', 'mcc', 'logLoss'];

/** What does not apply to rows with several labels, each with what does. */
function multiLabelIssues(
  { experiment, models, features }: ResolvedExperiment,
  { trials }: Plan,
  labelCount: number,
): Issue[] {
  const { metric, ensemble } = experiment;
  const rules: [broken: boolean, path: Path, problem: string][] = [
    [
      FOR_SINGLE_LABELS.includes(metric),
      ['metric'],
      `${metric} is for one label a row. Use f1Micro, f1Macro or precisionAt1`,
    ],
    [
      (metric === 'rocAuc' || metric === 'prAuc') && labelCount > MAX_LABELS_IN_FULL,
      ['metric'],
      `${metric} needs every margin, which a run keeps for up to ${MAX_LABELS_IN_FULL} labels. Use precisionAt1 or f1Micro, or set data.minLabelRows`,
    ],
    [ensemble !== 'none', ['ensemble'], 'an ensemble picks one class for a row. Leave it out, and take the best model'],
    [
      trials.some(({ params }) => params.resampling !== 'none'),
      ['resampling'],
      'repeating a row for one label repeats its others too. Use classWeight: balanced, or threshold: tuned',
    ],
    ...features.map(({ path }, entry): [boolean, Path, string] => [
      [experiment.features[entry].select ?? 'none'].flat().some((select) => select !== 'none'),
      [...path, 'select'],
      'all labels share their columns, so none can choose them. Use minDf or maxFeatures',
    ]),
    ...models.map(({ path }, entry): [boolean, Path, string] => {
      const { type } = experiment.models[entry];
      const isRefused = !isOutsideType(type) && definitionOf(type).singleLabel === true;
      return [
        isRefused,
        path,
        `${type} takes one label a row. Use linearSvc, logisticRegression, nbsvm or a Bayes model`,
      ];
    }),
  ];
  return rules.flatMap(([broken, path, problem]) =>
    broken ? { path, message: `the data is multi-label, and ${problem}.` } : [],
  );
}

function singleLabelIssues({ models }: ResolvedExperiment, { trials }: Plan): Issue[] {
  const issues = trials.flatMap(({ params, entries: [entry] }) => {
    if (!isFitted(params)) return [];
    const { threshold, atLeastOne, topK } = params.model;
    const options = Object.entries({ threshold: threshold === 'perLabel', atLeastOne, topK: topK !== 'none' });
    return options.flatMap(([option, isSet]) => {
      const fix = option === 'threshold' ? 'Use tuned, which moves each class' : 'Leave it out';
      const message = `this is for multi-label data, and each row has one label. ${fix}.`;
      return isSet ? { path: [...models[entry].path, option], message } : [];
    });
  });
  return [...groupBy(issues, ({ path }) => path.join()).values()].map(([first]) => first);
}

/** The checks that have to wait for the data's classes and folds. */
export function checkAgainstData(
  resolved: ResolvedExperiment,
  plan: Plan,
  { classes, positive, labelSets }: LabelledRows,
  { foldsPerRepeat }: Split,
): void {
  const { experiment, models, locate } = resolved;
  const issues = labelSets ? multiLabelIssues(resolved, plan, classes.length) : singleLabelIssues(resolved, plan);
  const { metric } = experiment;
  if (!labelSets && positive === null && ['precision', 'recall', 'f1'].includes(metric)) {
    const message = `${metric} scores one class, and the data has ${classes.length}. Use ${metric}Macro, or name the class in data.positive.`;
    issues.push({ path: ['metric'], message });
  }
  if (experiment.ensemble !== 'none' && foldsPerRepeat < 3)
    issues.push({ path: ['ensemble'], message: ENSEMBLE_NEEDS_FOLDS });
  const known = new Set(classes);
  for (const { params, entries } of plan.trials) {
    const classWeight = isFitted(params) ? params.model.classWeight : 'none';
    for (const label of typeof classWeight === 'object' ? Object.keys(classWeight) : []) {
      if (known.has(label)) continue;
      issues.push({ path: [...models[entries[0]].path, 'classWeight'], message: unknownLabel(label, classes) });
    }
  }
  if (issues.length > 0) throw issuesError(issues, locate);
}
