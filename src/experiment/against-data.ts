import type { Dataset, LabelledRows } from '../data/dataset.js';
import { isPlainlyOrdered } from '../data/scales.js';
import type { Split } from '../data/split.js';
import { isTuned } from '../models/common-options.js';
import { groupBy } from '../support/arrays.js';
import type { Refusals } from '../targets/common/target.js';
import { targetOf } from '../targets/kinds.js';
import type { Experiment } from './experiment.js';
import { type Issue, issuesError, type Path } from './option-path.js';
import { unknownLabel } from './order-and-costs.js';
import type { Plan } from './plan.js';
import { ENSEMBLE_NEEDS_FOLDS, type ResolvedExperiment } from './resolve.js';
import { isFitted } from './trial.js';

/** What a reader who knows another library would not expect of these trials on this data. */
export function notesOnData({ data: options, metric }: Experiment, { trials }: Plan, data: Dataset): string[] {
  const models = trials.flatMap(({ params }) => (isFitted(params) ? params.model : []));
  const isWeightedSvm = models.some(({ type, classWeight }) => type === 'linearSvc' && classWeight !== 'none');
  return [
    options.ordered === undefined &&
      isPlainlyOrdered(data) &&
      'The classes seem to have an order. Set data.ordered to true for metrics and models that use it, or to false.',
    data.costs !== undefined &&
      metric !== 'cost' &&
      models.some(isTuned) &&
      `With costs, threshold: tuned seeks the least cost, though ${metric} ranks the trials. Set metric to cost to rank by that.`,
    data.classes.length > 2 &&
      targetOf(data).isExclusive &&
      isWeightedSvm &&
      "linearSvc's classWeight weights each row, as scikit-learn's sample_weight does. Past two classes, its class_weight differs.",
  ].filter((note) => note !== false);
}

/** The options that the target cannot take, each with what it can. */
function refusedOptions(
  { experiment, models, features }: ResolvedExperiment,
  { trials }: Plan,
  refusals: Refusals,
): Issue[] {
  const selects = (entry: number): boolean =>
    [experiment.features[entry].select ?? 'none'].flat().some((select) => select !== 'none');
  const found: [path: Path, message: string | false | undefined][] = [
    [['metric'], refusals.metric(experiment.metric)],
    [['ensemble'], experiment.ensemble !== 'none' && refusals.ensemble],
    [['resampling'], trials.some(({ params }) => params.resampling !== 'none') && refusals.resampling],
  ];
  for (const [entry, { path }] of features.entries())
    found.push([[...path, 'select'], selects(entry) && refusals.select]);
  for (const { params, entries } of trials) {
    const { path } = models[entries[0]];
    for (const [option, message] of Object.entries(isFitted(params) ? refusals.model(params.model) : {}))
      found.push([option === 'type' ? path : [...path, option], message]);
  }
  const issues = found.flatMap(([path, message]) => (message ? { path, message } : []));
  return [...groupBy(issues, ({ path }) => path.join()).values()].map(([first]) => first);
}

/** The checks that have to wait for the data's classes and folds. */
export function checkAgainstData(
  resolved: ResolvedExperiment,
  plan: Plan,
  data: LabelledRows,
  { foldsPerRepeat }: Split,
): void {
  const { experiment, models, locate } = resolved;
  const { classes } = data;
  const issues = refusedOptions(resolved, plan, targetOf(data).refusals);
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
