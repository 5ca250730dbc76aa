import { countOf, stringAt } from '../support/strings.js';
import type { Dataset } from './dataset.js';

export const TEST_PREFIX = 'test:';

/** Each row's id. If a test file repeats any id of the training file, as row numbers do, all of its ids get a prefix. */
export function rowIds({ ids, testFileStart }: Pick<Dataset, 'ids' | 'testFileStart'>): string[] {
  const all = Array.from({ length: countOf(ids) }, (_, row) => stringAt(ids, row).trim());
  const trained = new Set(testFileStart < all.length ? all.slice(0, testFileStart) : []);
  const doOverlap = all.slice(testFileStart).some((id) => trained.has(id));
  return doOverlap ? all.map((id, row) => (row < testFileStart ? id : TEST_PREFIX + id)) : all;
}

/** An id that two rows have, if there is one. */
export function repeatedId(ids: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return ids.find((id) => seen.size === seen.add(id).size);
}
