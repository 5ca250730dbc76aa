import type { LabelSets } from '../../data/labels.js';
import type { GroupedRows } from '../../data/stratify.js';
import { chainGroups, NO_PART } from '../../data/stratify.js';
import { largestBy } from '../../support/arrays.js';
import type { Random } from '../../support/random.js';

const ROUNDING = 1e-6;

/**
 * Iterative stratification (Sechidis, Tsoumakas and Vlahavas 2011), for whole groups. The label with the fewest rows
 * left is dealt first, each group to the part that lacks most of it; of equals, to the one that lacks most rows.
 */
export function assignByLabel(
  grouped: GroupedRows,
  labelSets: LabelSets,
  shares: readonly number[],
  random: Random,
): Int16Array {
  const { rows, strata, strataCount: labelCount } = grouped;
  const { heads, next } = chainGroups(grouped, random);
  const headsWith = Array.from({ length: labelCount }, (): number[] => []);
  for (const head of heads) {
    for (let row = head; row !== -1; row = next[row])
      for (const label of labelSets[strata[row]]) headsWith[label].push(head);
  }
  const left = headsWith.map(({ length }) => length);
  const lacking = shares.map((share) => Float64Array.from(left, (size) => share * size));
  const rowsLacking = shares.map((share) => share * rows.length);
  const parts = new Int16Array(strata.length).fill(NO_PART);

  const deal = (head: number, lackOf: (part: number) => number): void => {
    if (parts[head] !== NO_PART) return;
    let best = 0;
    for (let part = 1; part < shares.length; part++) {
      const lead = lackOf(part) - lackOf(best);
      if (lead > ROUNDING || (lead > -ROUNDING && rowsLacking[part] > rowsLacking[best])) best = part;
    }
    for (let row = head; row !== -1; row = next[row]) {
      parts[row] = best;
      rowsLacking[best]--;
      for (const label of labelSets[strata[row]]) {
        lacking[best][label]--;
        left[label]--;
      }
    }
  };
  for (let labels = [...left.keys()]; labels.length > 0; labels = labels.filter((label) => left[label] > 0)) {
    const rarest = largestBy(labels, (label) => -left[label]);
    for (const head of headsWith[rarest]) deal(head, (part) => lacking[part][rarest]);
  }
  for (const head of heads) deal(head, () => 0);
  return parts;
}

/** One label for each of `rows` to stratify by: its rarest among those rows, or -1. Other rows have no say. */
export function rarestLabels(labels: Int32Array, rows: Int32Array, labelSets: LabelSets, count: number): Int32Array {
  const sizes = new Int32Array(count);
  for (const row of rows) for (const label of labelSets[labels[row]]) sizes[label]++;
  const rarer = (rarest: number, label: number): number =>
    rarest < 0 || sizes[label] < sizes[rarest] ? label : rarest;
  return labels.map((set) => labelSets[set].reduce(rarer, -1));
}
