// One label a row. The true class follows a softmax of the trials' weighted margins, and at some rate the given label
// is another class at random. Fitting the weights and the rate together keeps slips from flattening the probabilities.

import { marksAbsence } from '../../predict/decisions/absent-classes.js';
import { bounded } from '../../predict/decisions/calibration.js';
import { type Predictions, sigmoid } from '../../predict/decisions/predictions.js';
import { fittedPlaces, LEAST_GAIN, type Likelihood, maximise, observeRarity } from '../common/likelihood.js';
import type { Doubts } from '../common/target.js';

const FIRST_RATE_LOG_ODDS = -3;

/** One row's evidence at a time: for each class, each trial's margin and then the log of the class's share. */
class Evidence {
  readonly width: number;
  readonly values: Float64Array;
  readonly chances: Float64Array;
  readonly logShares: Float64Array;

  constructor(
    private readonly trials: readonly Predictions[],
    labels: Int32Array,
    private readonly classCount: number,
  ) {
    this.width = trials.length + 1;
    this.values = new Float64Array(classCount * this.width);
    this.chances = new Float64Array(classCount);
    const sizes = new Float64Array(classCount);
    for (const label of labels) sizes[label]++;
    this.logShares = sizes.map((size) => Math.log(Math.max(size, 1) / labels.length));
  }

  /** No training row of this row's fold had the class. */
  isAbsent(place: number, label: number): boolean {
    return marksAbsence(this.trials[0].margins[this.classCount === 2 ? place : place * this.classCount + label]);
  }

  /** Fills `values`, and `chances` with each class's probability of being the true one. */
  read(place: number, weights: Float64Array): void {
    const { trials, classCount, width, values, chances } = this;
    let top = -Infinity;
    for (let label = 0; label < classCount; label++) {
      let sum = 0;
      for (let at = 0; at < width; at++) {
        const margins = trials[at]?.margins;
        if (!margins) values[label * width + at] = this.logShares[label];
        else if (classCount === 2) values[label * width + at] = label * bounded(margins[place]);
        else values[label * width + at] = bounded(margins[place * classCount + label]);
        sum += weights[at] * values[label * width + at];
      }
      chances[label] = this.isAbsent(place, label) ? -Infinity : sum;
      top = Math.max(top, chances[label]);
    }
    let total = 0;
    for (let label = 0; label < classCount; label++) {
      chances[label] = Math.exp(chances[label] - top);
      total += chances[label];
    }
    for (let label = 0; label < classCount; label++) chances[label] /= total;
  }

  /** Weights that put the trials on one scale, by how far a row's margins usually spread. */
  firstWeights(places: readonly number[]): number[] {
    const spreads = this.trials.map(() => 0);
    const none = new Float64Array(this.width);
    for (const place of places) {
      this.read(place, none);
      for (let at = 0; at < spreads.length; at++) {
        const own = this.values.filter(
          (_, index) => index % this.width === at && this.chances[(index - at) / this.width] > 0,
        );
        spreads[at] += (Math.max(...own) - Math.min(...own)) / places.length;
      }
    }
    return [...spreads.map((spread) => (spread > 0 ? 3 / spread / spreads.length : 0)), 0];
  }
}

function likelihoodOf(evidence: Evidence, labels: Int32Array, places: readonly number[]): Likelihood {
  const { width, values, chances } = evidence;
  const others = chances.length - 1;
  const gradient = new Float64Array(width + 1);
  return (parameters, observe) => {
    const rate = sigmoid(parameters[width]);
    const slip = rate / others;
    for (const place of places) {
      evidence.read(place, parameters);
      const own = chances[labels[place]];
      const chance = (1 - rate - slip) * own + slip;
      for (let at = 0; at < width; at++) {
        let expected = 0;
        for (let label = 0; label <= others; label++) expected += chances[label] * values[label * width + at];
        gradient[at] = (1 - slip / chance) * (values[labels[place] * width + at] - expected);
      }
      gradient[width] = (((1 - own) / others - own) * rate * (1 - rate)) / chance;
      observe(Math.log(chance), gradient, 1);
    }
    observeRarity(parameters, width, observe);
  };
}

/** `labels` are those of the rows that every trial scored. */
export function doubtClasses(trials: readonly Predictions[], labels: Int32Array, classCount: number): Doubts {
  const evidence = new Evidence(trials, labels, classCount);
  const places = [...labels.keys()].filter((place) => !evidence.isAbsent(place, labels[place]));
  const fitted = fittedPlaces(places, classCount / trials.length);
  const start = Float64Array.of(...evidence.firstWeights(fittedPlaces(places, Infinity)), FIRST_RATE_LOG_ODDS);
  const { parameters, value } = maximise(likelihoodOf(evidence, labels, fitted), start);
  const blind = fitted.reduce((sum, place) => sum + evidence.logShares[labels[place]], 0);
  const isInformed = value - blind > LEAST_GAIN;
  // Weights that were fitted to chance could turn the models' own order around.
  const weights = isInformed ? parameters : start;
  const rate = sigmoid(weights[evidence.width]);
  const { chances } = evidence;
  const rows = places.map((place) => {
    evidence.read(place, weights);
    const given = labels[place];
    let [rival, rest] = [given === 0 ? 1 : 0, 0];
    for (let label = 0; label < classCount; label++) {
      if (label === given) continue;
      rest += chances[label];
      if (chances[label] > chances[rival]) rival = label;
    }
    return { place, odds: (rate * rest) / (classCount - 1) / ((1 - rate) * chances[given]), suggested: [rival] };
  });
  return { rows, isInformed };
}
