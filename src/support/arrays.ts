export const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** The first item with the largest key. */
export function largestBy<T>(items: readonly T[], key: (item: T) => number): T {
  return items.reduce((best, item) => (key(item) > key(best) ? item : best));
}

/** The groups are in order of first appearance. */
export function groupBy<T, Key>(items: readonly T[], keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** How often each value occurs, in order of first appearance. */
export function frequencies<T>(values: Iterable<T>): Map<T, number> {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

/** The first of the values that occur most often. */
export function commonest<T>(values: Iterable<T>): T | undefined {
  const counts = [...frequencies(values)];
  return counts.length > 0 ? largestBy(counts, ([, count]) => count)[0] : undefined;
}

/** Of rows that lie end to end, where row i runs from bounds[i] to bounds[i + 1]. */
export function longestRow(bounds: Int32Array | Uint32Array): number {
  let longest = 0;
  for (let row = 1; row < bounds.length; row++) longest = Math.max(longest, bounds[row] - bounds[row - 1]);
  return longest;
}

/** The `count` items with the highest scores, highest first. */
export function highest(items: Iterable<number>, scoreOf: (item: number) => number, count: number): number[] {
  const best: number[] = [];
  for (const item of items) {
    const score = scoreOf(item);
    if (best.length === count && score <= scoreOf(best[count - 1])) continue;
    best.splice(best.findLastIndex((other) => scoreOf(other) >= score) + 1, 0, item);
    if (best.length > count) best.pop();
  }
  return best;
}

export function joinArrays<T extends Int32Array | Uint16Array | Float32Array>(
  type: new (length: number) => T,
  parts: readonly T[],
): T {
  const joined = new type(parts.reduce((sum, part) => sum + part.length, 0));
  let start = 0;
  for (const part of parts) {
    joined.set(part, start);
    start += part.length;
  }
  return joined;
}
