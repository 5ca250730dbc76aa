import { statSync } from 'node:fs';
import type { ReaderOptions } from '../data/options.js';
import { openUnlabelled } from '../io/unlabelled.js';
import type { StoredModel } from '../predict/format.js';
import { isProbabilistic } from '../predict/model.js';
import { classScores } from '../predict/predictions.js';
import { predictor, sideColumnsOf } from '../predict/predictor.js';
import { readModel } from '../store/model-file.js';
import { scoreColumns } from '../store/predictions.js';
import { openRun } from '../store/runs.js';
import { InputError } from '../support/errors.js';
import { csvLine } from '../support/escape.js';
import { LEXICON } from '../text/lexicon.js';
import type { ModelChoice } from './export.js';

export interface PredictRequest {
  readonly path: string;
  /** Where the new file names its text columns otherwise than the training data did. */
  readonly text?: readonly string[];
  readonly reader?: ReaderOptions;
  readonly scores: boolean;
}

export interface Listener {
  note(message: string): void;
  warn(message: string): void;
}

/** A model file if there is one by that name, else a run. */
export async function openModel(reference: string, choice: ModelChoice, warn: Listener['warn']): Promise<StoredModel> {
  const found = statSync(reference, { throwIfNoEntry: false });
  if (found ? found.isDirectory() : !/[./\\]/.test(reference)) {
    const { modelFromRun } = await import('./export.js');
    return modelFromRun(openRun(choice.results ?? 'results', reference), choice, warn);
  }
  if (choice.trial !== undefined || choice.allRows) {
    throw new InputError(
      `--trial and --all-rows choose from a run, and ${reference} names a model file. Leave them out.`,
    );
  }
  return readModel(reference);
}

/** CSV, batch by batch. */
export async function* predictionCsv(
  model: StoredModel,
  request: PredictRequest,
  listener: Listener,
): AsyncGenerator<string> {
  const { classes, columns } = model;
  const rows = await openUnlabelled({
    path: request.path,
    text: request.text ?? columns.text,
    id: columns.id,
    columns: sideColumnsOf(model),
    options: request.reader,
  });
  const predict = predictor(model, LEXICON);
  yield csvLine([
    rows.idColumn ?? 'row',
    columns.label,
    ...(request.scores ? scoreColumns(classes, isProbabilistic(model)) : []),
  ]);
  let count = 0;
  for await (const batch of rows.batches) {
    const predictions = predict(batch);
    const scores = request.scores ? classScores(predictions, classes.length) : [];
    yield batch.ids
      .map((id, row) => {
        const own = Array.from(scores.slice(row * classes.length, (row + 1) * classes.length), (score) =>
          score.toFixed(6),
        );
        return csvLine([id, classes[predictions.predicted[row]], ...own]);
      })
      .join('');
    count += batch.ids.length;
  }
  for (const note of rows.notes) listener.note(note);
  for (const warning of rows.warnings) listener.warn(warning);
  listener.note(`Predicted ${count} ${count === 1 ? 'row' : 'rows'}.`);
}
