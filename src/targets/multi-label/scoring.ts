// Scores for rows with several labels, as scikit-learn defines them.

import type { LabelSets } from '../../data/labels.js';
import { membersOf } from '../../data/labels.js';
import { areas, meanAreas } from '../../metrics/areas.js';
import { addOutcome, emptyTally, likelyOutcomes } from '../../metrics/tally.js';
import type { Areas, Outcome, Scoring, SparseConfusion } from '../../metrics/types.js';
import type { Listed } from '../../predict/decisions/label-lists.js';
import { givenTo, marginsByLabel } from '../../predict/decisions/label-lists.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { lazy } from '../../support/lazy.js';

function confusedLabels(outcomes: readonly Outcome[], count: number): SparseConfusion {
  const cells = new Map<number, number>();
  for (const { truth, ...own } of outcomes) {
    const given = Array.from(own.given);
    const wrong = given.find((label) => !truth.includes(label));
    if (wrong === undefined) continue;
    for (const missed of truth.filter((label) => !given.includes(label))) {
      cells.set(missed * count + wrong, (cells.get(missed * count + wrong) ?? 0) + 1);
    }
  }
  return Int32Array.from([...cells].flatMap(([cell, size]) => [Math.floor(cell / count), cell % count, size]));
}

function labelAreas(labels: Int32Array, predictions: Predictions, target: Scoring): Areas | null {
  const scoresOf = target.classScores(predictions);
  if (!scoresOf) return null;
  return meanAreas(
    membersOf(labels, target).flatMap((members, label) => {
      const isMember = new Int32Array(labels.length);
      for (const row of members) isMember[row] = 1;
      return areas(isMember, 1, scoresOf(label)) ?? [];
    }),
  );
}

export function setScoring(count: number, labelSets: LabelSets, testOnly: readonly number[]): Scoring {
  const scoring: Scoring = {
    kind: 'multiLabel',
    count,
    positive: null,
    isBinary: false,
    testOnly,
    isExclusive: false,
    classesIn: (set) => labelSets[set],
    outcomes(labels, predictions) {
      const { predicted, lists } = predictions as Listed;
      return Array.from(labels, (set, row) => ({
        truth: labelSets[set],
        given: givenTo(lists, row),
        top: predicted[row],
      }));
    },
    measure(labels, predictions) {
      const outcomes = scoring.outcomes(labels, predictions);
      const tally = emptyTally(count);
      for (const outcome of outcomes) addOutcome(tally, outcome, 1);
      return {
        tally,
        confusion: () => confusedLabels(outcomes, count),
        areas: lazy(() => labelAreas(labels, predictions, scoring)),
        logLoss: () => null,
      };
    },
    // Whole rows, so that the tally's counts come back exactly.
    unseenOutcomes: (tally, rows) => ({
      outcomes: likelyOutcomes(tally, (label) => tally.rows[label] > 0),
      rows: Math.round(rows),
    }),
    classScores(predictions) {
      const columns = marginsByLabel(predictions as Listed, count);
      return columns && ((label) => columns[label]);
    },
    // A label that only test rows have must not change a fold's score.
    mostErrors: (tally) => count - testOnly.filter((label) => tally.rows[label] === 0).length,
  };
  return scoring;
}
