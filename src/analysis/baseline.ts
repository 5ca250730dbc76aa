import { classesOf } from '../data/dataset.js';
import { labelCell } from '../data/label-sets.js';
import { HELD_OUT, type Partition, rowsWith, TRAINING } from '../data/partition.js';
import { classRowCounts } from '../data/split-warnings.js';
import { commonestSet, constantScore } from '../metrics/constant-sets.js';
import { evaluate, NO_SCORES } from '../metrics/evaluate.js';
import { heldOutLabels, scoredRows } from '../metrics/partitions.js';
import type { Scores } from '../metrics/types.js';
import { aggregateScores } from './aggregate.js';
import type { RunSummary } from './run/summary.js';
import type { SweepFits } from './trial-fits.js';

type Data = SweepFits['data'];

interface MajorityFit {
  readonly sizes: Int32Array;
  readonly scores: Scores;
}

/** Keeps the log of a class that has no training rows finite. */
const ABSENT_CLASS_ROWS = 1e-16;

/** Of equals, the first. */
const commonest = (sizes: ArrayLike<number> & Iterable<number>): number =>
  Array.from(sizes).indexOf(Math.max(...sizes));

function repeated(row: readonly number[], times: number): Float32Array {
  const all = new Float32Array(row.length * times);
  if (times > 0) all.set(row);
  for (let filled = row.length; filled < all.length; filled *= 2) all.copyWithin(filled, 0, filled);
  return all;
}

/** Always predicts the commonest training class, with the training shares as its probabilities. */
function fitMajority(data: Data, partition: Partition): MajorityFit {
  const sizes = classRowCounts(data, partition, TRAINING);
  const logs = Array.from(sizes, (size) => Math.log(size || ABSENT_CLASS_ROWS));
  const labels = heldOutLabels(data.labels, partition);
  const predictions = {
    predicted: new Uint16Array(labels.length).fill(commonest(sizes)),
    margins: repeated(logs.length === 2 ? [logs[1] - logs[0]] : logs, labels.length),
    probabilistic: true,
  };
  return { sizes, scores: evaluate(labels, predictions, classesOf(data)).scores };
}

/** Always gives the training rows' commonest set of labels. */
function commonestSetBaseline(sweep: SweepFits): RunSummary['baseline'] {
  const { data, folds, test, metric } = sweep;
  const fit = (partition: Partition) => {
    const [training, heldOut] = [TRAINING, HELD_OUT].map((role) => scoredRows(sweep, rowsWith(partition, role)));
    const set = commonestSet(training);
    return { set, scores: { ...NO_SCORES, [metric]: constantScore(heldOut, set, metric) } };
  };
  const onFolds = folds.map(fit);
  const tested = test ? fit(test) : undefined;
  const [cv] = aggregateScores([onFolds.map(({ scores }) => scores)]);
  const label = labelCell((tested ?? onFolds[0]).set.map((own) => data.classes[own]));
  return { label, cv: cv[metric], test: tested?.scores[metric] ?? null };
}

/** How the majority class fares. */
export function majorityBaseline(sweep: SweepFits): RunSummary['baseline'] {
  const { data, folds, test, metric } = sweep;
  if (data.labelSets) return commonestSetBaseline(sweep);
  const onFolds = folds.map((fold) => fitMajority(data, fold));
  const tested = test ? fitMajority(data, test) : undefined;
  const fits = tested ? [tested] : onFolds;
  const sizes = data.classes.map((_, label) => fits.reduce((sum, fit) => sum + fit.sizes[label], 0));
  const [cv] = aggregateScores([onFolds.map(({ scores }) => scores)]);
  return { label: data.classes[commonest(sizes)], cv: cv[metric], test: tested?.scores[metric] ?? null };
}
