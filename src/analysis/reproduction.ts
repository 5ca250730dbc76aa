import { METRICS } from '../metrics/table.js';
import type { Provenance, RunSummary, Trial } from './run/summary.js';

/** How a rerun compares with the run that it repeats. */
export interface Reproduction {
  readonly of: string;
  readonly matches: boolean;
  /** Trials whose scores were compared, and the ids of those that differ. */
  readonly compared: number;
  readonly differing: readonly string[];
  readonly largestDifference: number;
  /** What else is not as it was, as sentences. */
  readonly changes: readonly string[];
}

/** Allows for the rounding of a mean, and for nothing else. */
const TOLERANCE = 1e-9;

/** Over every metric, fold and test score that the original has; Infinity if the repeat lacks one. */
function largestDifference(original: Trial, repeat: Trial | undefined): number {
  if (repeat?.status !== original.status) return Infinity;
  const pairs = METRICS.flatMap((metric) => [
    ...(original.cv?.[metric]?.folds ?? []).map((score, fold) => [score, repeat.cv?.[metric]?.folds[fold]]),
    [original.test?.[metric], repeat.test?.[metric]],
  ]);
  if (original.status === 'completed' && repeat.status === 'completed')
    pairs.push([original.subset?.score, repeat.subset?.score]);
  return pairs.reduce((largest, [before, after]) => {
    if (typeof before !== 'number') return largest;
    return Math.max(largest, typeof after === 'number' ? Math.abs(after - before) : Infinity);
  }, 0);
}

type ColumnHashes = Provenance['columnHashes'];

/** The columns whose hash is not the one recorded. */
export function editedColumns(recorded: ColumnHashes, now: ColumnHashes): string[] {
  const hashes = new Map(Object.entries(now ?? {}));
  return Object.entries(recorded ?? {}).flatMap(([name, hash]) => (hashes.get(name) === hash ? [] : name));
}

function changesBetween(original: RunSummary, repeat: RunSummary): string[] {
  const [before, after] = [original, repeat].map(({ provenance }) => provenance.versions);
  const splitDiffers =
    original.split.foldsHash !== repeat.split.foldsHash || original.split.testHash !== repeat.split.testHash;
  return [
    original.data.hash !== repeat.data.hash &&
      `The data has changed (${original.data.rows} rows then, ${repeat.data.rows} now).`,
    ...editedColumns(original.provenance.columnHashes, repeat.provenance.columnHashes).map(
      (name) => `The column "${name}" has changed.`,
    ),
    ...(original.encoders ?? []).map(
      ({ key, name, hash }) =>
        repeat.encoders?.some((now) => now.key === key && now.hash !== hash) === true &&
        `The encoder ${name} has changed.`,
    ),
    splitDiffers && 'The rows are split differently.',
    before.numerics !== after.numerics && `The numerics went from version ${before.numerics} to ${after.numerics}.`,
    before.textsweep !== after.textsweep && `textsweep went from ${before.textsweep} to ${after.textsweep}.`,
    before.node !== after.node && `Node went from ${before.node} to ${after.node}.`,
  ].filter((change) => change !== false);
}

export function compareWithOriginal(original: RunSummary, repeat: RunSummary): Reproduction {
  const repeats = new Map(repeat.trials.map((trial) => [trial.id, trial]));
  const differences = original.trials
    .filter(({ status }) => status !== 'interrupted')
    .map((trial) => ({ id: trial.id, size: largestDifference(trial, repeats.get(trial.id)) }));
  const differing = differences.filter(({ size }) => size > TOLERANCE).map(({ id }) => id);
  return {
    of: original.id,
    matches: differing.length === 0,
    compared: differences.length,
    differing,
    largestDifference: differences.reduce(
      (largest, { size }) => (size < Infinity ? Math.max(largest, size) : largest),
      0,
    ),
    changes: changesBetween(original, repeat),
  };
}
