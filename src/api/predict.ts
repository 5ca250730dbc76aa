import { statSync } from 'node:fs';
import { labelCell } from '../data/label-sets.js';
import { readerOverrides } from '../experiment/overrides.js';
import { holdsTexts, openUnlabelled } from '../io/unlabelled.js';
import type { StoredModel } from '../predict/format.js';
import { isProbabilistic } from '../predict/model.js';
import { classScores, predictedValue } from '../predict/predictions.js';
import { predictor, sideColumnsOf } from '../predict/predictor.js';
import { readModel } from '../store/model-file.js';
import { refuseToOverwrite, writeChunks } from '../store/output-file.js';
import { checkPredictionsName } from '../store/output-names.js';
import { scoreColumns } from '../store/predictions.js';
import { openRun } from '../store/runs.js';
import { InputError } from '../support/errors.js';
import { csvLine } from '../support/escape.js';
import { Messages } from '../support/messages.js';
import { LEXICON } from '../text/lexicon.js';
import { encodersFor } from './encoders.js';
import type { ModelChoice } from './export.js';
import { modelFromRun } from './export.js';

export interface PredictRequest extends ModelChoice {
  /** A model file, or a run. */
  readonly model: string;
  readonly file: string;
  /** Where the new file names its text columns otherwise than the training data did. */
  readonly text?: readonly string[];
  /** How to read the file, each as `data.option=value`. */
  readonly set?: readonly string[];
  readonly scores: boolean;
}

/** A model file if there is one by that name, else a run. */
async function openModel(reference: string, choice: ModelChoice, messages: Messages): Promise<StoredModel> {
  const found = statSync(reference, { throwIfNoEntry: false });
  if (found ? found.isDirectory() : !/[./\\]/.test(reference)) {
    return modelFromRun(openRun(choice.results ?? 'results', reference), choice, messages);
  }
  if (choice.trial !== undefined || choice.allRows) {
    throw new InputError(
      `--trial and --all-rows choose from a run, and ${reference} names a model file. Leave them out.`,
    );
  }
  return readModel(reference);
}

/** CSV, batch by batch. `out` is where it will be written, which must not cost the user a file. */
export async function* predictionCsv(request: PredictRequest, out?: string): AsyncGenerator<string> {
  const messages = new Messages(request);
  const options = readerOverrides(request.set ?? []);
  const model = await openModel(request.model, request, messages);
  const { classes, columns } = model;
  if (out !== undefined && (await holdsTexts(out, columns))) {
    throw new InputError(`--out ${out} holds texts, which the predictions would replace. Name another file.`);
  }
  const trained = columns.all && { columns: columns.all, label: columns.label };
  const wanted = { trained, text: request.text ?? columns.text, id: columns.id, columns: sideColumnsOf(model) };
  const rows = await openUnlabelled({ path: request.file, ...wanted, options }, messages);
  const predict = predictor(model, LEXICON, await encodersFor(model, request.encoder, messages));
  const scoreNames = request.scores ? scoreColumns(classes, isProbabilistic(model)) : [];
  yield csvLine([rows.idColumn ?? 'row', columns.label, ...scoreNames]);
  let count = 0;
  for await (const batch of rows.batches) {
    const predictions = predict(batch);
    const scores = request.scores ? classScores(predictions, classes.length) : new Float64Array(0);
    const lines = batch.ids.map((id, row) => {
      const own = scores.subarray(row * classes.length, (row + 1) * classes.length);
      return csvLine([
        id,
        labelCell(predictedValue(predictions, row, classes)),
        ...Array.from(own, (score) => score.toFixed(6)),
      ]);
    });
    yield lines.join('');
    count += lines.length;
  }
  messages.note(`Predicted ${count} ${count === 1 ? 'row' : 'rows'}.`);
}

export async function predictToFile(request: PredictRequest, out: string): Promise<void> {
  refuseToOverwrite(out, [request.file, request.model]);
  checkPredictionsName(out);
  await writeChunks(out, predictionCsv(request, out));
}
