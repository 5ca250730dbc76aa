import type { SparseMatrix } from '../features/matrix.js';

/** JSON values and typed arrays only: it is stored in model files as it is. */
export interface TreeModel {
  readonly kind: 'trees';
  readonly probabilistic: true;
  /** What the leaves add up to: class proportions, the margins themselves, or each class's log-odds against the rest. */
  readonly sums: 'proportions' | 'margins' | 'logOdds';
  /** Where each sum starts. */
  readonly base: readonly number[];
  /** The matrix columns that the trees test, and each one's share of the fall in impurity. */
  readonly columns: Int32Array;
  readonly importances: Float32Array;
  /** Each tree's first node. */
  readonly roots: Int32Array;
  /** Per node: an index into `columns`, or -1 for a leaf. */
  readonly tests: Int32Array;
  /** A row goes on to the next node if its value is at most the threshold, and otherwise to the link. */
  readonly thresholds: Float32Array;
  /** A split's right child, or a leaf's number. */
  readonly links: Int32Array;
  /** Leaf i adds leafValues[e] to sum leafOutputs[e], for e in leafStarts[i] .. leafStarts[i + 1]. */
  readonly leafStarts: Int32Array;
  readonly leafOutputs: Int32Array;
  readonly leafValues: Float32Array;
}

/** Stands in for a proportion of 0, so that margins are finite. */
const MIN_PROPORTION = 1e-15;

/** The margins of every row, row by row. */
export function scoreTrees(model: TreeModel, matrix: SparseMatrix): Float32Array {
  const { rowStarts, indices, values } = matrix;
  const outputs = model.base.length === 2 ? 1 : model.base.length;
  const margins = new Float32Array(matrix.rows * outputs);
  // One row is spread out at a time. Columns that no tree tests share the last slot.
  const slots = new Int32Array(matrix.columns).fill(model.columns.length);
  model.columns.forEach((column, slot) => {
    slots[column] = slot;
  });
  const tested = new Float32Array(model.columns.length + 1);
  const sums = new Float64Array(model.base.length);
  for (let row = 0; row < matrix.rows; row++) {
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) tested[slots[indices[entry]]] = values[entry];
    sums.set(model.base);
    addLeaves(model, tested, sums);
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) tested[slots[indices[entry]]] = 0;

    for (let output = 0; output < sums.length; output++) sums[output] = marginOf(model, sums[output]);
    if (sums.length === 2) margins[row] = sums[1] - sums[0];
    else margins.set(sums, row * outputs);
  }
  return margins;
}

function addLeaves(model: TreeModel, tested: Float32Array, sums: Float64Array): void {
  const { roots, tests, thresholds, links, leafStarts, leafOutputs, leafValues } = model;
  for (let tree = 0; tree < roots.length; tree++) {
    let node = roots[tree];
    while (tests[node] >= 0) node = tested[tests[node]] <= thresholds[node] ? node + 1 : links[node];
    const leaf = links[node];
    for (let entry = leafStarts[leaf]; entry < leafStarts[leaf + 1]; entry++) {
      sums[leafOutputs[entry]] += leafValues[entry];
    }
  }
}

function marginOf({ sums, roots }: TreeModel, sum: number): number {
  if (sums === 'margins') return sum;
  if (sums === 'proportions') return Math.log(Math.max(sum / roots.length, MIN_PROPORTION));
  return Math.min(sum, 0) - Math.log1p(Math.exp(-Math.abs(sum)));
}
