import type { Sample, TreeTargets } from './sample.js';
import { positionOf, type SortedColumns } from './sorted-columns.js';

/** Finding an entry through its row costs about this many times as much as passing it in its column. */
const LOOK_UP_COST = 64;

/** The rows of a node, and their sums. */
export interface Node {
  /** A left child keeps its parent's group, so that a split touches only the rows that go right. */
  readonly group: number;
  /** Its range of `order`. */
  readonly start: number;
  readonly end: number;
  /** How many entries its rows have, and how many those before it in `order` have. */
  readonly entries: number;
  readonly firstEntry: number;
  readonly copies: number;
  readonly weight: number;
  /** Per output, the sum of weight * target. */
  readonly totals: Float64Array;
}

/** Which node each row is in, while one tree grows. */
export class NodeRows {
  /** The sample's rows, node by node. */
  readonly order: Int32Array;
  /** Each row's group. With `placesEveryRow`, rows outside the sample follow the splits too, as ~group. */
  readonly groups: Int32Array;
  /** Each row's weight * target. */
  readonly amounts: Float64Array;
  readonly heaviest: number;
  readonly root: Node;
  private readonly places: Int32Array;
  private groupCount = 0;

  constructor(
    private readonly sorted: SortedColumns,
    readonly sample: Sample,
    readonly targets: TreeTargets,
    private readonly placesEveryRow: boolean,
  ) {
    const { weights } = sample;
    this.order = new Int32Array(sorted.rows);
    this.places = new Int32Array(sorted.rows);
    this.groups = new Int32Array(sorted.rows).fill(~0);
    this.amounts = weights.slice();
    this.heaviest = 0;
    let size = 0;
    for (let row = 0; row < sorted.rows; row++) {
      if (weights[row] === 0) continue;
      if (targets.values) this.amounts[row] *= targets.values[row];
      this.heaviest = Math.max(this.heaviest, weights[row]);
      this.groups[row] = 0;
      this.places[row] = size;
      this.order[size++] = row;
    }
    this.root = this.describe(0, 0, size, 0);
  }

  /** The children: rows at or below the threshold, and rows above it. */
  split(node: Node, rank: number, threshold: number): [Node, Node] {
    const { groups } = this;
    const { columnStarts, rowIndices, values } = this.sorted;
    const group = ++this.groupCount;
    let middle = node.end;
    if (!this.placesEveryRow && LOOK_UP_COST * (node.end - node.start) < columnStarts[rank + 1] - columnStarts[rank]) {
      for (const at of this.positionsAbove(node, rank, threshold)) this.move(rowIndices[at], --middle, group);
    } else {
      for (let at = columnStarts[rank + 1] - 1; at >= columnStarts[rank] && values[at] > threshold; at--) {
        const row = rowIndices[at];
        if (groups[row] === ~node.group) groups[row] = ~group;
        if (groups[row] === node.group) this.move(row, --middle, group);
      }
    }
    const moved = this.describe(group, middle, node.end, 0);
    const right = { ...moved, firstEntry: node.firstEntry + node.entries - moved.entries };
    // Subtracting is quicker, unless it would leave mostly rounding error.
    if (right.weight >= node.weight / 2) return [this.describe(node.group, node.start, middle, node.firstEntry), right];
    const left = {
      group: node.group,
      start: node.start,
      end: middle,
      entries: node.entries - right.entries,
      firstEntry: node.firstEntry,
      copies: node.copies - right.copies,
      weight: node.weight - right.weight,
      totals: node.totals.map((total, output) => {
        const rest = total - right.totals[output];
        return Math.abs(rest) > 1e-10 * Math.abs(total) ? rest : 0;
      }),
    };
    return [left, right];
  }

  /** The node's entries in a column that exceed a threshold, from the top down. */
  private positionsAbove(node: Node, rank: number, threshold: number): number[] {
    const found: number[] = [];
    for (let place = node.start; place < node.end; place++) {
      const position = positionOf(this.sorted, this.order[place], rank);
      if (position >= 0 && this.sorted.values[position] > threshold) found.push(position);
    }
    return found.sort((a, b) => b - a);
  }

  private move(row: number, place: number, group: number): void {
    const { order, places } = this;
    const displaced = order[place];
    order[places[row]] = displaced;
    places[displaced] = places[row];
    order[place] = row;
    places[row] = place;
    this.groups[row] = group;
  }

  private describe(group: number, start: number, end: number, firstEntry: number): Node {
    const { order, amounts, sample } = this;
    const { rowStarts } = this.sorted;
    const { outputs, slots } = this.targets;
    const totals = new Float64Array(outputs);
    let [entries, copies, weight] = [0, 0, 0];
    for (let place = start; place < end; place++) {
      const row = order[place];
      entries += rowStarts[row + 1] - rowStarts[row];
      copies += sample.copies[row];
      weight += sample.weights[row];
      totals[slots[row]] += amounts[row];
    }
    return { group, start, end, entries, firstEntry, copies, weight, totals };
  }
}
