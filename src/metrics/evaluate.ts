import { inArena, scoped } from '../kernels/arena.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { confusionOf, scoreConfusion } from './confusion.js';
import { evaluateSets } from './label-sets.js';
import { logLoss } from './log-loss.js';
import { logOddsOf } from './margins.js';
import { type Areas, areas } from './ranking.js';
import { type Classes, type Evaluation, METRICS, type Scores } from './types.js';

/** For a model that does not predict its own training rows. */
export const NO_SCORES = Object.fromEntries(METRICS.map((metric) => [metric, null])) as Scores;

/** The mean, over the classes that occur, of each against the rest. */
function macroAreas(labels: Int32Array, scores: Float32Array, classCount: number): Areas | null {
  let rocAuc = 0;
  let prAuc = 0;
  let counted = 0;
  for (let label = 0; label < classCount; label++) {
    const found = areas(labels, label, scores, { from: label, stride: classCount });
    if (!found) continue;
    rocAuc += found.rocAuc;
    prAuc += found.prAuc;
    counted++;
  }
  return counted > 0 ? { rocAuc: rocAuc / counted, prAuc: prAuc / counted } : null;
}

function rankingScores({ margins, probabilistic }: Predictions, classCount: number): Float32Array {
  return classCount === 2 || !probabilistic ? inArena(margins) : logOddsOf(margins, classCount);
}

function evaluateInArena(labels: Int32Array, predictions: Predictions, classes: Classes): Evaluation {
  const confusion = confusionOf(labels, predictions.predicted, classes.count);
  const scores = rankingScores(predictions, classes.count);
  const positive = classes.positive ?? 1;
  const ranked =
    classes.count === 2
      ? areas(labels, positive, scores, { negate: positive === 0 })
      : classes.isBinary
        ? areas(labels, positive, scores, { from: positive, stride: classes.count })
        : macroAreas(labels, scores, classes.count);
  return {
    confusion,
    scores: {
      ...scoreConfusion(confusion, classes),
      rocAuc: predictions.isBare ? null : (ranked?.rocAuc ?? null),
      prAuc: predictions.isBare ? null : (ranked?.prAuc ?? null),
      logLoss: predictions.probabilistic && labels.length > 0 ? logLoss(labels, scores, classes.count) : null,
    },
  };
}

/** Every metric, as scikit-learn defines it. `labels` holds the true class of each predicted row. */
export function evaluate(labels: Int32Array, predictions: Predictions, classes: Classes): Evaluation {
  if (classes.labelSets) return evaluateSets({ labels, classes }, predictions);
  return scoped(() => evaluateInArena(inArena(labels), predictions, classes));
}
