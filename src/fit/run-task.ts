import type { LabelledRows } from '../data/dataset.js';
import { type Partition, UNUSED } from '../data/partition.js';
import type { CountBlock } from '../features/counts.js';
import { embeddingsOf } from '../features/embeddings.js';
import { sideWarnings } from '../features/side-columns.js';
import { scoped } from '../kernels/arena.js';
import { evaluate, NO_SCORES } from '../metrics/evaluate.js';
import { checkFinite } from '../models/margins.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { messageOf } from '../support/errors.js';
import type { Margins, Target } from '../targets/common/target.js';
import { type TrainedClasses, trainedClassesOf } from '../targets/common/trained-classes.js';
import { targetOf } from '../targets/kinds.js';
import { foldReader } from './explain.js';
import { fitAlike } from './fit-alike.js';
import { type FitContext, type Fold, labelsOf, prepareFold } from './fold.js';
import { tuneOnInnerFolds } from './inner-folds.js';
import type { CompletedFit, FitResult } from './result.js';
import type { Task } from './task.js';

/** Past this share of rows without a token, the text settings probably do not suit the data. */
const MANY_EMPTY_ROWS = 0.1;

function countEmptyRows(blocks: readonly CountBlock[], rows: number): number {
  let empty = 0;
  for (let row = 0; row < rows; row++) {
    let block = 0;
    while (block < blocks.length && blocks[block].rowStarts[row] === blocks[block].rowStarts[row + 1]) block++;
    empty += Number(block === blocks.length);
  }
  return empty;
}

function emptyRowsWarning({ data, blocks }: FitContext): string[] {
  const rows = data.labels.length;
  const empty = countEmptyRows(blocks, rows);
  if (blocks.length === 0 || empty <= MANY_EMPTY_ROWS * rows) return [];
  return [
    `${empty} of ${rows} rows yield no tokens. Check tokenPattern, replace and stopwords; for a script without ` +
      'spaces, or very short texts, use tokenizer: segment or charNgrams.',
  ];
}

const foldWarnings = (context: FitContext, fold: Fold): string[] => [
  ...sideWarnings(fold.encoders),
  ...emptyRowsWarning(context),
];

const featureCount = ({ data, features }: FitContext, fold: Fold): number =>
  fold.heldOut.columns + (embeddingsOf(data, features)?.dimensions ?? 0);

/** A problem in the features, which every fit of a task would meet. */
class FoldError extends Error {}

function prepareFoldForAll(context: FitContext, partition: Partition): Fold {
  try {
    return prepareFold(context, partition);
  } catch (error) {
    throw new FoldError(messageOf(error));
  }
}

/** A fold has no row of a class that only the test set has, and is fitted without it. */
function classesInPlay(data: LabelledRows, { isExclusive }: Target, partition: Partition): TrainedClasses {
  const isTestOnly = (label: number, row: number): boolean =>
    partition[row] !== UNUSED && data.testOnly.includes(label);
  // Where classes do not compete for a row, one more changes no other's fit.
  const isKept = !isExclusive || (data.testOnly.length > 0 && data.labels.some(isTestOnly));
  return trainedClassesOf(data, isKept ? [] : data.testOnly);
}

function fitAndScore(whole: FitContext, { partition, fits, metric }: Task): CompletedFit[] {
  const start = performance.now();
  const { data, target } = whole;
  const inPlay = classesInPlay(data, target, partition);
  const context = { ...whole, data: inPlay.data, target: targetOf(inPlay.data) };
  const tuned = tuneOnInnerFolds(context, partition, fits, metric);
  const tuningSeconds = (performance.now() - start) / 1000;
  const tunedCount = tuned.filter(({ tuning }) => tuning).length;
  const fold = prepareFoldForAll(context, partition);
  const featureSeconds = (performance.now() - start) / 1000 - tuningSeconds;
  const [heldOutLabels, trainingLabels] = [fold.heldOutRows, fold.trainingRows].map((rows) => labelsOf(data, rows));
  const warnings = foldWarnings(context, fold);
  const reader = fits.some(({ explain }) => explain) ? foldReader(context, fold) : undefined;
  const wanted = { matrices: [fold.heldOut, fold.training.matrix], strongest: reader?.strongest };

  const results = new Array<CompletedFit>(fits.length);
  fitAlike(context, fold, fits, wanted, (fitted, places) => {
    const [heldOut, training] = [fitted.margins(0) as Margins, fitted.margins(1)];
    for (const block of [...heldOut, ...(training ?? [])]) checkFinite(block);
    for (const at of places) {
      const { tuning, warnings: ofTuning } = tuned[at];
      const decision = { ...fitted.decision(fits[at].model), ...tuning };
      const predict = (margins: Margins, labels?: Int32Array): Predictions =>
        inPlay.widen(context.target.predict(decision, margins, labels));
      const predictions = predict(heldOut, heldOutLabels);
      results[at] = {
        status: 'completed',
        heldOut: evaluate(heldOutLabels, predictions, target),
        training: training ? evaluate(trainingLabels, predict(training), target).scores : NO_SCORES,
        predictions,
        classSizes: inPlay.spread(fitted.classSizes, 0),
        features: featureCount(context, fold),
        converged: fitted.converged,
        iterations: fitted.iterations,
        seconds:
          fitted.seconds / places.length + featureSeconds / fits.length + (tuning ? tuningSeconds / tunedCount : 0),
        warnings: [...warnings, ...fitted.warnings, ...ofTuning],
        ...(reader && fits[at].explain && { explanation: reader.explain(fitted, predictions) }),
      };
    }
  });
  return results;
}

/** Fits and scores a task's models, given the counts of its features. */
export function runTask(data: LabelledRows, blocks: readonly CountBlock[], task: Task): FitResult[] {
  try {
    const { features, seed } = task;
    return scoped(() => fitAndScore({ data, target: targetOf(data), blocks, features, seed }, task));
  } catch (error) {
    if (task.fits.length === 1 || error instanceof FoldError) {
      return task.fits.map(() => ({ status: 'failed', error: messageOf(error) }));
    }
    // Models are fitted together, so find the ones at fault by halving. The rest get the results they would have had.
    const half = task.fits.length >> 1;
    return [task.fits.slice(0, half), task.fits.slice(half)].flatMap((fits) =>
      runTask(data, blocks, { ...task, fits }),
    );
  }
}
