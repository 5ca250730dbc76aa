import { addressOf, allocate, inArena, scoped } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import type { SparseMatrix } from '../predict/features/matrix.js';
import type { SideReader } from '../predict/features/side-columns.js';
import type { Vocabulary } from '../predict/features/weighting.js';
import { endsGroup, termFrequency } from '../predict/features/weighting.js';
import type { CountBlock } from './counts.js';
import type { FeatureOptions } from './options.js';
import { forEachChunk } from './staging.js';

/** Past this many entries, room for the dropped terms would take much of the arena, so the kept ones are counted first. */
const MANY_ENTRIES = 2 ** 27;

const NORMS = ['none', 'l1', 'l2'];

function sizeOfRows(rowStarts: Int32Array, rows: Int32Array): { total: number; longest: number } {
  const size = { total: 0, longest: 0 };
  for (let index = 0; index < rows.length; index++) {
    const length = rowStarts[rows[index] + 1] - rowStarts[rows[index]];
    size.total += length;
    size.longest = Math.max(size.longest, length);
  }
  return size;
}

function droppedEntries({ rowStarts, terms }: CountBlock, columnOf: Int32Array, rows: Int32Array): number {
  let dropped = 0;
  for (const row of rows) {
    for (let at = rowStarts[row], end = rowStarts[row + 1]; at < end; at++) dropped += columnOf[terms[at]] >>> 31;
  }
  return dropped;
}

/** A column and a value for each row and side column. */
function sidePairs(side: readonly SideReader[], rows: Int32Array, firstSideColumn: number): Int32Array {
  const columns = allocate(Int32Array, 2 * side.length * rows.length);
  const values = new Float32Array(columns.buffer, columns.byteOffset, columns.length);
  for (let at = 0; at < columns.length / 2; at++) {
    const [feature, value] = side[at % side.length](rows[Math.floor(at / side.length)]);
    columns[2 * at] = firstSideColumn + feature;
    values[2 * at + 1] = value;
  }
  return columns;
}

/** The term frequency for each count. */
function frequencyTable(blocks: readonly CountBlock[], options: FeatureOptions): Float32Array {
  const frequencies = allocate(Float32Array, 1 + Math.max(0, ...blocks.map((block) => block.highestCount)));
  for (let count = 1; count < frequencies.length; count++) frequencies[count] = termFrequency(count, options);
  return frequencies;
}

/** The features of some rows, ascending, in the arena. */
export function weightRows(
  blocks: readonly CountBlock[],
  side: readonly SideReader[],
  rows: Int32Array,
  vocabulary: Vocabulary,
  options: FeatureOptions,
): SparseMatrix {
  const sizes = blocks.map(({ rowStarts }) => sizeOfRows(rowStarts, rows));
  const longestRow = sizes.reduce((sum, { longest }) => sum + longest, side.length);
  let capacity = sizes.reduce((sum, { total }) => sum + total, side.length * rows.length);
  if (capacity > MANY_ENTRIES) {
    for (const [index, block] of blocks.entries()) capacity -= droppedEntries(block, vocabulary.columnOf[index], rows);
  }
  const matrix: SparseMatrix = {
    rows: rows.length,
    columns: vocabulary.columns,
    rowStarts: allocate(Int32Array, rows.length + 1).fill(0),
    indices: allocate(Int32Array, capacity),
    values: allocate(Float32Array, capacity),
    sharedColumns: vocabulary.sharedColumns,
    sharedEnds: allocate(Int32Array, rows.length),
  };
  scoped(() => {
    const toStage = blocks.map((block, index) => ({
      block,
      weighting: [addressOf(vocabulary.columnOf[index]), Number(endsGroup(blocks, index))] as const,
    }));
    const termFrequencies = frequencyTable(blocks, options);
    const idf = vocabulary.idf && inArena(vocabulary.idf);
    const pairs = allocate(Int32Array, 2 * longestRow);
    forEachChunk(toStage, rows, (staged, from) => {
      kernels.weightRows({
        ...{ ...matrix, ...staged, blockCount: blocks.length, termFrequencies, idf, pairs },
        side: sidePairs(side, staged.rows, vocabulary.firstSideColumn),
        sideCount: side.length,
        norm: NORMS.indexOf(options.norm),
        hasZeros: side.length > 0 || options.idf === 'spark',
        rowStarts: matrix.rowStarts.subarray(from),
        sharedEnds: matrix.sharedEnds.subarray(from),
      });
    });
  });
  const size = matrix.rowStarts[rows.length];
  return { ...matrix, indices: matrix.indices.subarray(0, size), values: matrix.values.subarray(0, size) };
}
