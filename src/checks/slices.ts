// A model's score on groups of rows, and which gaps are more than chance. docs/checks.md gives the method.

import type { SliceGroup, Slicing } from '../analysis/run/slices.js';
import { direction, isBetter } from '../metrics/direction.js';
import { rightRows, scoreRows, subsetOf } from '../metrics/evaluate.js';
import { influencesOf, unitsOf } from '../metrics/influence.js';
import { Jackknife } from '../metrics/intervals.js';
import { holm, SIGNIFICANCE } from '../metrics/significance.js';
import { stratifiedTest } from '../metrics/stratified-test.js';
import type { Metric, ScoredRows } from '../metrics/types.js';
import { type Predictions, pickPredictions } from '../predict/decisions/predictions.js';
import { frequencies, largestBy, total } from '../support/arrays.js';
import { lazy } from '../support/lazy.js';
import { randomStream } from '../support/random.js';
import type { Target } from '../targets/common/target.js';
import type { Division } from './divisions.js';

/** Better finalists are a second family of tests, which must add little to the chance of a false finding. */
const RIVAL_LEVEL = 0.01;
/** A smaller group is not tested, and so does not raise the bar for the others. */
const FEWEST_ROWS = 5;
/** `expected` is a mean over draws of about this many rows in all. */
const DRAWN_ROWS = 2000;
const MOST_DRAWS = 20;

export interface SlicedRows {
  readonly scored: ScoredRows<Target>;
  readonly predictions: Predictions;
  readonly metric: Metric;
  readonly classes: readonly string[];
  /** See `Jackknife`. */
  readonly inflation?: number;
  /** Other finalists' predictions for the same rows. */
  readonly rivals?: ReadonlyMap<string, Predictions>;
}

/** A row's label, numbered from 0. Rare sets of labels are pooled by their size and their rarest member. */
function strataOf({ labels, target }: ScoredRows<Target>): Int32Array {
  if (target.isExclusive) return unitsOf({ labels, target, units: labels }).of;
  const sizes = frequencies(labels);
  const coarse = target.strata(
    labels,
    labels.map((_, row) => row),
  );
  const keys = labels.map((label, row) =>
    (sizes.get(label) as number) >= FEWEST_ROWS
      ? label
      : -1 - 4 * (coarse[row] + 1) - Math.min(3, target.classesIn(label).length),
  );
  return unitsOf({ labels, target, units: keys }).of;
}

/** Compares any of the rows with the rest. Null where the metric does not apply. */
export function sliceJudge({ scored, predictions, metric, classes }: SlicedRows) {
  const { labels, target } = scored;
  const influences = labels.length > 0 && influencesOf(scored, unitsOf({ labels, target }), predictions, metric);
  if (!influences) return null;
  const [strata, units] = [strataOf(scored), unitsOf(scored)];
  const losses = influences.byUnit.map((influence) => -direction(metric) * influence);
  const mistakes = new Float64Array(rightRows(scored, predictions)).map((right) => 1 - right);
  const members: number[][] = [];
  strata.forEach((stratum, place) => {
    if (!members[stratum]?.push(place)) members[stratum] = [place];
  });
  const rates = members.map((own) => total(own.map((place) => mistakes[place])) / own.length);
  const usualRate = mistakes.reduce((sum, mistake) => sum + mistake) / mistakes.length;
  const regardless = lazy(() => stratifiedTest(mistakes, new Int32Array(strata.length), units));

  return {
    test: stratifiedTest(losses, strata, units),

    /** A macro average is lower on few rows or few classes, so a slice's score is best read beside this one. */
    expected(places: Int32Array): number | null {
      const isInside = new Uint8Array(strata.length);
      for (const place of places) isInside[place] = 1;
      const others = members.map((own) => own.filter((place) => !isInside[place]));
      const hasMatch = (place: number): boolean => others[strata[place]].length > 0;
      if (2 * places.filter(hasMatch).length < places.length) return null;
      const random = randomStream(0, 'expected');
      const match = (place: number): number =>
        others[strata[place]][Math.floor(random() * others[strata[place]].length)] ?? place;
      const scores = Array.from({ length: Math.min(MOST_DRAWS, Math.ceil(DRAWN_ROWS / places.length)) }, () => {
        const drawn = places.map(match);
        return scoreRows(subsetOf(scored, drawn), pickPredictions(predictions, drawn), metric) ?? [];
      }).flat();
      return scores.length > 0 ? total(scores) / scores.length : null;
    },

    /** The class that most explains the rows' mistakes, if their classes explain at least half of the excess. */
    hardClass(places: Int32Array, level: number): string | undefined {
      const owed = new Float64Array(target.count);
      let [excess, explained] = [0, 0];
      for (const place of places) {
        excess += mistakes[place] - usualRate;
        explained += rates[strata[place]] - usualRate;
        for (const label of target.classesIn(labels[place])) owed[label] += rates[strata[place]] - usualRate;
      }
      if (excess <= 0 || explained < excess / 2 || regardless()(places).pValue >= level) return undefined;
      return classes[largestBy([...owed.keys()], (label) => owed[label])];
    },
  };
}

/** The same predictions, for some of the rows. */
export function someRows(all: SlicedRows, places: Int32Array): SlicedRows {
  const rivals = Array.from(all.rivals ?? [], ([trial, own]) => [trial, pickPredictions(own, places)] as const);
  const predictions = pickPredictions(all.predictions, places);
  return { ...all, scored: subsetOf(all.scored, places), predictions, rivals: new Map(rivals) };
}

/** The group's own score, and the rival with the surest lead on it. */
function scoreGroup({ scored, predictions, metric, inflation, rivals = new Map() }: SlicedRows) {
  const jackknife = new Jackknife(scored, metric, inflation);
  const score = jackknife.score(predictions);
  const leads = [...rivals].flatMap(([trial, own]: [string, Predictions]) => {
    const theirs = scoreRows(scored, own, metric);
    const lead = isBetter(metric, theirs, score) && jackknife.difference(own, predictions);
    return lead ? { trial, score: theirs as number, pValue: lead.pValue } : [];
  });
  return { score, interval: jackknife.interval(predictions), lead: leads.sort((a, b) => a.pValue - b.pValue).at(0) };
}

/** Each division of the rows, in order. None where the metric does not apply. */
export function scoreSlices(all: SlicedRows, divisions: readonly Division[]): Slicing[] {
  const { metric } = all;
  const usual = sliceJudge(all);
  if (!usual) return [];
  const found = divisions.map(({ groups, units }) => {
    const whole = units ? { ...all, scored: { ...all.scored, units } } : all;
    // A group is compared with the rows of the division's other groups, which may be just a sample.
    const positions = new Int32Array(all.scored.labels.length).fill(-1);
    for (const { places } of groups) for (const place of places) positions[place] = 0;
    const covered = positions.map((_, place) => place).filter((place) => positions[place] === 0);
    for (let at = 0; at < covered.length; at++) positions[covered[at]] = at;
    const judge = whole === all && covered.length === positions.length ? usual : sliceJudge(someRows(whole, covered));
    return groups.map(({ value, places }) => {
      const own = new Int32Array(places).map((place) => positions[place]);
      const test = own.length >= FEWEST_ROWS && own.length < covered.length ? judge?.test(own) : undefined;
      return { value, own, judge, test, ...scoreGroup(someRows(whole, new Int32Array(places))) };
    });
  });

  const tests = found.flat().flatMap(({ test }) => test ?? []);
  const pValues = new Map(holm(tests.map(({ pValue }) => pValue)).map((pValue, at) => [tests[at], pValue]));
  const describe = ({ value, own, judge, test, score, interval, lead }: (typeof found)[0][0]): SliceGroup => {
    const expected = judge?.expected(own) ?? null;
    const isWorse = (test?.excess ?? 0) > 0;
    // The ranks must not say one thing and the scores another.
    const agrees = score === null || expected === null || isBetter(metric, expected, score) === isWorse;
    const isReal = test && agrees && (pValues.get(test) as number) < SIGNIFICANCE;
    const verdict = !isReal ? 'unclear' : isWorse ? 'worse' : 'better';
    const hardClass = test && verdict !== 'worse' && judge?.hardClass(own, SIGNIFICANCE / tests.length);
    // Only a lead counts, which is one side of the test.
    const isBeaten = test && lead && (lead.pValue / 2) * tests.length * (all.rivals?.size ?? 1) < RIVAL_LEVEL;
    return {
      ...{ value, rows: own.length, score, interval, expected, verdict },
      ...(hardClass && { hardClass }),
      ...(isBeaten && { betterTrial: { trial: lead.trial, score: lead.score } }),
    };
  };
  return divisions.map(({ by, isBuiltIn }, at) => ({
    by,
    ...(isBuiltIn && { isBuiltIn }),
    groups: found[at].map(describe),
  }));
}
