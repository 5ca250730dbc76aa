// Predicts a stream of rows: on every core if the work is long, in order, and with only a few batches in memory.
import type { Pool } from '../../execution/threads/pool.js';
import {
  batchPredictor,
  newRowsOf,
  type PredictionJob,
  type PredictionResult,
} from '../../execution/threads/predicting.js';
import type { StoredModel } from '../../predict/file/format.js';
import { type NewRows, sideColumnsOf } from '../../predict/predictor.js';
import { usableCores } from '../../support/cores.js';
import { lazy } from '../../support/lazy.js';
import type { Messages } from '../../support/messages.js';
import type { ReopenOptions } from '../stored/reopen.js';

/** A batch ends at this many rows or characters, or sooner if the model is so slow that it would take longer than this. */
const BATCH = { rows: 5000, length: 1 << 21, seconds: 1 };
const FIRST_BATCH_ROWS = 64;
/** Starting a thread pays for this many bytes of text, or once the work has taken this long. */
const WORTH_A_THREAD = { bytes: 1 << 22, seconds: 0.7 };

export interface RowStream {
  /** `carried` has cells for each row, which come back with its prediction. */
  readonly batches:
    | AsyncIterable<NewRows & { readonly carried?: readonly (readonly string[])[] }>
    | Iterable<NewRows & { readonly carried?: undefined }>;
  /** 0 if unknown. */
  readonly expected: { readonly rows: number; readonly bytes: number; readonly isEstimate?: boolean };
}

interface Piece extends PredictionJob {
  readonly carried: readonly (readonly string[])[];
}

export type PredictedBatch = NewRows & PredictionResult & Pick<Piece, 'carried'>;

async function* piecesOf(
  model: StoredModel,
  { batches }: RowStream,
  words: number,
  mostRows: () => number,
): AsyncGenerator<Piece> {
  const empty = () => ({
    texts: [] as string[],
    carried: [] as (readonly string[])[],
    cells: new Map(sideColumnsOf(model).map(({ column }) => [column, [] as string[]])),
    words,
  });
  let [piece, length] = [empty(), 0];
  for await (const { texts, cellAt, carried } of batches) {
    for (let row = 0; row < texts.length; row++) {
      if (piece.texts.length >= mostRows() || length >= BATCH.length) {
        yield piece;
        [piece, length] = [empty(), 0];
      }
      piece.texts.push(texts[row]);
      length += texts[row].length;
      if (carried) piece.carried.push(carried[row]);
      for (const [column, cells] of piece.cells) cells.push(cellAt(column, row));
    }
  }
  if (piece.texts.length > 0) yield piece;
}

/** Opens the model's encoders at once, so that a missing one stops the command before any output. */
export async function predictBatches(
  model: StoredModel,
  stream: RowStream,
  { words = 0, encoder, results = 'results' }: ReopenOptions & { readonly words?: number },
  messages: Messages,
): Promise<AsyncIterable<PredictedBatch>> {
  const isEmbedded = encoder !== undefined || model.features.some(({ embedding }) => embedding);
  const encoders = isEmbedded ? await (await import('./heavy.js')).encodersFor(model, encoder, messages) : undefined;
  const here = lazy(() => batchPredictor(model, encoders));
  const { rows: total, bytes, isEstimate } = stream.expected;
  let pool: Pool | undefined;
  // Each batch reads the vector cache anew, so an encoder's are large.
  let [done, spent, mostRows] = [0, 0, encoders ? BATCH.rows : FIRST_BATCH_ROWS];
  const report = (more: number): void =>
    messages.progress({ unit: 'rows predicted', done: done + more, total, isEstimate });

  async function startThreads(): Promise<Pool | undefined> {
    const worth = spent > WORTH_A_THREAD.seconds ? Number.POSITIVE_INFINITY : Math.floor(bytes / WORTH_A_THREAD.bytes);
    // An encoder has every core already.
    const threads = encoders || worth < 2 ? 1 : Math.min(worth, usableCores());
    return threads > 1 ? new (await import('../../execution/threads/pool.js')).Pool(threads, model) : undefined;
  }

  async function predict({ carried, ...job }: Piece): Promise<PredictedBatch> {
    await encoders?.prepare(job.texts, results, (share) => report(Math.floor(share * job.texts.length)));
    const result = await (pool ? pool.run('predictBatch', job, 0) : here()(job));
    const rows = job.texts.length;
    [done, spent] = [done + rows, spent + result.seconds];
    if (!encoders) mostRows = Math.ceil(Math.min(BATCH.rows, 8 * done, (rows * BATCH.seconds) / result.seconds));
    report(0);
    return { ...newRowsOf(job), ...result, carried };
  }

  async function* inOrder(): AsyncGenerator<PredictedBatch> {
    const waiting: Promise<PredictedBatch>[] = [];
    try {
      for await (const piece of piecesOf(model, stream, words, () => mostRows)) {
        pool ??= await startThreads();
        const batch = predict(piece);
        // A failure is met in its turn.
        batch.catch(() => undefined);
        if (waiting.push(batch) > 2 * (pool?.size ?? 0)) yield await (waiting.shift() as typeof batch);
      }
      for (const batch of waiting) yield await batch;
    } finally {
      await Promise.all([pool?.close(), encoders?.close()]);
    }
  }
  return inOrder();
}
