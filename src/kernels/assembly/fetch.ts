// Rows in random order each wait on main memory in turn. WebAssembly has no prefetch, so a batch of rows is read
// ahead in loops so short that the processor waits for many at once. The batch is the row numbers from `first` to `end`.
import { entryOffset } from './rows';

export const FETCHED_ROWS: usize = 32;
/** So few rows are likely to be in the cache already. */
export const CACHED_ROWS: usize = 16384;
const CACHE_LINE: usize = 64;

/** What is read goes here, or the compiler would drop the reading. */
const sink = memory.data(4, 4);

export function fetchRecords(first: usize, end: usize, records: usize, size: usize): void {
  let sum = 0;
  for (let at = first; at < end; at += 4) {
    const record = records + <usize>load<i32>(at) * size;
    for (let offset: usize = 0; offset < size; offset += CACHE_LINE) sum += load<i32>(record + offset);
    sum += load<i32>(record + size - 4);
  }
  store<i32>(sink, sum);
}

export function fetchEntries(
  first: usize,
  end: usize,
  starts: usize,
  ends: usize,
  indices: usize,
  values: usize,
): void {
  fetchRecords(first, end, starts, 4);
  fetchRecords(first, end, ends, 4);
  let sum = 0;
  // Line by line across the rows, with no branch on a row's length. The processor fetches the rest of a long row itself.
  for (let offset: usize = 0; offset < 8 * CACHE_LINE; offset += CACHE_LINE) {
    for (let at = first; at < end; at += 4) {
      const row = <usize>load<i32>(at);
      const entry = min(entryOffset(starts, row) + offset, entryOffset(ends, row));
      sum += load<i32>(indices + entry) + load<i32>(values + entry);
    }
  }
  store<i32>(sink, sum);
}
