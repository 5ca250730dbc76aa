import type { ScoredRows } from '../../metrics/types.js';
import type { SetProfile } from '../common/target.js';

const MAX_PAIRS = 100;

export function profileSets({ labels, target }: ScoredRows): SetProfile {
  const rowsBySize: number[] = [];
  const pairs = new Map<number, number>();
  for (const set of Array.from(labels, (own) => target.classesIn(own))) {
    rowsBySize[set.length] = (rowsBySize[set.length] ?? 0) + 1;
    for (const [at, label] of set.entries()) {
      for (const pair of set.slice(at + 1).map((other) => label * target.count + other))
        pairs.set(pair, (pairs.get(pair) ?? 0) + 1);
    }
  }
  const commonest = [...pairs].sort((a, b) => b[1] - a[1] || a[0] - b[0]).slice(0, MAX_PAIRS);
  return {
    rowsBySize: Array.from(rowsBySize, (rows = 0) => rows),
    pairs: commonest.map(([pair, rows]) => [Math.floor(pair / target.count), pair % target.count, rows]),
  };
}
