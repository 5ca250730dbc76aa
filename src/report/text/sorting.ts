export type SortKey = string | number | null;

const collator = new Intl.Collator('en', { numeric: true });

/** The order of a sorted table, in the browser and on the server. Items with null come last either way. */
export function sortedByKey<T>(items: readonly T[], keyOf: (item: T) => SortKey, descending: boolean): T[] {
  const sign = descending ? -1 : 1;
  const keyed = items.map((item) => ({ item, key: keyOf(item) }));
  keyed.sort(({ key: a }, { key: b }) => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return sign * (typeof a === 'number' && typeof b === 'number' ? a - b : collator.compare(`${a}`, `${b}`));
  });
  return keyed.map(({ item }) => item);
}
