import { listRows, marginsKept } from '../../predict/decisions/label-lists.js';
import { finiteLog } from '../../predict/decisions/log-odds.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { highest } from '../../support/arrays.js';

/** An outside model's list for each row. Without `chances`, they are bare labels. */
export function listedFrom(
  given: readonly (readonly number[])[],
  chances: Float64Array | null,
  classCount: number,
): Predictions {
  const logOdds = (chance: number): number => finiteLog(chance) - finiteLog(1 - chance);
  const everyLabel = [...new Array(classCount).keys()];
  const listed = listRows(given.length, (row) => {
    const marginOf = (label: number): number => (chances ? logOdds(chances[row * classCount + label]) : 1);
    const own = [...new Set(given[row])].sort((a, b) => marginOf(b) - marginOf(a));
    const highestFirst = chances ? highest(everyLabel, marginOf, marginsKept(classCount)) : [];
    const labels = [...new Set([...own, ...highestFirst])];
    return { top: highestFirst[0] ?? own[0] ?? 0, labels, margins: labels.map(marginOf), given: own.length };
  });
  return { ...listed, probabilistic: chances !== null, ...(!chances && { isBare: true }) };
}
