// A cascade: the built-in model labels the rows that it is sure of, and passes the rest to an outside model.

import { bestFirst } from '../../metrics/direction.js';
import { scoreRows, subsetOf } from '../../metrics/evaluate.js';
import { Jackknife } from '../../metrics/intervals.js';
import type { Metric, ScoredRows } from '../../metrics/types.js';
import { concatPredictions, type Predictions, pickPredictions } from '../../predict/decisions/predictions.js';
import type { CompletedTrial } from '../run/summary.js';

const STEPS = 20;
const PARTS = 5;
/** Fewer rows cannot both choose a share and judge it. */
const MIN_ROWS = 50;

/** Both models' held-out predictions for some rows, with the built-in one's confidence in each. */
export interface Pairing {
  readonly rows: Required<ScoredRows>;
  readonly ours: Predictions;
  readonly theirs: Predictions;
  readonly confidence: Float64Array;
}

type IsPassed = (at: number) => boolean;

const placesOf = ({ rows }: Pairing): Int32Array => rows.labels.map((_, at) => at);
const SHARES = Array.from({ length: STEPS + 1 }, (_, step) => step / STEPS);

function mixer({ ours, theirs, confidence }: Pairing): (places: Int32Array, isPassed: IsPassed) => Predictions {
  const both = concatPredictions([ours, theirs]);
  return (places, isPassed) =>
    pickPredictions(
      both,
      places.map((at) => (isPassed(at) ? confidence.length + at : at)),
    );
}

export function cascadeCurve(pairing: Pairing, metric: Metric): NonNullable<CompletedTrial['cascade']> {
  const [places, mix] = [placesOf(pairing), mixer(pairing)];
  const ranks = new Int32Array(places.length);
  for (const [rank, at] of places.toSorted((a, b) => pairing.confidence[a] - pairing.confidence[b]).entries())
    ranks[at] = rank;
  return SHARES.map((share) => {
    const mixed = mix(places, (at) => ranks[at] < Math.round(share * places.length));
    return { share, score: scoreRows(pairing.rows, mixed, metric) as number };
  });
}

/** The least confidence that scores best at these places; of equals, the one that passes fewest rows. */
function bestThreshold(pairing: Pairing, places: Int32Array, metric: Metric): number {
  const { confidence } = pairing;
  const [rows, mix] = [subsetOf(pairing.rows, places), mixer(pairing)];
  const sorted = Float64Array.from(places, (at) => confidence[at]).sort();
  const tried = SHARES.map((share) => {
    // Rounded as a user will type it.
    const least = share === 0 ? 0 : Number((sorted[Math.round(share * sorted.length)] ?? 1).toFixed(4));
    const mixed = mix(places, (at) => confidence[at] < least);
    return { least, score: scoreRows(rows, mixed, metric) };
  });
  return tried.sort((a, b) => bestFirst(metric, a.score, b.score))[0].least;
}

/**
 * No row judges a threshold that it helped to choose. With `choosing`, those rows choose it. Without, each fifth of the
 * judged rows gets the threshold that the other four choose, and the one to use is that of them all.
 */
export function chooseCascade(
  judged: Pairing,
  choosing: Pairing | undefined,
  metric: Metric,
): Omit<NonNullable<CompletedTrial['cascadeChoice']>, 'builtIn' | 'metric'> | undefined {
  const { rows, ours, theirs, confidence } = judged;
  const places = placesOf(judged);
  const units = new Map([...new Set(rows.units)].map((unit, at) => [unit, at % PARTS]));
  if (units.size < PARTS || (choosing ?? judged).confidence.length < MIN_ROWS) return undefined;
  const partOf = (at: number): number => units.get(rows.units[at]) as number;
  const minConfidence = bestThreshold(choosing ?? judged, placesOf(choosing ?? judged), metric);
  const byPart = Array.from({ length: PARTS }, (_, part) => {
    const others = places.filter((at) => partOf(at) !== part);
    return choosing ? minConfidence : bestThreshold(judged, others, metric);
  });
  const isPassed: IsPassed = (at) => confidence[at] < byPart[partOf(at)];
  const mixed = mixer(judged)(places, isPassed);
  const jackknife = new Jackknife(rows, metric);
  const [versusBuiltIn, versusAlone] = [ours, theirs].map((alone) => jackknife.difference(mixed, alone));
  if (!versusBuiltIn || !versusAlone) return undefined;
  const share = places.filter(isPassed).length / places.length;
  const score = jackknife.score(mixed) as number;
  return { minConfidence, share, rows: places.length, score, versusBuiltIn, versusAlone };
}
