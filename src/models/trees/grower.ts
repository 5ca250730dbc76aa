import type { TrainingSet } from '../../features/matrix.js';
import { scoped } from '../../kernels/arena.js';
import type { TreeModel } from '../../predict/scoring/trees.js';
import type { Random } from '../../support/random.js';
import { BestSplit, type SplitRules } from './best-split.js';
import { ColumnSearch } from './column-search.js';
import { FullSearch } from './full-search.js';
import { type Node, NodeRows } from './node-rows.js';
import type { GrowthOptions } from './options.js';
import type { Sample, TreeTargets } from './sample.js';
import { type SortedColumns, sortedColumns } from './sorted-columns.js';
import { findBins } from './thresholds.js';

export interface GrowerOptions extends GrowthOptions {
  readonly entropy: boolean;
  readonly columnsPerNode: number;
  /** Count each tree equally in the importances, whatever it gained. */
  readonly equalTrees: boolean;
  /** Also find the leaves of the rows that a tree's sample leaves out. */
  readonly placesEveryRow: boolean;
}

/** Gives a leaf its values, through `add`. */
export type LeafRule = (leaf: Node, rows: NodeRows, add: (output: number, value: number) => void) => void;

/** Grows CART trees (Breiman et al., 1984) on one training set, and gathers them into a model. */
export class Grower {
  private readonly sorted: SortedColumns;
  private readonly rules: SplitRules;
  private readonly columnSearch: ColumnSearch;
  private readonly gainOfRank = new Map<number, number>();
  private readonly roots: number[] = [];
  /** Per node, -1 for a leaf. */
  private readonly ranks: number[] = [];
  private readonly thresholds: number[] = [];
  private readonly links: number[] = [];
  private readonly leafStarts = [0];
  private readonly leafOutputs: number[] = [];
  private readonly leafValues: number[] = [];

  constructor(
    training: TrainingSet,
    private readonly options: GrowerOptions,
  ) {
    const { entropy, minInstancesPerNode, minInfoGain, maxBins } = options;
    this.sorted = sortedColumns(training.matrix);
    const bins = maxBins === 'none' ? null : findBins(this.sorted, training.weights, maxBins);
    this.rules = { entropy, minInstancesPerNode, minInfoGain, bins };
    this.columnSearch = new ColumnSearch(this.sorted, options.columnsPerNode);
  }

  /** Adds a tree, and returns where the rows ended up. */
  grow(sample: Sample, targets: TreeTargets, random: Random, leafRule: LeafRule): NodeRows {
    const rows = new NodeRows(this.sorted, sample, targets, this.options.placesEveryRow);
    scoped(() => this.addTree(rows, random, leafRule));
    return rows;
  }

  private addTree(rows: NodeRows, random: Random, leafRule: LeafRule): void {
    const { sorted } = this;
    const { maxDepth, minInfoGain, equalTrees, columnsPerNode } = this.options;
    const best = new BestSplit(sorted, rows, this.rules);
    // Both searches find the same splits. The full one is quicker, but cannot draw columns, and takes more memory.
    const full = columnsPerNode >= sorted.columns && FullSearch.fits(sorted) ? new FullSearch(sorted, rows) : null;
    const splits: { rank: number; gain: number }[] = [];
    const addValue = (output: number, value: number): void => {
      this.leafOutputs.push(output);
      this.leafValues.push(value);
    };
    this.roots.push(this.ranks.length);
    // Trees on text run thousands deep: too deep to recurse. Only a right child needs a link from its parent.
    const waiting = [{ node: rows.root, depth: 0, linkedFrom: -1 }];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const { node, depth, linkedFrom } = next;
      const index = this.ranks.length;
      if (linkedFrom >= 0) this.links[linkedFrom] = index;
      const searched = depth !== maxDepth && best.begin(node);
      if (searched && full) full.search(node, best);
      else if (searched) this.columnSearch.search(rows, node, best, random, minInfoGain === 'none');
      if (searched && best.rank >= 0) {
        const [left, right] = rows.split(node, best.rank, best.threshold);
        if (depth + 1 !== maxDepth) full?.divide(node, right);
        waiting.push({ node: right, depth: depth + 1, linkedFrom: index });
        waiting.push({ node: left, depth: depth + 1, linkedFrom: -1 });
        splits.push({ rank: best.rank, gain: best.gain });
        this.addNode(best.rank, best.threshold, 0);
      } else {
        this.addNode(-1, 0, this.leafStarts.length - 1);
        if (node.weight > 0) leafRule(node, rows, addValue);
        this.leafStarts.push(this.leafValues.length);
      }
    }

    const unit = (equalTrees && splits.reduce((sum, { gain }) => sum + gain, 0)) || 1;
    for (const { rank, gain } of splits) this.gainOfRank.set(rank, (this.gainOfRank.get(rank) ?? 0) + gain / unit);
  }

  model(sums: TreeModel['sums'], base: readonly number[]): TreeModel {
    const used = Int32Array.from(this.gainOfRank.keys()).sort();
    const slots = new Int32Array(this.sorted.columnOfRank.length);
    used.forEach((rank, slot) => {
      slots[rank] = slot;
    });
    const gains = Float64Array.from(used, (rank) => this.gainOfRank.get(rank) ?? 0);
    const totalGain = gains.reduce((sum, gain) => sum + gain, 0) || 1;
    return {
      kind: 'trees',
      probabilistic: true,
      sums,
      base,
      columns: used.map((rank) => this.sorted.columnOfRank[rank]),
      importances: Float32Array.from(gains, (gain) => gain / totalGain),
      roots: new Int32Array(this.roots),
      tests: new Int32Array(this.ranks).map((rank) => (rank < 0 ? -1 : slots[rank])),
      thresholds: new Float32Array(this.thresholds),
      links: new Int32Array(this.links),
      leafStarts: new Int32Array(this.leafStarts),
      leafOutputs: new Int32Array(this.leafOutputs),
      leafValues: new Float32Array(this.leafValues),
    };
  }

  private addNode(rank: number, threshold: number, link: number): void {
    this.ranks.push(rank);
    this.thresholds.push(threshold);
    this.links.push(link);
  }
}
