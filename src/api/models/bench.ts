import { Bench } from 'tinybench';
import { findTrial } from '../../analysis/run/scores.js';
import type { RunSummary, Trial } from '../../analysis/run/summary.js';
import type { Dataset } from '../../data/dataset.js';
import { cellReader } from '../../features/side-columns.js';
import type { StoredModel } from '../../predict/file/format.js';
import { type NewRows, predictor } from '../../predict/predictor.js';
import { writeAttachment } from '../../store/attachments.js';
import { BENCH_FORMAT_VERSION, type RunBench, type TrialCost } from '../../store/bench.js';
import { InputError } from '../../support/errors.js';
import { reasonOf } from '../../support/files.js';
import type { Listeners } from '../../support/messages.js';
import { Messages } from '../../support/messages.js';
import { pack } from '../../support/pack.js';
import { stringAt } from '../../support/strings.js';
import { encodersOf } from '../../sweep/embed.js';
import { LEXICON } from '../../text/lexicon.js';
import { scannedNumbering } from '../../text/scanned-numbering.js';
import { encodersFor } from '../serving/encoders.js';
import { type ReopenedRun, type ReopenOptions, reopenRun, withRunEmbeddings } from '../stored/reopen.js';
import { memberTrials, refitTrial, withConfidence } from './export.js';

const BATCH_ROWS = 2000;
const EMBEDDED_BATCH_ROWS = 100;
const SINGLE_ROWS = 100;
const MILLISECONDS_EACH = 300;

/** Rows spread evenly over the data. */
function spread({ labels }: Dataset, count: number): number[] {
  const size = Math.min(count, labels.length);
  return Array.from({ length: size }, (_, index) => Math.floor((index * labels.length) / size));
}

function rowsOf(dataset: Dataset, rows: readonly number[]): NewRows {
  const cellAt = cellReader(dataset);
  return { texts: rows.map((row) => stringAt(dataset.texts, row)), cellAt: (column, at) => cellAt(column, rows[at]) };
}

function medianMilliseconds(work: () => unknown): number {
  const bench = new Bench({ time: MILLISECONDS_EACH, iterations: 2, warmup: false, throws: true });
  const [{ result }] = bench.add('work', work, { async: false }).runSync();
  if (result.state !== 'completed') throw new Error(`the measurement ended as ${result.state}`);
  return result.latency.p50;
}

async function measure(run: ReopenedRun, trial: Trial, options: ReopenOptions, messages: Messages): Promise<TrialCost> {
  const fit = (): StoredModel => refitTrial(run, trial, run.split.training, () => {});
  // Each first call is also the warm-up.
  const model = fit();
  const isEmbedded = model.features.some(({ embedding }) => embedding);
  const encoders = isEmbedded ? await encodersFor(model, options.encoder, messages, 1) : undefined;
  const apply = predictor(model, LEXICON, encoders, scannedNumbering);
  // A copy, so that the vectors of the last call are not used again.
  const predict = (rows: NewRows): unknown => apply({ ...rows, texts: [...rows.texts] });
  const batchRows = spread(run.dataset, isEmbedded ? EMBEDDED_BATCH_ROWS : BATCH_ROWS);
  const batch = rowsOf(run.dataset, batchRows);
  const singles = spread(run.dataset, SINGLE_ROWS).map((row) => rowsOf(run.dataset, [row]));
  predict(batch);
  let next = 0;
  const cost = {
    trial: trial.id,
    fitSeconds: medianMilliseconds(fit) / 1000,
    textsPerSecond: (1000 * batchRows.length) / medianMilliseconds(() => predict(batch)),
    latencyMilliseconds: medianMilliseconds(() => predict(singles[next++ % singles.length])),
    modelBytes: pack(await withConfidence({ run, trial, model }, options, messages)).length,
  };
  await encoders?.close();
  return cost;
}

/** Measures each finalist on one thread, and stores the figures with the run. */
export async function benchRun(summary: RunSummary, options: ReopenOptions & Listeners): Promise<RunBench> {
  const messages = new Messages(options);
  const { status, warn } = messages;
  const ours = summary.finalists
    .map((id) => findTrial(summary, id))
    .filter((trial) => memberTrials(summary, trial).every(({ kind }) => kind === 'fitted'));
  if (ours.length === 0)
    throw new InputError(`Run ${summary.id} has no finished trial of a built-in model to measure.`);
  if (ours.length < summary.finalists.length)
    status('Outside models are not measured here. The report gives the time of their fits.');
  const members = ours.flatMap((trial) => memberTrials(summary, trial));
  const run = await withRunEmbeddings(await reopenRun(summary, options), members, options, messages);
  if (encodersOf(members).size > 0)
    status('Predictions include the time of the encoder. Fits and model files leave it out.');
  const trials: TrialCost[] = [];
  for (const trial of ours) {
    status(`Measuring ${trial.params.model.type} (${trial.id})`);
    trials.push(await measure(run, trial, options, messages));
  }
  const bench: RunBench = { formatVersion: BENCH_FORMAT_VERSION, trials };
  try {
    writeAttachment(summary.dir, 'bench', bench);
  } catch (error) {
    warn(`The figures could not be stored in ${summary.dir}: ${reasonOf(error)}.`);
  }
  return bench;
}
