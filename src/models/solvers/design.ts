import type { LinearProblem, LinearSolution } from './problem.js';

/**
 * A problem cut down to the rows that cost something and the columns that they use, already scaled.
 * A penalised intercept is its last column.
 *
 * A point holds weight k of column j at j * outputs + k, and then the free intercepts.
 */
export interface Design {
  readonly rows: number;
  readonly columns: number;
  readonly rowStarts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float32Array;
  readonly targets: Int32Array;
  readonly costs: Float64Array;
  readonly totalCost: number;
  /** Where each of the problem's columns went, or -1. */
  readonly columnOf: Int32Array;
  /** A problem's column weighs this many times the column that it went to. */
  readonly shares: Float32Array;
}

export interface Convergence {
  readonly iterations: number;
  readonly converged: boolean;
}

/** Values this close are equal but for float32 rounding. */
const SAME_VALUE = 1e-6;

/**
 * Columns that occur in one row only merge into one, whose value is their length: under an L2 penalty their weights
 * are in proportion to their values. Under L1 that holds for equal values, so only a row's largest merge, and they
 * share their weight evenly where the optimum would leave the choice open.
 */
export function compact(problem: LinearProblem): Design {
  const { matrix, columnScale } = problem;
  const { kept, uses, entries } = survey(problem);
  const constant = problem.intercept === 'penalised';
  const columnOf = new Int32Array(matrix.columns).fill(-1);
  const shares = new Float32Array(matrix.columns).fill(1);
  let columns = 0;
  for (let column = 0; column < matrix.columns; column++) if (uses[column] > 1) columnOf[column] = columns++;

  const rowStarts = new Int32Array(kept.length + 1);
  const indices = new Int32Array(entries + (constant ? kept.length : 0));
  const values = new Float32Array(indices.length);
  let size = 0;
  const append = (column: number, value: number): void => {
    indices[size] = column;
    values[size++] = value;
  };
  const lone: number[] = [];
  kept.forEach((row, position) => {
    let largest = 0;
    lone.length = 0;
    for (let entry = matrix.rowStarts[row]; entry < matrix.rowStarts[row + 1]; entry++) {
      const column = matrix.indices[entry];
      const value = columnScale ? matrix.values[entry] * columnScale[column] : matrix.values[entry];
      if (value === 0) continue;
      if (uses[column] > 1) append(columnOf[column], value);
      else {
        lone.push(column);
        shares[column] = value;
        largest = Math.max(largest, Math.abs(value));
      }
    }
    if (lone.length > 0) {
      const least = problem.l1 > 0 ? largest * (1 - SAME_VALUE) : 0;
      const merged = columns++;
      let squares = 0;
      for (const column of lone) if (Math.abs(shares[column]) >= least) squares += shares[column] ** 2;
      const length = Math.sqrt(squares);
      append(merged, length);
      for (const column of lone) {
        const merges = Math.abs(shares[column]) >= least;
        columnOf[column] = merges ? merged : columns++;
        if (!merges) append(columnOf[column], shares[column]);
        shares[column] = merges ? shares[column] / length : 1;
      }
    }
    if (constant) append(0, 1);
    rowStarts[position + 1] = size;
  });
  if (constant) {
    for (let row = 1; row <= kept.length; row++) indices[rowStarts[row] - 1] = columns;
    columns++;
  }

  const costs = Float64Array.from(kept, (row) => problem.costs[row]);
  return {
    rows: kept.length,
    columns,
    rowStarts,
    indices: indices.subarray(0, size),
    values: values.subarray(0, size),
    targets: Int32Array.from(kept, (row) => problem.targets[row]),
    costs,
    totalCost: costs.reduce((sum, cost) => sum + cost, 0),
    columnOf,
    shares,
  };
}

function survey({ matrix, costs, columnScale }: LinearProblem): { kept: number[]; uses: Int32Array; entries: number } {
  const { rowStarts, indices, values } = matrix;
  const kept: number[] = [];
  const uses = new Int32Array(matrix.columns);
  let entries = 0;
  for (let row = 0; row < matrix.rows; row++) {
    if (!(costs[row] > 0)) continue;
    kept.push(row);
    entries += rowStarts[row + 1] - rowStarts[row];
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      if (values[entry] !== 0) uses[indices[entry]]++;
    }
  }
  if (columnScale) for (let column = 0; column < uses.length; column++) if (columnScale[column] === 0) uses[column] = 0;
  return { kept, uses, entries };
}

/** Stands in for the share of a class with no rows, whose best intercept is minus infinity. */
const EMPTY_CLASS_SHARE = 1e-9;

/** `start` in the design's columns; without one, zero weights and the intercepts that suit them. */
export function startingPoint(problem: LinearProblem, design: Design, start?: LinearSolution): Float64Array {
  const { outputs, loss, intercept } = problem;
  const { columns, columnOf, shares } = design;
  const point = new Float64Array((columns + 1) * outputs);
  if (design.rows === 0) return point;
  if (start) {
    start.weights.forEach((weights, output) => {
      for (let column = 0; column < columnOf.length; column++) {
        if (columnOf[column] >= 0) point[columnOf[column] * outputs + output] += shares[column] * weights[column];
      }
    });
    if (intercept !== 'none') point.set(start.intercepts, interceptsAt(problem, design));
  } else if (intercept === 'free' && (loss === 'logistic' || loss === 'softmax')) {
    const classCosts = new Float64Array(Math.max(outputs, 2));
    for (let row = 0; row < design.rows; row++) classCosts[design.targets[row]] += design.costs[row];
    const logs = classCosts.map((cost) => Math.log(Math.max(cost / design.totalCost, EMPTY_CLASS_SHARE)));
    point.set(loss === 'softmax' ? logs : [logs[1] - logs[0]], columns * outputs);
  }
  return point;
}

/** A point in the problem's own columns. */
export function expand(
  problem: LinearProblem,
  design: Design,
  point: Float64Array,
): Pick<LinearSolution, 'weights' | 'intercepts'> {
  const { outputs } = problem;
  const { columnOf, shares } = design;
  const weights = Array.from({ length: outputs }, (_, output) => {
    const vector = new Float32Array(columnOf.length);
    for (let column = 0; column < columnOf.length; column++) {
      if (columnOf[column] >= 0) vector[column] = shares[column] * point[columnOf[column] * outputs + output];
    }
    return vector;
  });
  const first = interceptsAt(problem, design);
  const intercepts = [...point.subarray(first, first + outputs)];
  const mean = problem.loss === 'softmax' ? intercepts.reduce((sum, value) => sum + value, 0) / outputs : 0;
  return { weights, intercepts: intercepts.map((value) => value - mean) };
}

function interceptsAt({ intercept, outputs }: LinearProblem, { columns }: Design): number {
  return (intercept === 'penalised' ? columns - 1 : columns) * outputs;
}

/** The fall in the objective that is too small to go on for. Its floor ends a descent towards zero. */
export function negligible({ tol }: LinearProblem, { totalCost }: Design, objective: number): number {
  return Math.max(tol * objective, 1e-14 * objective, 1e-12 * totalCost);
}
