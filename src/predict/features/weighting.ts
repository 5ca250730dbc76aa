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
  if (weighting === 'binary') return 1;
  return sublinearTf ? 1 + Math.log(count) : count;
}

/** Words and characters are normalised apart: whether this block is the last of its kind. */
export function endsGroup(blocks: readonly TermCounts[], index: number): boolean {
  return index === blocks.length - 1 || isCharacters(blocks[index].plan) !== isCharacters(blocks[index + 1].plan);
}

function normalise(values: number[], from: number, norm: TermOptions['norm']): void {
  let length = 0;
  for (let at = from; at < values.length; at++) length += norm === 'l1' ? values[at] : values[at] * values[at];
  if (norm === 'none' || length === 0) return;
  const scale = Math.fround(1 / (norm === 'l2' ? Math.sqrt(length) : length));
  for (let at = from; at < values.length; at++) values[at] = Math.fround(values[at] * scale);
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
  const matrix = {
    rowStarts: new Int32Array(rows + 1),
    sharedEnds: new Int32Array(rows),
    indices: new Int32Array(capacity),
    values: new Float32Array(capacity),
  };
  let size = 0;
  for (let row = 0; row < rows; row++) {
    const columns: number[] = [];
    const values: number[] = [];
    let groupStart = 0;
    blocks.forEach(({ rowStarts, terms, counts }, index) => {
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
        const column = columnOf[index][terms[at]];
        if (column < 0) continue;
        columns.push(column);
        values.push(Math.fround(Math.fround(termFrequency(counts[at], options)) * (idf?.[column] ?? 1)));
      }
      if (!endsGroup(blocks, index)) return;
      normalise(values, groupStart, options.norm);
      groupStart = values.length;
    });
    for (const read of side) {
      const [feature, value] = read(row);
      columns.push(firstSideColumn + feature);
      values.push(Math.fround(value));
    }
    const write = (at: number): void => {
      if (values[at] === 0) return;
      matrix.indices[size] = columns[at];
      matrix.values[size++] = values[at];
    };
    for (let at = 0; at < columns.length; at++) if (columns[at] < sharedColumns) write(at);
    matrix.sharedEnds[row] = size;
    for (let at = columns.length - 1; at >= 0; at--) if (columns[at] >= sharedColumns) write(at);
    matrix.rowStarts[row + 1] = size;
  }
  return {
    ...matrix,
    rows,
    columns: vocabulary.columns,
    sharedColumns,
    indices: matrix.indices.subarray(0, size),
    values: matrix.values.subarray(0, size),
  };
}
