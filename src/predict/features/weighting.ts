// The plain form of weighting, which the kernel must match to the bit.
import type { TermOptions } from './block-plan.js';
import { isCharacters } from './block-plan.js';
import type { SparseMatrix } from './matrix.js';
import type { SideReader } from './side-columns.js';
import type { TermCounts } from './terms.js';

/**
 * The columns of one fit, from its training rows alone: shared terms from the commonest down, then the side columns,
 * then private terms. Ties go by first appearance, so other rows do not even affect the order of a sum.
 */
export interface Vocabulary {
  /** For each block, the column of each term, or -1. */
  readonly columnOf: readonly Int32Array[];
  readonly columns: number;
  readonly sharedColumns: number;
  readonly firstSideColumn: number;
  /** By column: what a term's frequency is multiplied by. null unless the weighting is tfidf. */
  readonly idf: Float32Array | null;
}

export function termFrequency(count: number, { weighting, sublinearTf }: TermOptions): number {
  if (count === 1 || weighting === 'binary') return 1;
  return sublinearTf ? 1 + Math.log(count) : count;
}

/** Words and characters are normalised apart: whether this block is the last of its kind. */
export function endsGroup(blocks: readonly TermCounts[], index: number): boolean {
  return index === blocks.length - 1 || isCharacters(blocks[index].plan) !== isCharacters(blocks[index + 1].plan);
}

function normalise(values: Float32Array, from: number, to: number, norm: TermOptions['norm']): void {
  const isSum = norm === 'l1';
  let length = 0;
  for (let at = from; at < to; at++) length += isSum ? values[at] : values[at] * values[at];
  if (norm === 'none' || length === 0) return;
  const scale = Math.fround(1 / (isSum ? length : Math.sqrt(length)));
  for (let at = from; at < to; at++) values[at] *= scale;
}

/** The features of the first `rows` rows. */
export function weightRowsPlainly(
  blocks: readonly TermCounts[],
  side: readonly SideReader[],
  rows: number,
  vocabulary: Vocabulary,
  options: TermOptions,
): SparseMatrix {
  const { columnOf, idf, sharedColumns, firstSideColumn } = vocabulary;
  const capacity = blocks.reduce((sum, { rowStarts }) => sum + rowStarts[rows], rows * side.length);
  const [rowStarts, sharedEnds] = [new Int32Array(rows + 1), new Int32Array(rows)];
  const [indices, values] = [new Int32Array(capacity), new Float32Array(capacity)];
  // One row's entries, in reading order.
  const [columns, own] = [new Int32Array(capacity), new Float32Array(capacity)];
  let size = 0;
  for (let row = 0; row < rows; row++) {
    let end = 0;
    for (let index = 0, groupStart = 0; index < blocks.length; index++) {
      const { rowStarts: starts, terms, counts } = blocks[index];
      for (let at = starts[row], last = starts[row + 1], known = columnOf[index]; at < last; at++) {
        columns[end] = known[terms[at]];
        own[end] = termFrequency(counts[at], options);
        if (columns[end] >= 0) end++;
      }
      if (!endsGroup(blocks, index)) continue;
      if (idf) for (let at = groupStart; at < end; at++) own[at] *= idf[columns[at]];
      normalise(own, groupStart, end, options.norm);
      groupStart = end;
    }
    for (const read of side) {
      const [feature, value] = read(row);
      columns[end] = firstSideColumn + feature;
      own[end++] = value;
    }
    for (let at = 0; at < end; at++) {
      if (columns[at] >= sharedColumns || own[at] === 0) continue;
      indices[size] = columns[at];
      values[size++] = own[at];
    }
    sharedEnds[row] = size;
    for (let at = end - 1; at >= 0; at--) {
      if (columns[at] < sharedColumns || own[at] === 0) continue;
      indices[size] = columns[at];
      values[size++] = own[at];
    }
    rowStarts[row + 1] = size;
  }
  const entries = { indices: indices.subarray(0, size), values: values.subarray(0, size) };
  return { rows, columns: vocabulary.columns, sharedColumns, rowStarts, sharedEnds, ...entries };
}
