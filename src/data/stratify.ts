import { type Random, shuffle } from '../support/random.js';

/** The part of a row that is in none. */
export const NO_PART = -1;

export interface GroupedRows {
  /** The rows to assign, ascending. */
  readonly rows: Int32Array;
  /** For every row of the data set: a row that stands for its group, and its stratum. */
  readonly groups: Int32Array;
  readonly strata: Int32Array;
  readonly strataCount: number;
}

export interface ClassWords {
  readonly one: string;
  readonly many: string;
  /** What to do about one that has too few rows. */
  readonly whenRare: string;
}

/** What a split asks of a target. */
export interface Stratifier {
  readonly words: ClassWords;
  /** As `assignGroups`, where the strata are the rows' labels. */
  stratify(grouped: GroupedRows, shares: readonly number[], random: Random): Int16Array;
}

/** A typed array's own `filter` is several times slower. */
export function rowsWhere(rows: Int32Array, isWanted: (row: number) => boolean): Int32Array {
  const wanted = new Int32Array(rows.length);
  let count = 0;
  for (let index = 0; index < rows.length; index++) if (isWanted(rows[index])) wanted[count++] = rows[index];
  return wanted.subarray(0, count);
}

/** Each group as a chain of rows. The order is random, but larger groups come first: small ones fill the gaps. */
export function chainGroups({ rows, groups }: GroupedRows, random: Random): { heads: Int32Array; next: Int32Array } {
  const head = new Int32Array(groups.length).fill(-1);
  const next = new Int32Array(groups.length);
  const sizes = new Int32Array(groups.length);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    next[row] = head[groups[row]];
    head[groups[row]] = row;
    sizes[groups[row]]++;
  }
  const shuffled = shuffle(
    rowsWhere(rows, (row) => head[groups[row]] === row),
    random,
  );
  // A counting sort. Sizes are told apart only by their power of two, so that another seed gives another split.
  const rank = (row: number): number => Math.clz32(sizes[groups[row]]);
  const starts = new Int32Array(33);
  for (let index = 0; index < shuffled.length; index++) starts[rank(shuffled[index]) + 1]++;
  for (let at = 1; at < starts.length; at++) starts[at] += starts[at - 1];
  const heads = new Int32Array(shuffled.length);
  for (let index = 0; index < shuffled.length; index++) heads[starts[rank(shuffled[index])]++] = shuffled[index];
  return { heads, next };
}

/**
 * Assigns whole groups to parts so that each part holds its share of every stratum, and returns each row's part.
 * A group goes where it adds least to the sum, over parts and strata, of held² / (share x the stratum's size).
 */
export function assignGroups(grouped: GroupedRows, shares: readonly number[], random: Random): Int16Array {
  const { strata, strataCount } = grouped;
  const { heads, next } = chainGroups(grouped, random);
  const stratumSizes = new Int32Array(strataCount);
  for (let index = 0; index < grouped.rows.length; index++) stratumSizes[strata[grouped.rows[index]]]++;

  const parts = new Int16Array(strata.length).fill(NO_PART);
  const held = new Int32Array(shares.length * strataCount);
  const partSizes = new Int32Array(shares.length);
  const inGroup = new Int32Array(strataCount);
  const present = new Int32Array(strataCount);
  for (let group = 0; group < heads.length; group++) {
    const head = heads[group];
    let presentCount = 0;
    for (let row = head; row !== -1; row = next[row]) {
      if (inGroup[strata[row]]++ === 0) present[presentCount++] = strata[row];
    }
    let best = 0;
    let bestCost = Infinity;
    for (let part = 0; part < shares.length; part++) {
      let cost = 0;
      for (let index = 0; index < presentCount; index++) {
        const stratum = present[index];
        cost +=
          (inGroup[stratum] * (2 * held[part * strataCount + stratum] + inGroup[stratum])) / stratumSizes[stratum];
      }
      cost /= shares[part];
      if (cost < bestCost || (cost === bestCost && partSizes[part] / shares[part] < partSizes[best] / shares[best])) {
        best = part;
        bestCost = cost;
      }
    }
    for (let row = head; row !== -1; row = next[row]) {
      parts[row] = best;
      held[best * strataCount + strata[row]]++;
      partSizes[best]++;
      inGroup[strata[row]] = 0;
    }
  }
  return parts;
}
