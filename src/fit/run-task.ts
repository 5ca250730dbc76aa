import { classesOf, type LabelledRows } from '../data/dataset.js';
import { type Partition, UNUSED } from '../data/partition.js';
import { type TrainedClasses, trainedClassesOf } from '../data/trained-classes.js';
import type { CountBlock } from '../features/counts.js';
import { embeddingsOf } from '../features/embeddings.js';
import { sideWarnings } from '../features/side-columns.js';
import { scoped } from '../kernels/arena.js';
import { evaluate, NO_SCORES } from '../metrics/evaluate.js';
import type { Scores } from '../metrics/types.js';
import { checkFinite, scorer } from '../models/margins.js';
import { decide } from '../predict/decisions/decision.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { messageOf } from '../support/errors.js';
import { explainer } from './explain.js';
import { fitInBatches } from './fit-models.js';
import { type FitContext, type Fold, labelsOf, prepareFold } from './fold.js';
import { tunedDecision, tuneOnInnerFolds } from './inner-folds.js';
import { fitAndScoreLabels } from './label-task.js';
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
function classesInPlay(data: LabelledRows, partition: Partition): TrainedClasses {
  const isTestOnly = (label: number, row: number): boolean =>
    partition[row] !== UNUSED && data.testOnly.includes(label);
  return trainedClassesOf(data, data.testOnly.length > 0 && data.labels.some(isTestOnly) ? [] : data.testOnly);
}

function fitAndScore(whole: FitContext, { partition, fits, metric }: Task): CompletedFit[] {
  const start = performance.now();
  const { data } = whole;
  const classes = classesOf(data);
  const inPlay = classesInPlay(data, partition);
  const context = { ...whole, data: inPlay.data };
  const tunings = tuneOnInnerFolds(context, partition, fits, metric);
  const tuningSeconds = (performance.now() - start) / 1000;
  const fold = prepareFoldForAll(context, partition);
  const featureSeconds = (performance.now() - start) / 1000 - tuningSeconds;
  const [heldOutLabels, trainingLabels] = [fold.heldOutRows, fold.trainingRows].map((rows) => labelsOf(data, rows));
  const warnings = foldWarnings(context, fold);
  const explain = fits.some((request) => request.explain) ? explainer(context, fold) : undefined;

  return fitInBatches(context, fold, fits, (batch) => {
    const models = batch.map(({ model }) => model);
    // A training row is its own nearest neighbour, so its score would take long and tell nothing.
    const scoresTraining = models.every(({ kind }) => kind !== 'neighbours');
    const scoringStart = performance.now();
    const score = scorer(models, scoresTraining ? [fold.heldOut, fold.training.matrix] : [fold.heldOut]);
    const margins = models.map((model) => scoped(() => score(model, 0).slice()));
    // The search for neighbours is all the work that such a model does.
    const searchSeconds = scoresTraining ? 0 : (performance.now() - scoringStart) / 1000 / batch.length;
    return batch.map((fitted, index): CompletedFit => {
      const tuning = tunings.get(fitted.request);
      const decision = tunedDecision(fitted.decision, tuning);
      const predict = (own: Float32Array): Predictions => {
        checkFinite(own);
        return inPlay.widen(decide(decision, own));
      };
      const predictions = predict(margins[index]);
      const onTraining = (): Scores => evaluate(trainingLabels, predict(score(fitted.model, 1)), classes).scores;
      return {
        status: 'completed',
        heldOut: evaluate(heldOutLabels, predictions, classes),
        training: scoresTraining ? scoped(onTraining) : NO_SCORES,
        predictions,
        classSizes: inPlay.spread(fitted.classSizes, 0),
        features: featureCount(context, fold),
        converged: fitted.convergence?.converged ?? true,
        iterations: fitted.convergence?.iterations ?? null,
        seconds:
          fitted.seconds + searchSeconds + featureSeconds / fits.length + (tuning ? tuningSeconds / tunings.size : 0),
        warnings: [...warnings, ...(fitted.warnings ?? []), ...(tuning?.warnings ?? [])],
        ...(fitted.request.explain && { explanation: explain?.(fitted.model, predictions) }),
      };
    });
  });
}

function fitAndScoreSets(context: FitContext, task: Task): CompletedFit[] {
  const start = performance.now();
  const fold = prepareFoldForAll(context, task.partition);
  const featureSeconds = (performance.now() - start) / 1000;
  const warnings = foldWarnings(context, fold);
  return fitAndScoreLabels(context, fold, task).map((own) => ({
    ...own,
    status: 'completed',
    features: featureCount(context, fold),
    seconds: own.seconds + featureSeconds / task.fits.length,
    warnings: [...warnings, ...own.warnings],
  }));
}

/** Fits and scores a task's models, given the counts of its features. */
export function runTask(data: LabelledRows, blocks: readonly CountBlock[], task: Task): FitResult[] {
  try {
    const work = data.labelSets ? fitAndScoreSets : fitAndScore;
    return scoped(() => work({ data, blocks, features: task.features, seed: task.seed }, task));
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
