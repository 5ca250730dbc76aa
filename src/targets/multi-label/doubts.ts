// Several labels a row. Whether a label applies follows a sigmoid of its margin and of how common it is. One that
// applies is left out at one rate, and one that does not is put in at another.

import { marksAbsence } from '../../predict/decisions/absent-classes.js';
import { bounded } from '../../predict/decisions/calibration.js';
import type { Listed } from '../../predict/decisions/label-lists.js';
import { sigmoid } from '../../predict/decisions/predictions.js';
import { largestBy } from '../../support/arrays.js';
import { fittedPlaces, LEAST_GAIN, type Likelihood, maximise, observeRarity } from '../common/likelihood.js';
import type { Doubt, Doubts } from '../common/target.js';

const [SLOPE, SHIFT, SHARE, LEFT_OUT, PUT_IN] = [0, 1, 2, 3, 4];

interface Evidence extends Listed {
  /** Each scored row's labels. */
  readonly sets: readonly (readonly number[])[];
  /** The log-odds of each label's share of the rows. */
  readonly shares: Float64Array;
}

/** The chance that the label listed at `at` applies. */
const chanceAt = ({ margins, lists, shares }: Evidence, at: number, parameters: Float64Array): number =>
  sigmoid(parameters[SLOPE] * bounded(margins[at]) + parameters[SHIFT] + parameters[SHARE] * shares[lists.labels[at]]);

function likelihoodOf(evidence: Evidence, places: readonly number[]): Likelihood {
  const { margins, lists, sets, shares } = evidence;
  const gradient = new Float64Array(PUT_IN + 1);
  return (parameters, observe) => {
    const [leftOut, putIn] = [sigmoid(parameters[LEFT_OUT]), sigmoid(parameters[PUT_IN])];
    let unlisted = 0;
    for (const place of places) {
      unlisted += shares.length - (lists.starts[place + 1] - lists.starts[place]);
      for (let at = lists.starts[place]; at < lists.starts[place + 1]; at++) {
        if (marksAbsence(margins[at])) continue;
        const applies = chanceAt(evidence, at, parameters);
        const marked = applies * (1 - leftOut) + (1 - applies) * putIn;
        const pull = sets[place].includes(lists.labels[at]) ? 1 / marked : -1 / (1 - marked);
        gradient[SHIFT] = pull * (1 - leftOut - putIn) * applies * (1 - applies);
        gradient[SLOPE] = gradient[SHIFT] * bounded(margins[at]);
        gradient[SHARE] = gradient[SHIFT] * shares[lists.labels[at]];
        gradient[LEFT_OUT] = -pull * applies * leftOut * (1 - leftOut);
        gradient[PUT_IN] = pull * (1 - applies) * putIn * (1 - putIn);
        observe(-Math.log(Math.abs(pull)), gradient, 1);
      }
    }
    // A label whose margin was too low to keep is taken not to apply.
    observe(Math.log1p(-putIn), gradient.fill(0).fill(-putIn, PUT_IN), unlisted);
    observeRarity(parameters, LEFT_OUT, observe);
    observeRarity(parameters, PUT_IN, observe);
  };
}

function doubtRow(evidence: Evidence, place: number, parameters: Float64Array): Doubt[] {
  const { margins, lists, sets } = evidence;
  const [leftOut, putIn] = [sigmoid(parameters[LEFT_OUT]), sigmoid(parameters[PUT_IN])];
  const pairs: { label: number; odds: number }[] = [];
  for (let at = lists.starts[place]; at < lists.starts[place + 1]; at++) {
    if (marksAbsence(margins[at])) continue;
    const [label, applies] = [lists.labels[at], chanceAt(evidence, at, parameters)];
    const isMarked = sets[place].includes(label);
    const odds = isMarked
      ? ((1 - applies) * putIn) / (applies * (1 - leftOut))
      : (applies * leftOut) / ((1 - applies) * (1 - putIn));
    // A vague label, such as "neutral", fits as one that applies nearly everywhere and is often left out. So a change
    // is likelier than not only where the model's own margin backs it.
    const isBacked = isMarked ? margins[at] < 0 : margins[at] > 0;
    pairs.push({ label, odds: isBacked ? odds : odds / (1 + odds) });
  }
  if (pairs.length === 0) return [];
  const first = largestBy(pairs, ({ odds }) => odds);
  const suggested = new Set(sets[place]);
  for (const pair of pairs)
    if ((pair === first || pair.odds > 1) && !suggested.delete(pair.label)) suggested.add(pair.label);
  // The chance that any of hundreds of labels is wrong is high for nearly every row, so only the likeliest one counts.
  return [{ place, odds: first.odds, suggested: [...suggested].sort((a, b) => a - b) }];
}

export function doubtLabelSets(listed: Listed, sets: Evidence['sets'], labelCount: number): Doubts {
  const sizes = new Float64Array(labelCount);
  for (const set of sets) for (const label of set) sizes[label]++;
  const shares = sizes.map((size) => Math.log((size + 0.5) / (sets.length - size + 0.5)));
  const evidence = { ...listed, sets, shares };
  const places = [...sets.keys()];
  const fitted = fittedPlaces(places, listed.margins.length / sets.length);
  const start = Float64Array.of(1, 0, 0, -3, -3 - Math.log(labelCount));
  const { parameters, value } = maximise(likelihoodOf(evidence, fitted), start);
  const unmarked = shares.reduce((sum, share) => sum + Math.log(sigmoid(-share)), 0);
  const blind = fitted.reduce(
    (sum, place) => sets[place].reduce((own, label) => own + shares[label], sum + unmarked),
    0,
  );
  const isInformed = value - blind > LEAST_GAIN;
  return { rows: places.flatMap((place) => doubtRow(evidence, place, isInformed ? parameters : start)), isInformed };
}
