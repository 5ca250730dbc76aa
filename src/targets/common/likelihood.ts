// Maximum likelihood for a handful of parameters (Berndt, Hall, Hall and Hausman 1974).

import { sigmoid } from '../../predict/decisions/predictions.js';

/** Takes one observation's log-likelihood and gradient, and how many times it counts. */
export type Observe = (logLikelihood: number, gradient: Float64Array, times: number) => void;
export type Likelihood = (parameters: Float64Array, observe: Observe) => void;

const MAX_STEPS = 60;
const MAX_HALVINGS = 12;
/** In log-likelihood. A smaller gain is far within chance. */
const TOLERANCE = 0.01;
/** Scores that gain less than this over the labels' own shares say nothing of the labels. */
export const LEAST_GAIN = 10;
/** So few parameters need no more scores than this. */
const FITTED_SCORES = 150_000;
const LEAST_FITTED_ROWS = 1000;

/** An even sample of the places, where each has `width` scores. */
export function fittedPlaces(places: readonly number[], width: number): readonly number[] {
  const count = Math.max(LEAST_FITTED_ROWS, Math.floor(FITTED_SCORES / width));
  if (places.length <= count) return places;
  return Array.from({ length: count }, (_, at) => places[Math.floor((at * places.length) / count)]);
}

/** A weak prior for the rate whose log-odds are parameter `at`: it is small, and is not 0. */
export function observeRarity(parameters: Float64Array, at: number, observe: Observe): void {
  const rate = sigmoid(parameters[at]);
  const slope = (value: number): Float64Array => parameters.map((_, index) => (index === at ? value : 0));
  observe(Math.log(rate), slope(1 - rate), 0.2);
  observe(Math.log1p(-rate), slope(-rate), 20);
}

/** Gauss-Jordan elimination, in place. Each row ends with its right-hand side. Positive definite, so no pivoting. */
function solve(system: Float64Array[]): number[] {
  system.forEach((pivot, at) => {
    for (const row of system) {
      const factor = row === pivot ? 0 : row[at] / pivot[at];
      for (let column = at; column < row.length; column++) row[column] -= factor * pivot[column];
    }
  });
  return system.map((row, at) => row[system.length] / row[at]);
}

function measure(likelihood: Likelihood, parameters: Float64Array): { value: number; step: number[] } {
  const size = parameters.length;
  const system = Array.from(parameters, () => new Float64Array(size + 1));
  let value = 0;
  likelihood(parameters, (logLikelihood, gradient, times) => {
    value += times * logLikelihood;
    for (let at = 0; at < size; at++) {
      const [row, slope] = [system[at], times * gradient[at]];
      for (let other = 0; other < size; other++) row[other] += slope * gradient[other];
      row[size] += slope;
    }
  });
  // Two trials may have the very same scores.
  for (let at = 0; at < size; at++) system[at][at] = system[at][at] * (1 + 1e-4) + 1e-6;
  return { value, step: solve(system) };
}

export function maximise(likelihood: Likelihood, start: Float64Array): { parameters: Float64Array; value: number } {
  let best = { parameters: start, ...measure(likelihood, start) };
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const last = best;
    for (let halvings = 0; halvings < MAX_HALVINGS && best === last; halvings++) {
      const parameters = last.parameters.map((value, at) => value + last.step[at] / 2 ** halvings);
      const next = { parameters, ...measure(likelihood, parameters) };
      if (next.value > last.value) best = next;
    }
    if (best.value - last.value < TOLERANCE) break;
  }
  return best;
}
