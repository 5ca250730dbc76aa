import { rankedTrials } from '../../analysis/run/scores.js';
import type { CompletedTrial, RunSummary, Trial } from '../../analysis/run/summary.js';
import { valueKey } from '../../analysis/run/trial-names.js';
import { isEnsemble } from '../../experiment/trial.js';
import type { Interval, Metric } from '../../metrics/types.js';
import { goalOf } from '../../models/common-options.js';
import { capitalised, metricName, titleOfTrial } from './format.js';
import { wordsFor } from './kinds.js';

interface FinalistScores {
  /** `cv` is the mean over the folds, where no finalist has a test score. */
  readonly source: 'test' | 'cv';
  /** The run's own metric comes first. */
  readonly metrics: readonly { readonly metric: Metric; readonly title: string }[];
  readonly rows: readonly {
    readonly id: string;
    readonly model: string;
    readonly scores: Readonly<Partial<Record<Metric, number | null>>>;
    /** For the run's own metric: the 95% interval of the test score, or else the folds' standard deviation. */
    readonly interval: Interval | null;
    readonly std: number | null;
  }[];
}

/** Where a model has several entries under `models`, what tells this one apart. */
function distinction(trial: Trial, finalists: readonly Trial[], all: readonly Trial[]): string {
  const twins = finalists.filter(({ params }) => titleOfTrial({ params }) === titleOfTrial(trial));
  if (twins.length < 2) return '';
  const goal = goalOf(trial.params.model);
  if (goal && twins.some((twin) => twin !== trial && twin.entry === trial.entry))
    return ` (${goal.metric} ${goal.level})`;
  if (twins.every(({ entry }) => entry === trial.entry)) return '';
  const isTuned = ({ entry, params }: Trial): boolean =>
    all.some((other) => other.entry === entry && valueKey(other.params.model) !== valueKey(params.model));
  if (twins.length === 2 && isTuned(twins[0]) !== isTuned(twins[1])) return isTuned(trial) ? ' (tuned)' : ' (untuned)';
  return ` (entry ${trial.entry + 1})`;
}

/** The finalists, best first and with the ensemble among them, and names for models that tell them apart. */
export function finalistsOf(run: RunSummary): { finalists: CompletedTrial[]; nameOf(trial: Trial): string } {
  const finalists = rankedTrials(run.trials).filter(
    ({ id, params }) => run.finalists.includes(id) || isEnsemble(params),
  );
  return {
    finalists,
    nameOf: (trial) => capitalised(titleOfTrial(trial)) + distinction(trial, finalists, run.trials),
  };
}

/** Each finalist in the headline metrics. */
export function finalistScores(run: RunSummary): FinalistScores {
  const { finalists, nameOf } = finalistsOf(run);
  const source = finalists.some(({ test }) => test) ? 'test' : 'cv';
  const { headlines } = wordsFor(run.data);
  const metrics = [
    ...new Set<Metric>([run.metric, ...(run.data.costs ? (['cost'] as const) : []), ...headlines]),
  ].slice(0, headlines.length);
  const read = ({ test, cv }: CompletedTrial, metric: Metric): number | null =>
    (source === 'test' ? test?.[metric] : cv?.[metric]?.mean) ?? null;
  return {
    source,
    metrics: metrics.map((metric) => ({ metric, title: capitalised(metricName(metric, run)) })),
    rows: finalists.map((trial) => ({
      id: trial.id,
      model: nameOf(trial),
      scores: Object.fromEntries(metrics.map((metric) => [metric, read(trial, metric)])),
      interval: source === 'test' ? trial.testInterval : null,
      std: source === 'cv' ? (trial.cv?.[run.metric]?.std ?? null) : null,
    })),
  };
}
