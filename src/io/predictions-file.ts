// A table of predictions that were made elsewhere.

import { InputError } from '../support/errors.js';
import type { Messages } from '../support/messages.js';
import { listed } from '../support/wording.js';
import { indexOfColumn } from './columns/names.js';
import { openTable } from './read/open.js';
import { stringsIn } from './read/tables/table.js';

const SCORE = /^(?:probability|scores\.)_?(.+)$/;

export interface PredictionRow {
  readonly id: string;
  readonly prediction: string;
  /** One for each of the file's `scored` classes. */
  readonly scores: readonly string[];
  readonly place: string;
}

export interface PredictionsFile {
  readonly scored: readonly string[];
  readonly rows: readonly PredictionRow[];
}

/** `idName` is what the data calls its ids. */
export async function readPredictionsFile(
  path: string,
  idName: string | null,
  messages: Messages,
): Promise<PredictionsFile> {
  const table = await openTable(path, { options: { badRows: 'refuse' }, expected: ['id', 'prediction'], messages });
  const [id, prediction] = [['id', idName ?? 'row'], ['prediction']].map((names) => {
    const index = names.map((name) => indexOfColumn(table, name)).find((found) => found >= 0);
    if (index !== undefined) return index;
    throw new InputError(
      `${table.name} needs the columns id and prediction, and has ${listed(table.columns)}. Rename them so.`,
    );
  });
  const scored = [...table.columns.keys()].filter((column) => SCORE.test(table.columns[column]));
  const rows: PredictionRow[] = [];
  for await (const batch of table.batches([id, prediction, ...scored], messages)) {
    const [ids, predictions, ...scores] = batch.columns.map((cells) => stringsIn(cells, batch.rows));
    for (let row = 0; row < batch.rows; row++) {
      rows.push({
        id: ids[row].trim(),
        prediction: predictions[row].trim(),
        scores: scores.map((own) => own[row]),
        place: batch.place(row),
      });
    }
  }
  return { scored: scored.map((column) => table.columns[column].replace(SCORE, '$1')), rows };
}
