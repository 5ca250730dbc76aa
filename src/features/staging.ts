// Counts are shared by all threads, and a kernel can read only its own thread's arena. So they are copied in, a few
// rows at a time, which costs far less than the kernels save.
import { addressOf, scoped } from '../kernels/arena.js';
import type { CountBlock } from './counts.js';

/** Small enough to stay in the cache, and large enough that the code around the kernels runs seldom. */
const CHUNK_ENTRIES = 1 << 20;
const CHUNK_ROWS = 1 << 14;

export interface BlockToStage {
  readonly block: CountBlock;
  /** For weighting: the address of each term's column, and whether the terms up to here are scaled together. */
  readonly weighting?: readonly [columnOf: number, endsGroup: number];
}

/** Copies array[from .. to), and returns the address that element 0 would have. Addresses wrap at 32 bits. */
function stage(array: Int32Array | Uint16Array | Uint32Array, from: number, to: number): number {
  return addressOf(array.subarray(from, to)) - from * array.BYTES_PER_ELEMENT;
}

function chunkSize(blocks: readonly BlockToStage[], rows: Int32Array, from: number): number {
  let size = Math.min(CHUNK_ROWS, rows.length - from);
  for (; size > 1; size >>= 1) {
    let entries = 0;
    for (const { block } of blocks) entries += block.rowStarts[rows[from + size - 1] + 1] - block.rowStarts[rows[from]];
    if (entries <= CHUNK_ENTRIES) break;
  }
  return size;
}

/**
 * Calls `work` for rows[from .. to), chunk after chunk, with the arguments that the kernels of
 * src/kernels/assembly/terms.ts start with. `rows` must ascend.
 */
export function forEachChunk(
  blocks: readonly BlockToStage[],
  rows: Int32Array,
  work: (staged: { rows: Int32Array; rowCount: number; blocks: Uint32Array }, from: number) => void,
): void {
  for (let from = 0; from < rows.length; ) {
    const first = rows[from];
    const size = chunkSize(blocks, rows, from);
    const to = from + size;
    const end = rows[to - 1] + 1;
    scoped(() => {
      const fields = blocks.flatMap(({ block: { rowStarts, terms, counts }, weighting }) => [
        stage(rowStarts, first, end + 1),
        stage(terms, rowStarts[first], rowStarts[end]),
        weighting ? stage(counts, rowStarts[first], rowStarts[end]) : 0,
        Number(counts.BYTES_PER_ELEMENT === 4),
        ...(weighting ?? [0, 0]),
      ]);
      work({ rows: rows.subarray(from, to), rowCount: size, blocks: Uint32Array.from(fields) }, from);
    });
    from = to;
  }
}
