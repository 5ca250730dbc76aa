import { allocate, cleared, inArena, scoped, zeros } from '../../kernels/arena.js';
import { kernels } from '../../kernels/kernels.js';
import type { DenseRows, SparseMatrix } from '../../predict/features/matrix.js';
import { randomStream, shuffle } from '../../support/random.js';
import type { StepSizes } from './dual-progress.js';
import type { LinearProblem } from './problem.js';

/** Passes cycle through this many random orders. A single order converges far more slowly. */
const ORDERS = 32;

function countUp(array: Int32Array): Int32Array {
  for (let index = 0; index < array.length; index++) array[index] = index;
  return array;
}

function scaled({ width, values }: DenseRows, scales: Float32Array): DenseRows {
  const own = allocate(Float32Array, values.length);
  for (let at = 0; at < own.length; at++) own[at] = values[at] * scales[at % width];
  return { width, values: own };
}

interface DenseArguments {
  readonly denseValues: Float32Array | null;
  readonly denseWidth: number;
}

/** The scaled rows that some dual problems share. It lives in the arena. */
export class DualRows {
  readonly matrix: SparseMatrix;
  readonly dense: DenseArguments;
  private readonly lengths: Float32Array;
  private readonly orders: Int32Array;
  private ordersDrawn = 0;
  private readonly seed: number;

  constructor({ matrix, columnScale, seed }: LinearProblem) {
    let { values, dense } = matrix;
    if (columnScale !== null) {
      dense &&= scaled(dense, columnScale.subarray(matrix.columns));
      values = allocate(Float32Array, values.length);
      for (let at = 0; at < values.length; at++) values[at] = matrix.values[at] * columnScale[matrix.indices[at]];
    }
    // Column selection leaves `sharedEnds` outside the arena, and each pass would copy it in.
    this.matrix = { ...matrix, values, sharedEnds: inArena(matrix.sharedEnds) };
    this.dense = { denseValues: dense ? inArena(dense.values) : null, denseWidth: dense?.width ?? 0 };
    this.seed = seed;
    this.lengths = allocate(Float32Array, 2 * matrix.rows);
    this.orders = allocate(Int32Array, ORDERS * matrix.rows);
    kernels.squaredLengths({ ...this.matrix, ...this.dense, out: this.lengths });
  }

  /** The arguments that every pass kernel starts with, to visit these rows. */
  visiting(order: Int32Array): SparseMatrix & DenseArguments & { order: Int32Array; lengths: Float32Array } {
    return { ...this.matrix, ...this.dense, rows: order.length, order, lengths: this.lengths };
  }

  /** All the rows, in an order that depends on the seed and the pass alone. */
  orderOf(pass: number): Int32Array {
    const { rows } = this.matrix;
    const orderAt = (index: number): Int32Array => this.orders.subarray(index * rows, (index + 1) * rows);
    for (; this.ordersDrawn <= pass % ORDERS; this.ordersDrawn++) {
      shuffle(countUp(orderAt(this.ordersDrawn)), randomStream(this.seed, 'pass', this.ordersDrawn));
    }
    return orderAt(pass % ORDERS);
  }

  /** Some rows, reordered in place `times` over. The order of two rows never depends on which others are there. */
  *reorderings(some: Int32Array, pass: number, times: number): Generator<Int32Array> {
    const isChosen = new Uint8Array(this.matrix.rows);
    for (let index = 0; index < some.length; index++) isChosen[some[index]] = 1;
    for (let time = 1; time <= times; time++) {
      const order = this.orderOf(pass + time);
      for (let index = 0, size = 0; size < some.length; index++) {
        some[size] = order[index];
        size += isChosen[order[index]];
      }
      yield some;
    }
  }

  /**
   * As a constant feature of 1 the intercept would tie all rows together and slow them, so it is a smaller feature,
   * whose penalty is centred anew after each pass (the method of multipliers).
   * Any rate reaches the same optimum: a high one slows the rows, and a low one the intercept.
   */
  stepSizesOf({ intercept, costs, l2 }: LinearProblem): StepSizes {
    const [totalCost, weightedLength, activeRows] = scoped(() => {
      const totals = allocate(Float64Array, 3);
      kernels.costTotals({ rows: costs.length, costs, lengths: this.lengths, out: totals });
      return totals.slice();
    });
    // Embeddings share a large mean, which can stand in for the intercept, and so slows it.
    const share = this.matrix.dense ? 0.2 : 0.02;
    const rate = intercept === 'none' ? 0 : Math.max(share * weightedLength, 50 * l2) / totalCost;
    return { interceptRate: intercept === 'free' ? rate : Math.min(rate, 1), activeRows };
  }

  /**
   * Fills in weight vectors, one for each of `width` lanes or null: shared columns from `lanes`, dense ones from
   * `denseWeights`, and private ones from their row's dual coefficient, which `coefficients` holds at the same width.
   */
  readWeights(
    vectors: readonly (Float32Array | null)[],
    lanes: Float32Array,
    denseWeights: Float32Array,
    coefficients: Float32Array,
    width: number,
  ): void {
    const { sharedColumns, columns } = this.matrix;
    const { denseWidth } = this.dense;
    const addresses = zeros(Uint32Array, width);
    vectors.forEach((vector, lane) => {
      if (!vector) return;
      cleared(vector.subarray(sharedColumns));
      vector.set(denseWeights.subarray(lane * denseWidth, (lane + 1) * denseWidth), columns);
      addresses[lane] = vector.byteOffset;
    });
    kernels.readShared({ vectors: addresses, width, columns: sharedColumns, weights: lanes });
    kernels.readPrivate({ ...this.matrix, vectors: addresses, width, coefficients });
  }
}
