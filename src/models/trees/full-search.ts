import { allocate, freeBytes, inArena, scoped, zeros } from '../../kernels/arena.js';
import { kernels } from '../../kernels/kernels.js';
import type { BestSplit } from './best-split.js';
import type { Node, NodeRows } from './node-rows.js';
import { rankAt, type SortedColumns } from './sorted-columns.js';

/** The flags of a mark: see kernels/assembly/trees.ts. */
const NEW_COLUMN = 1 << 31;
const NEW_VALUE = 1 << 30;

/**
 * Searches every column at every node of one tree. A node owns a range of the sorted entries and divides it between
 * its children, as in SPRINT (Shafer et al., 1996), so nothing is sorted twice and memory is read in order. A kernel
 * passes over the columns that cannot win, and BestSplit judges the few that are left.
 */
export class FullSearch {
  private readonly marks: Int32Array;
  private readonly positions: Int32Array;
  private readonly goesRight: Uint8Array;
  private readonly slots: Int32Array;
  private readonly amounts: Float64Array;
  private readonly weights: Float64Array;
  private readonly copies: Int32Array;
  private readonly means: Float64Array;
  private readonly rightTotals: Float64Array;

  /** Whether the arena has room: 16 bytes an entry and 25 a row, and a megabyte for the rest. */
  static fits({ values, rows }: SortedColumns): boolean {
    return 16 * values.length + 25 * rows + 2 ** 20 < freeBytes();
  }

  constructor(
    private readonly sorted: SortedColumns,
    private readonly rows: NodeRows,
  ) {
    const { root, sample, targets } = rows;
    this.marks = allocate(Int32Array, root.entries + 4);
    this.positions = allocate(Int32Array, root.entries);
    this.goesRight = zeros(Uint8Array, sorted.rows);
    this.slots = inArena(targets.slots);
    this.amounts = inArena(rows.amounts);
    this.weights = inArena(sample.weights);
    this.copies = inArena(sample.copies);
    this.means = allocate(Float64Array, targets.outputs);
    this.rightTotals = zeros(Float64Array, targets.outputs);
    listEntries(sorted, rows.groups, this.marks, this.positions);
  }

  search(node: Node, best: BestSplit): void {
    const { sorted, marks, positions, slots, amounts, weights, copies, means, rightTotals } = this;
    const end = node.firstEntry + node.entries;
    means.set(best.means);
    for (let first = node.firstEntry, rank = 0; first < end; ) {
      // biome-ignore format: a line for each kind of argument
      first = kernels.nextContender({
        first, end, marks, slots, amounts, weights, copies,
        outputs: means.length, means, rightTotals, meansSquared: best.meansSquared, weight: node.weight,
        fewestRows: best.fewestRows, fewestCopies: best.rules.minInstancesPerNode, bar: best.varianceBar(),
      });
      if (first === end) return;
      rank = rankAt(sorted, positions[first], rank);
      let next = first + 1;
      while (next < end && !(marks[next] & NEW_COLUMN)) next++;
      best.consider(rank, positions, first, next);
      first = next;
    }
  }

  /** Hands a node's entries on to its children, of which one is `right`. */
  divide(node: Node, right: Node): void {
    const { marks, positions, goesRight } = this;
    const { order } = this.rows;
    const [first, end] = [node.firstEntry, node.firstEntry + node.entries];
    for (let place = right.start; place < right.end; place++) goesRight[order[place]] = 1;
    scoped(() => {
      const spareMarks = allocate(Int32Array, right.entries + 1);
      const sparePositions = allocate(Int32Array, right.entries + 1);
      kernels.divideEntries({ first, end, marks, positions, goesRight, spareMarks, sparePositions });
    });
    for (let place = right.start; place < right.end; place++) goesRight[order[place]] = 0;
  }
}

/** Lists the root's entries: those of the rows in the sample. */
function listEntries(sorted: SortedColumns, groups: Int32Array, marks: Int32Array, positions: Int32Array): void {
  const { columnStarts, rowIndices, values } = sorted;
  let count = 0;
  for (let rank = 0; rank + 1 < columnStarts.length; rank++) {
    let flags = NEW_COLUMN;
    let previous = 0;
    for (let position = columnStarts[rank], end = columnStarts[rank + 1]; position < end; position++) {
      const row = rowIndices[position];
      if (groups[row] < 0) continue;
      marks[count] = row | flags | (values[position] > previous ? NEW_VALUE : 0);
      positions[count++] = position;
      previous = values[position];
      flags = 0;
    }
  }
}
