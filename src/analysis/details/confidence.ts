// How accuracy rises as unsure rows are left unlabelled.

import type { Dataset } from '../../data/dataset.js';
import { HELD_OUT } from '../../data/partition.js';
import type { Split } from '../../data/split.js';
import { rightRows } from '../../metrics/evaluate.js';
import { Jackknife } from '../../metrics/intervals.js';
import { confidences } from '../../predict/decisions/confidence.js';
import { type Predictions, pickPredictions } from '../../predict/decisions/predictions.js';
import { targetOf } from '../../targets/kinds.js';
import { scoredRows } from '../run/held-out-rows.js';
import type { ConfidenceProfile, Coverage } from './details.js';

const TARGETS = [0.8, 0.9, 0.95, 0.99];
const POINTS = 50;
/** The surest few rows are all right by chance. */
const MIN_ROWS = 50;
const RIGHT_OR_WRONG = targetOf({ classes: ['wrong', 'right'], positive: 1, testOnly: [] });

interface Judged {
  readonly confidence: number;
  readonly isRight: number;
  readonly unit: number;
}

function coverageAt(all: readonly Judged[], least: number): Coverage | null {
  const kept = all.filter(({ confidence }) => confidence >= least);
  if (kept.length === 0) return null;
  const rows = {
    labels: new Int32Array(kept.length).fill(1),
    units: Int32Array.from(kept, ({ unit }) => unit),
    target: RIGHT_OR_WRONG,
  };
  const predicted = Uint16Array.from(kept, ({ isRight }) => isRight);
  const outcomes = { predicted, margins: Float32Array.from(predicted), probabilistic: false };
  const jackknife = new Jackknife(rows, 'accuracy');
  return {
    share: kept.length / all.length,
    accuracy: jackknife.score(outcomes) ?? 0,
    interval: jackknife.interval(outcomes),
  };
}

/** The accuracy of the rows that reach each confidence, in thousandths, from the highest down. */
function byThreshold(all: readonly Judged[]): { confidence: number; share: number; accuracy: number }[] {
  const [sizes, rights] = [0, 1].map(() => new Int32Array(1001));
  for (const { confidence, isRight } of all) {
    sizes[Math.floor(1000 * confidence)]++;
    rights[Math.floor(1000 * confidence)] += isRight;
  }
  let [size, right] = [0, 0];
  return [...sizes.keys()].reverse().flatMap((step) => {
    size += sizes[step];
    right += rights[step];
    return sizes[step] > 0 && size >= MIN_ROWS
      ? { confidence: step / 1000, share: size / all.length, accuracy: right / size }
      : [];
  });
}

/** The scale and the thresholds come from the folds alone, as an exported model's do. The test rows check them. */
export function profileConfidence(
  data: Dataset,
  { test, units }: Pick<Split, 'test' | 'units'>,
  {
    trial,
    rows,
    predictions,
  }: { readonly trial: string; readonly rows: Int32Array; readonly predictions: Predictions },
): ConfidenceProfile {
  const [folds, tested] = [false, true].map((inTest) => {
    const places = rows.map((_, place) => place).filter((place) => (test?.[rows[place]] === HELD_OUT) === inTest);
    const scored = scoredRows(
      { data, units },
      places.map((place) => rows[place]),
    );
    return { scored, predictions: pickPredictions(predictions, places) };
  });
  const scale = folds.scored.target.fitConfidence(folds.scored.labels, folds.predictions);
  const [onFolds, onTest] = [folds, tested].map(({ scored, predictions: own }) => {
    const isRight = rightRows(scored, own);
    return Array.from(confidences(scale, own, data.classes.length), (confidence, row) => ({
      confidence,
      isRight: isRight[row],
      unit: scored.units[row],
    }));
  });
  const [steps, testSteps] = [onFolds, onTest].map(byThreshold);
  const promises = TARGETS.flatMap((target) => {
    const step = steps.findLast(({ accuracy }) => accuracy >= target);
    const confidence = step?.share === 1 ? 0 : step?.confidence;
    if (confidence === undefined) return [];
    const test = coverageAt(onTest, confidence);
    const fallsShort = test?.interval && test.interval[1] < target;
    const retuned = testSteps.findLast(({ accuracy }) => accuracy >= target);
    return {
      ...{ target, confidence, folds: coverageAt(onFolds, confidence) as Coverage, test },
      ...(fallsShort && { retuned: retuned ? { confidence: retuned.confidence, share: retuned.share } : null }),
    };
  });
  return {
    trial,
    curve: steps.filter(
      ({ share }, at) => Math.floor(POINTS * share) !== Math.floor(POINTS * (steps[at - 1]?.share ?? -1)),
    ),
    // Of the targets that all the rows meet, the highest says it all.
    promises: promises.filter((_, at) => promises[at + 1]?.confidence !== 0),
  };
}
