// One batch of new rows through a model, on whichever thread.
import { workerData } from 'node:worker_threads';
import type { Embed } from '../../predict/features/encoding.js';
import type { StoredModel } from '../../predict/file/format.js';
import { type NewRows, type Predictor, predictor } from '../../predict/predictor.js';
import { wordsBehind } from '../../predict/words.js';
import { lazy } from '../../support/lazy.js';
import { LEXICON } from '../../text/lexicon.js';
import { scannedNumbering } from '../../text/scanned-numbering.js';

export interface PredictionJob {
  readonly texts: readonly string[];
  /** The cells of each side column. */
  readonly cells: ReadonlyMap<string, readonly string[]>;
  /** How many words to give for each prediction. */
  readonly words: number;
}

export interface PredictionResult {
  readonly predictions: ReturnType<Predictor>;
  /** By row, if any were asked for. */
  readonly words: readonly string[][];
  readonly seconds: number;
}

export const newRowsOf = ({ texts, cells }: PredictionJob): NewRows => ({
  texts,
  cellAt: (column, row) => cells.get(column)?.[row] ?? '',
});

export function batchPredictor(model: StoredModel, embed?: Embed): (job: PredictionJob) => PredictionResult {
  const predict = predictor(model, LEXICON, embed, scannedNumbering);
  return (job) => {
    const started = performance.now();
    const rows = newRowsOf(job);
    const predictions = predict(rows);
    const words = (job.words > 0 ? job.texts : []).map((_, row) =>
      wordsBehind(predict, rows, row, model.classes.length, job.words).map(({ word }) => word),
    );
    return { predictions, words, seconds: (performance.now() - started) / 1000 };
  };
}

const ofPool = lazy(() => batchPredictor(workerData as StoredModel));

/** With the model that the pool was started with. */
export const predictBatch = (job: PredictionJob): PredictionResult => ofPool()(job);
