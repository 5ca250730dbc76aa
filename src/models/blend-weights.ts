// Multinomial logistic regression with one weight per input, which all classes share:
// score(row, class) = sum over inputs of weight * input(row, class), plus an intercept per class.

export interface BlendProblem {
  /** Each holds a number per row and class. */
  readonly inputs: readonly Float64Array[];
  readonly labels: Int32Array;
  readonly classCount: number;
  readonly fitIntercepts: boolean;
  /** The summed loss gains half the squared distance of the weights from this, and of the intercepts from 0. */
  readonly priorWeight: number;
}

interface Curvature {
  readonly loss: number;
  readonly gradient: Float64Array;
  readonly hessian: Float64Array[];
}

const MAX_STEPS = 60;
const TOLERANCE = 1e-7;

/** `point` holds the weights, then the intercepts. Only the Hessian's lower triangle is filled. */
function measure(
  { inputs, labels, classCount, fitIntercepts, priorWeight }: BlendProblem,
  point: Float64Array,
): Curvature {
  const count = inputs.length;
  const gradient = point.map((value, index) => value - (index < count ? priorWeight : 0));
  let loss = gradient.reduce((sum, distance) => sum + distance ** 2 / 2, 0);
  const hessian = Array.from(point, (_, row) => point.map((_, column) => Number(row === column)));
  const scores = new Float64Array(classCount);
  const mean = new Float64Array(point.length);
  for (let row = 0; row < labels.length; row++) {
    const start = row * classCount;
    let top = -Infinity;
    for (let label = 0; label < classCount; label++) {
      let score = fitIntercepts ? point[count + label] : 0;
      for (let i = 0; i < count; i++) score += point[i] * inputs[i][start + label];
      scores[label] = score;
      top = Math.max(top, score);
    }
    loss += top - scores[labels[row]];
    let total = 0;
    for (let label = 0; label < classCount; label++) {
      scores[label] = Math.exp(scores[label] - top);
      total += scores[label];
    }
    loss += Math.log(total);

    // A row adds the mean of its inputs under the probabilities to the gradient, and their covariance to the Hessian.
    mean.fill(0);
    for (let label = 0; label < classCount; label++) {
      const probability = scores[label] / total;
      for (let i = 0; i < count; i++) {
        const weighted = probability * inputs[i][start + label];
        mean[i] += weighted;
        for (let j = 0; j <= i; j++) hessian[i][j] += weighted * inputs[j][start + label];
        if (fitIntercepts) hessian[count + label][i] += weighted;
      }
      if (fitIntercepts) {
        mean[count + label] = probability;
        hessian[count + label][count + label] += probability;
      }
    }
    for (let i = 0; i < point.length; i++) {
      gradient[i] += mean[i] - (i < count ? inputs[i][start + labels[row]] : Number(i - count === labels[row]));
      for (let j = 0; j <= i; j++) hessian[i][j] -= mean[i] * mean[j];
    }
  }
  return { loss, gradient, hessian };
}

/** Solves hessian * step = gradient by Cholesky's method, which overwrites the Hessian. */
function newtonStep({ gradient, hessian: factor }: Curvature): Float64Array {
  const step = gradient.slice();
  for (let i = 0; i < step.length; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = factor[i][j];
      for (let k = 0; k < j; k++) rest -= factor[i][k] * factor[j][k];
      factor[i][j] = i === j ? Math.sqrt(rest) : rest / factor[j][j];
      if (j < i) step[i] -= factor[i][j] * step[j];
    }
    step[i] /= factor[i][i];
  }
  for (let i = step.length - 1; i >= 0; i--) {
    for (let j = i + 1; j < step.length; j++) step[i] -= factor[j][i] * step[j];
    step[i] /= factor[i][i];
  }
  return step;
}

/** Newton's method. A step that does not lower the loss is halved. */
export function fitBlend(problem: BlendProblem): { weights: number[]; intercepts: number[] } {
  const count = problem.inputs.length;
  let point = new Float64Array(count + (problem.fitIntercepts ? problem.classCount : 0)).fill(
    problem.priorWeight,
    0,
    count,
  );
  let here = measure(problem, point);
  let step = newtonStep(here);
  for (let tried = 0; tried < MAX_STEPS; tried++) {
    const promised = step.reduce((sum, size, index) => sum + size * here.gradient[index], 0);
    if (!(promised > TOLERANCE * (1 + here.loss))) break;
    const next = point.map((value, index) => value - step[index]);
    const there = measure(problem, next);
    if (there.loss < here.loss) [point, here, step] = [next, there, newtonStep(there)];
    else step = step.map((size) => size / 2);
  }
  const intercepts = Array.from({ length: problem.classCount }, (_, label) => point[count + label] ?? 0);
  return { weights: [...point.subarray(0, count)], intercepts };
}
