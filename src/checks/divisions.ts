// Ways to divide the scored rows into groups.

import { readCells } from '../analysis/details/explore.js';
import type { ExploredColumn } from '../experiment/report-options.js';
import { groupBy } from '../support/arrays.js';
import { lengthAt, type Strings, stringAt } from '../support/strings.js';

const RANGES = 4;
const MOST_GROUPS = 20;

export interface Division {
  readonly by: string;
  readonly isBuiltIn?: boolean;
  /** Places among the scored rows, ascending. A row may be in several groups, or in none. */
  readonly groups: readonly { readonly value: string; readonly places: readonly number[] }[];
  /** Where the usual units do not suit: for each scored row, its unit. */
  readonly units?: Int32Array;
}

/** Ranges with about as many rows each, or of a given width. NaN is in none. */
function ranges(amounts: Float64Array, shown: (amount: number) => string, unit = '', width = 0): Division['groups'] {
  // NaN sorts last.
  const sorted = amounts.slice().sort();
  const count = sorted.findLastIndex((amount) => !Number.isNaN(amount)) + 1;
  const cuts = Array.from({ length: RANGES - 1 }, (_, at) => sorted[Math.ceil(((at + 1) * count) / RANGES) - 1]);
  // Too narrow a width would make a group of each row.
  const hasWidth = width > 0 && sorted[count - 1] - sorted[0] <= 5 * MOST_GROUPS * width;
  const found: { low: number; high: number; places: number[] }[] = [];
  amounts.forEach((amount, place) => {
    if (Number.isNaN(amount)) return;
    let at = hasWidth ? Math.floor(amount / width) - Math.floor(sorted[0] / width) : 0;
    while (!hasWidth && amount > cuts[at]) at++;
    found[at] ??= { low: amount, high: amount, places: [] };
    found[at].low = Math.min(found[at].low, amount);
    found[at].high = Math.max(found[at].high, amount);
    found[at].places.push(place);
  });
  return found.flatMap(({ low, high, places }) => ({
    value: `${shown(low)}${high > low ? ` to ${shown(high)}` : ''} ${unit}`.trim(),
    places,
  }));
}

export function byLength(texts: Strings, rows: Int32Array): Division {
  const lengths = new Float64Array(rows).map((row) => lengthAt(texts, row));
  return { by: 'length', isBuiltIn: true, groups: ranges(lengths, String, 'characters') };
}

/** `shares` is NaN for a row that was not sampled. */
export function byNovelty(shares: Float64Array): Division {
  const percents = shares.map((share) => Math.round(100 * share));
  return { by: 'novelty', isBuiltIn: true, groups: ranges(percents, (percent) => `${percent}%`, 'new') };
}

export function byColumn(values: Strings, rows: Int32Array, options: ExploredColumn): Division {
  const cells = Array.from(rows, (row) => stringAt(values, row));
  const read = readCells(cells, options);
  let groups: Division['groups'];
  if ('amounts' in read) groups = ranges(read.amounts, String, read.unit, options.binWidth);
  else {
    const members = new Map<string, number[]>();
    read.items.forEach((items, place) => {
      for (const item of items) if (!members.get(item)?.push(place)) members.set(item, [place]);
    });
    groups = Array.from(members, ([value, places]) => ({ value, places }))
      .sort((a, b) => b.places.length - a.places.length || (a.value < b.value ? -1 : 1))
      .slice(0, options.top ?? MOST_GROUPS);
  }
  const isGrouped = new Uint8Array(rows.length);
  for (const { places } of groups) for (const place of places) isGrouped[place] = 1;
  const left = [...cells.keys()].filter((place) => !isGrouped[place]);
  const rest = groupBy(left, (place) => (cells[place] === '' ? '(empty)' : '(other)'));
  return {
    by: String(options.column),
    groups: [...groups, ...Array.from(rest, ([value, places]) => ({ value, places }))],
  };
}
