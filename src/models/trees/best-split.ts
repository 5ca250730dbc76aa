import type { Node, NodeRows } from './node-rows.js';
import type { SortedColumns } from './sorted-columns.js';
import { type Bins, midpoint } from './thresholds.js';

export interface SplitRules {
  readonly entropy: boolean;
  readonly minInstancesPerNode: number;
  readonly minInfoGain: number | 'none';
  readonly bins: Bins | null;
}

/** Gains that differ by less than this share are equal but for rounding. */
const TIE = 1e-9;

/** The best split of a node among the columns shown to it so far. Gains are falls in weight * impurity. */
export class BestSplit {
  /** -1 until a split is found. */
  rank = -1;
  threshold = 0;
  gain = 0;
  /** A column with fewer of the node's rows than this cannot do better. */
  fewestRows = 0;
  /** Nor, therefore, can a column from this rank on. */
  hopelessRank = 0;
  readonly means: Float64Array;
  meansSquared = 0;
  private node: Node;
  private toBeat = 0;
  /** The most that a row's target differs from the node's mean, squared. 0 in a pure node. */
  private spread = 0;
  /** A fall in variance is at least this share of the same split's fall in entropy. */
  private variancePerBit = 0;
  private readonly rightTotals: Float64Array;

  constructor(
    private readonly sorted: SortedColumns,
    private readonly rows: NodeRows,
    readonly rules: SplitRules,
  ) {
    this.node = rows.root;
    this.means = new Float64Array(rows.targets.outputs);
    this.rightTotals = new Float64Array(rows.targets.outputs);
  }

  /** Starts on a node. Returns whether it is worth searching. */
  begin(node: Node): boolean {
    const { minInstancesPerNode, minInfoGain } = this.rules;
    if (node.end - node.start < 2 || node.copies < 2 * minInstancesPerNode) return false;
    this.node = node;
    this.meansSquared = 0;
    for (let output = 0; output < this.means.length; output++) {
      this.means[output] = node.totals[output] / node.weight;
      this.meansSquared += this.means[output] ** 2;
    }
    this.spread = this.rows.targets.values ? this.valueSpread(this.rows.targets.values) : this.classSpread();
    if (this.spread === 0) return false;
    this.rank = -1;
    this.hopelessRank = this.sorted.columnOfRank.length;
    const anyGain = 1e-12 * Math.min(this.spread, 1);
    this.raiseBar(minInfoGain === 'none' ? 0 : node.weight * Math.max(minInfoGain * (1 - TIE), anyGain));
    return true;
  }

  /** Tries every threshold of a column. positions[first .. end] are the node's entries in it, in order. */
  consider(rank: number, positions: Int32Array, first: number, end: number): void {
    if (end === first || end - first < this.fewestRows) return;
    const { node, means, rightTotals, meansSquared } = this;
    const { rowIndices, values } = this.sorted;
    const { amounts, sample, targets } = this.rows;
    const { weights, copies } = sample;
    const { slots } = targets;
    const { entropy, minInstancesPerNode, bins } = this.rules;
    let toBeat = this.toBeat;
    let rightWeight = 0;
    let rightCopies = 0;
    // With R the right side's totals and p the node's means: |R|^2 and R . p.
    let squares = 0;
    let cross = 0;
    let at = end - 1;
    for (; at >= first; at--) {
      const row = rowIndices[positions[at]];
      const slot = slots[row];
      const amount = amounts[row];
      squares += amount * (2 * rightTotals[slot] + amount);
      cross += amount * means[slot];
      rightTotals[slot] += amount;
      rightWeight += weights[row];
      rightCopies += copies[row];
      if (node.copies - rightCopies < minInstancesPerNode) break;

      const leftWeight = node.weight - rightWeight;
      // The fall in variance is |R - rightWeight * p|^2 * weight / (rightWeight * leftWeight).
      const excess = Math.abs(squares - rightWeight * (2 * cross - rightWeight * meansSquared)) * node.weight;
      if (!entropy && excess < toBeat * rightWeight * leftWeight) continue;

      const value = values[positions[at]];
      let lower: number;
      if (bins) lower = at > first ? bins.ceilings[positions[at - 1]] : bins.zeroCeilings[rank];
      else lower = at > first ? values[positions[at - 1]] : 0;
      if (lower >= value || rightCopies < minInstancesPerNode || leftWeight <= 0) continue;
      const gain = entropy ? this.entropyGain(rightWeight, leftWeight) : excess / (rightWeight * leftWeight);
      if (gain < toBeat) continue;
      toBeat = gain * (1 - TIE);
      this.rank = rank;
      this.gain = gain;
      this.threshold = bins ? lower : midpoint(lower, value);
    }

    if (end - first > rightTotals.length) for (let slot = 0; slot < rightTotals.length; slot++) rightTotals[slot] = 0;
    else for (at = first; at < end; at++) rightTotals[slots[rowIndices[positions[at]]]] = 0;
    // A tie goes to the lower threshold, and to the earlier column.
    if (this.rank === rank) this.raiseBar(this.gain * (1 + TIE) + Number.MIN_VALUE);
  }

  /** A split that lowers the variance by less than this cannot do better. Entropy leaves room for its rounding. */
  varianceBar(): number {
    return this.rules.entropy ? (this.toBeat - TIE * this.node.weight) * this.variancePerBit : this.toBeat;
  }

  /** Sending weight w right gains at most w * spread * weight / (weight - w), which rules out the rarer columns. */
  private raiseBar(toBeat: number): void {
    const { weight } = this.node;
    const { columnStarts } = this.sorted;
    this.toBeat = toBeat;
    this.fewestRows = (toBeat * weight) / (this.spread * weight + toBeat) / this.rows.heaviest;
    let hopeful = 0;
    while (hopeful < this.hopelessRank && this.fewestRows > 1) {
      const rank = (hopeful + this.hopelessRank) >>> 1;
      if (columnStarts[rank + 1] - columnStarts[rank] < this.fewestRows) this.hopelessRank = rank;
      else hopeful = rank + 1;
    }
  }

  private entropyGain(rightWeight: number, leftWeight: number): number {
    const { means, rightTotals } = this;
    let gain = 0;
    for (let output = 0; output < means.length; output++) {
      const right = rightTotals[output];
      const left = this.node.totals[output] - right;
      if (means[output] === 0) continue;
      if (right > 0) gain += right * Math.log2(right / (rightWeight * means[output]));
      if (left > 0) gain += left * Math.log2(left / (leftWeight * means[output]));
    }
    return Math.max(gain, 0);
  }

  private classSpread(): number {
    let classes = 0;
    let rarest = 1;
    for (const share of this.means) {
      if (share === 0) continue;
      classes++;
      rarest = Math.min(rarest, share);
    }
    if (classes < 2) return 0;
    // Information gain is at most the chi-squared statistic, which divides each class's term by its share.
    this.variancePerBit = Math.LN2 * rarest * (classes === 2 ? 2 * (1 - rarest) : 1);
    return this.rules.entropy ? (1 / rarest - 1) / Math.LN2 : 1 - 2 * rarest + this.meansSquared;
  }

  private valueSpread(targets: Float64Array): number {
    const { order } = this.rows;
    const [mean] = this.means;
    let furthest = 0;
    for (let place = this.node.start; place < this.node.end; place++) {
      furthest = Math.max(furthest, Math.abs(targets[order[place]] - mean));
    }
    return furthest > 1e-7 * Math.abs(mean) ? furthest ** 2 : 0;
  }
}
