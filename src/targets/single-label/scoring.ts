import { inArena } from '../../kernels/arena.js';
import { areas, meanAreas } from '../../metrics/areas.js';
import { confusionOf, sumConfusions } from '../../metrics/confusion.js';
import { logLoss } from '../../metrics/log-loss.js';
import { classScorer, logOddsOf } from '../../metrics/margins.js';
import { cellOutcome, likelyOutcomes, tallyOf } from '../../metrics/tally.js';
import type { Areas, Classes, Outcome, Scoring } from '../../metrics/types.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { largestBy } from '../../support/arrays.js';
import { lazy } from '../../support/lazy.js';

function rankingScores({ margins, probabilistic }: Predictions, classCount: number): Float32Array {
  return classCount === 2 || !probabilistic ? inArena(margins) : logOddsOf(margins, classCount);
}

/** The positive class's; past two classes, the mean of each that occurs against the rest. */
function classAreas(labels: Int32Array, scores: Float32Array, { count, positive, isBinary }: Classes): Areas | null {
  if (count === 2) return areas(labels, positive ?? 1, scores, { negate: positive === 0 });
  const ranked = isBinary ? [positive ?? 1] : [...new Array(count).keys()];
  return meanAreas(ranked.flatMap((label) => areas(labels, label, scores, { from: label, stride: count }) ?? []));
}

export function classScoring(classes: Classes): Scoring {
  const { count, positive } = classes;
  const alone = Array.from({ length: count }, (_, label) => [label]);
  return {
    ...classes,
    kind: classes.scale ? 'ordered' : 'singleLabel',
    isExclusive: true,
    classesIn: (label) => alone[label],
    outcomes(labels, { predicted }) {
      const byCell: Outcome[][] = alone.map(() => []);
      const outcomes = new Array<Outcome>(labels.length);
      for (let row = 0; row < labels.length; row++) {
        byCell[labels[row]][predicted[row]] ??= cellOutcome(labels[row], predicted[row]);
        outcomes[row] = byCell[labels[row]][predicted[row]];
      }
      return outcomes;
    },
    measure(outside, predictions) {
      const labels = inArena(outside);
      const confusion = confusionOf(labels, predictions.predicted, count);
      const scores = lazy(() => rankingScores(predictions, count));
      return {
        tally: tallyOf(sumConfusions([confusion], count), count),
        confusion: () => confusion,
        areas: lazy(() => classAreas(labels, scores(), classes)),
        logLoss: () => (predictions.probabilistic && labels.length > 0 ? logLoss(labels, scores(), count) : null),
      };
    },
    unseenOutcomes(tally, rows) {
      const all = likelyOutcomes(tally, (label) => tally.rows[label] > 0 || label === positive);
      // The dearest mistake may be too rare to have been seen.
      const costs = classes.costs?.flat();
      const dearest = costs && largestBy([...costs.keys()], (cell) => costs[cell]);
      if (dearest !== undefined) all.push(cellOutcome(Math.floor(dearest / count), dearest % count));
      return { outcomes: [...new Map(all.map((own) => [own.truth[0] * count + own.top, own])).values()], rows };
    },
    classScores: (predictions) => classScorer(predictions, count),
    // A wrong row misses one class, and is given another.
    mostErrors: () => 2,
  };
}
