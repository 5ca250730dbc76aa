import { addCounts, countBatch, noCounts, reportDrift } from '../../checks/drift.js';
import { holdsTexts, openUnlabelled, type UnlabelledRows } from '../../io/unlabelled.js';
import { confidences, scaledProbabilities } from '../../predict/decisions/confidence.js';
import { classScores, predictedValue } from '../../predict/decisions/predictions.js';
import type { StoredModel } from '../../predict/file/format.js';
import { confidenceScaleOf, isProbabilistic } from '../../predict/model.js';
import { sideColumnsOf } from '../../predict/predictor.js';
import { refuseToOverwrite, writeChunks } from '../../store/output-file.js';
import { predictionsFormat } from '../../store/output-names.js';
import {
  type StreamedTable,
  scoreColumns,
  type TableCell,
  type TableFormat,
  tableLines,
} from '../../store/table-formats.js';
import { workbookChunks } from '../../store/workbook.js';
import { InputError } from '../../support/errors.js';
import { Messages } from '../../support/messages.js';
import { counted, formatCount, Occurrences, quoted } from '../../support/wording.js';
import type { PredictedBatch } from './batches.js';
import { predictBatches } from './batches.js';
import type { ModelChoice } from './export.js';
import { modelNamed } from './open-model.js';
import { UnseenCategories } from './unseen-categories.js';

export type { TableFormat } from '../../store/table-formats.js';

export interface PredictRequest extends ModelChoice {
  /** A model file, or a run. */
  readonly model: string;
  /** `-` is standard input. */
  readonly file: string;
  /** Where the new file names its text or id columns otherwise than the training data did. */
  readonly text?: readonly string[];
  readonly id?: string;
  /** Its columns to write too, or `all`. */
  readonly keep?: readonly string[];
  /** How to read the file, each as `data.option=value`. */
  readonly set?: readonly string[];
  readonly format?: TableFormat;
  readonly scores: boolean;
  /** Adds a column of confidences, and makes the scores the probabilities that they come from. */
  readonly confidence?: boolean;
  readonly minConfidence?: number;
  /** How many words to give for each prediction. */
  readonly words?: number;
  /** Called after the last row, if the rows are unlike those that the model was judged on. */
  readonly onShift?: () => void;
  readonly failOnShift?: boolean;
}

/** The file's own columns keep their names, and ours give way. */
function headerOf({ idColumn, keptColumns }: UnlabelledRows, hasId: boolean, ours: readonly string[]): string[] {
  const header = [...(hasId ? [idColumn ?? 'row'] : []), ...keptColumns];
  const free = (name: string): string => (keptColumns.includes(name) ? free(`predicted_${name}`) : name);
  return [...header, ...ours.map(free)];
}

function noteOrigin({ origin: { rows, allRows = rows } }: StoredModel, { note }: Messages): void {
  if (rows >= allRows) return;
  note(
    `The model was fitted to ${formatCount(rows)} of the ${formatCount(allRows)} labelled rows. --all-rows, on a run, fits it to them all.`,
  );
}

/** `out` is where it will be written, which must not cost the user a file. */
async function predictionTable(request: PredictRequest, out?: string): Promise<StreamedTable> {
  const messages = new Messages(request);
  const { minConfidence = 0, words = 0, keep = [] } = request;
  const confidence = request.confidence || request.minConfidence !== undefined;
  const options = request.set?.length ? (await import('./heavy.js')).readerOverrides(request.set) : {};
  const model = await modelNamed(request.model, { ...request, confidence }, messages);
  const { classes, columns } = model;
  const scale = confidence ? confidenceScaleOf(model) : undefined;
  if (scale && !model.confidence)
    messages.note("These are the model's own probabilities. Export it again, to have them fitted on the folds.");
  const trained = columns.all && { columns: columns.all, label: columns.label };
  const wanted = {
    trained,
    text: request.text ?? columns.text,
    id: columns.id,
    givenId: request.id,
    keep,
    columns: sideColumnsOf(model),
  };
  const rows = await openUnlabelled({ path: request.file, ...wanted, options }, messages);
  const hasId = !keep.includes('all') && !rows.keptColumns.includes(rows.idColumn ?? 'row');
  const scoreNames = request.scores ? scoreColumns(classes, confidence || isProbabilistic(model)) : [];
  const header = headerOf(rows, hasId, [
    columns.label,
    ...(scale ? ['confidence'] : []),
    ...(words > 0 ? ['words'] : []),
    ...scoreNames,
  ]);
  if (out !== undefined && (await holdsTexts(out, columns, header))) {
    throw new InputError(`--out ${out} holds texts, which the predictions would replace. Name another file.`);
  }
  const predicted = await predictBatches(model, rows, request, messages);
  noteOrigin(model, messages);

  const unknown = new Occurrences();
  const unseen = new UnseenCategories(model);
  let drift = noCounts(model);
  let [count, declined] = [0, 0];
  const rowsOf = (batch: PredictedBatch): TableCell[][] => {
    const { predictions } = batch;
    unseen.add(batch.cellAt, batch.texts.length);
    drift = addCounts(drift, countBatch(model, batch));
    const sureness = scale && confidences(scale, predictions, classes.length);
    const scores =
      request.scores &&
      (scale ? scaledProbabilities(scale, predictions, classes.length) : classScores(predictions, classes.length));
    return batch.carried.map(([id, ...kept], row) => {
      const isDeclined = sureness !== undefined && sureness[row] < minConfidence;
      count++;
      declined += Number(isDeclined);
      if (!predictions.isKnown[row]) unknown.add(`${rows.idColumn ?? 'row'} ${rows.idColumn ? quoted(id) : id}`);
      return [
        ...(hasId ? [id] : []),
        ...kept,
        isDeclined ? null : predictedValue(predictions, row, classes),
        ...(sureness ? [sureness[row]] : []),
        ...(words > 0 ? [batch.words[row]] : []),
        ...(scores ? scores.subarray(row * classes.length, (row + 1) * classes.length) : []),
      ];
    });
  };
  async function* batches(): AsyncGenerator<TableCell[][]> {
    for await (const batch of predicted) yield rowsOf(batch);
    const unsure =
      request.minConfidence === undefined
        ? ''
        : ` Left ${formatCount(declined)} of them unlabelled, under a confidence of ${minConfidence}.`;
    messages.note(`Predicted ${counted(count, 'row')}.${unsure}`);
    unseen.report(messages);
    if (reportDrift(model, drift, messages, request.failOnShift).status === 'warning') request.onShift?.();
    if (unknown.count > 0)
      messages.warn(
        `The model knows no word of ${unknown.describe('text')}, so nothing in the text led to the prediction.`,
      );
  }
  return { header, batches: batches() };
}

export async function predictionLines(request: PredictRequest): Promise<AsyncIterable<string>> {
  const { format = 'csv' } = request;
  if (format === 'xlsx') throw new InputError('A workbook needs a file. Name one with --out.');
  return tableLines(await predictionTable(request), format);
}

export async function predictToFile(request: PredictRequest, out: string): Promise<void> {
  refuseToOverwrite(out, [request.file, request.model]);
  const format = predictionsFormat(out, request.format);
  const table = await predictionTable(request, out);
  await writeChunks(out, format === 'xlsx' ? workbookChunks(table) : tableLines(table, format));
}
