import type { LabelledRows } from '../data/dataset.js';
import type { Split } from '../data/split.js';
import { nearest } from '../support/nearest.js';
import { listed } from './describe.js';
import { type Issue, issuesError } from './option-path.js';
import type { Plan } from './plan.js';
import { ENSEMBLE_NEEDS_FOLDS, type ResolvedExperiment } from './resolve.js';
import { isFitted } from './trial.js';

const MAX_CLASSES_NAMED = 12;

function unknownLabel(label: string, classes: readonly string[]): string {
  const likely = nearest(label, classes);
  const named = classes.slice(0, MAX_CLASSES_NAMED).map((name) => `"${name}"`);
  const hint = likely
    ? `Did you mean "${likely}"?`
    : `The classes ${classes.length > named.length ? 'include' : 'are'} ${listed(named, 'and')}.`;
  return `the data has no class "${label}". ${hint}`;
}

/** What a reader who knows another library would not expect of these trials on this data. */
export function notesOnData({ trials }: Plan, { classes }: LabelledRows): string[] {
  const isWeightedSvm = trials.some(
    ({ params: { model } }) => model.type === 'linearSvc' && model.classWeight !== 'none',
  );
  return classes.length > 2 && isWeightedSvm
    ? [
        "linearSvc's classWeight weights each row, as scikit-learn's sample_weight does. Past two classes, its class_weight differs.",
      ]
    : [];
}

/** The checks that have to wait for the data's classes and folds. */
export function checkAgainstData(
  { experiment, models, locate }: ResolvedExperiment,
  plan: Plan,
  { classes, positive }: LabelledRows,
  { foldsPerRepeat }: Split,
): void {
  const issues: Issue[] = [];
  const { metric } = experiment;
  if (positive === null && ['precision', 'recall', 'f1'].includes(metric)) {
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
