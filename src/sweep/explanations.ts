import type { TrialPredictions } from '../analysis/run/predictions.js';
import type { RunSummary } from '../analysis/run/summary.js';
import type { Dataset } from '../data/dataset.js';
import type { Partition } from '../data/partition.js';
import type { Split } from '../data/split.js';
import { isFitted } from '../experiment/trial.js';
import { explainPredictions } from '../fit/mistakes.js';
import type { Explanation } from '../fit/result.js';
import type { Evaluator } from './evaluator.js';

/** The finalists' strongest terms and worst mistakes, for a run that was stored without them. */
export async function explainFinalists(
  { trials, finalists }: RunSummary,
  split: Split,
  evaluator: Evaluator,
): Promise<Map<string, Explanation>> {
  const requests = trials.flatMap(({ id, entry, params }) =>
    isFitted(params) && finalists.includes(id)
      ? { trial: { id, entries: [entry], params }, partition: explainedPartition(split), explain: true }
      : [],
  );
  const explanations = new Map<string, Explanation>();
  await evaluator.evaluate(requests, { computed: 0, cached: 0 }, (fit, index) => {
    if (fit.status === 'completed' && fit.explanation) explanations.set(requests[index].trial.id, fit.explanation);
  });
  return explanations;
}

/** Where the finalists are explained: on the test set, else on the first fold. */
export const explainedPartition = ({ test, folds }: Split): Partition => test ?? folds[0];

/** The outside finalists' mistakes. They come from stored predictions, so that no report runs code. */
export function explainOutside(
  { trials }: RunSummary,
  dataset: Dataset,
  stored: readonly TrialPredictions[],
): Map<string, Explanation> {
  const outside = stored.filter(({ trial }) => trials.some(({ id, kind }) => id === trial && kind === 'outside'));
  return new Map(
    outside.map(({ trial, rows, predictions }) => [trial, explainPredictions(dataset, rows, predictions)]),
  );
}
