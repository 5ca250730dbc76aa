// A table of predictions that were made elsewhere. Its columns are found by the names that people and tools give them.

import { InputError } from '../support/errors.js';
import type { Messages } from '../support/messages.js';
import { isMissing, mayBeMissing } from '../support/missing.js';
import { listed } from '../support/wording.js';
import { indexOfColumn } from './columns/names.js';
import { openTable } from './read/open.js';
import { ID_NAMES, LABEL_NAMES, nameKey } from './read/tables/column-names.js';
import { stringsIn, type Table } from './read/tables/table.js';

/** The likeliest first, as nameKey writes them. The last is where the batch APIs keep a reply. */
const PREDICTION_NAMES = [
  /^prediction$/,
  /^(y|label|class)?(pred|predict|predicted|prediction|hat)s?(label|class|category|intent|sentiment|y)?s?$/,
  /^(llm|model|gpt)?(reply|response|answer|output|completion|result|generatedtext)$/,
  /^(response|result|body|choices|message).*(choices|content|output|candidates|parts|text)$/,
];
const CHANCE = '(?:probabilit(?:y|ies)|prob[as]?|scores?|confidence|conf|pred|p)';
const SCORE_NAMES = [
  new RegExp(`^${CHANCE}(?:[\\s_.:=]+(?:of )?(.+)|\\s*[([](.+)[)\\]])$`, 'i'),
  /^(?:probability|prob|score)(.+)$/i,
  new RegExp(`^(.+?)[\\s_.-]+${CHANCE}$`, 'i'),
  /^(.+)$/,
];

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
  /** Where the predictions came from. `labels` is a column with a name that true labels have too. */
  readonly source: 'predictions' | 'labels' | 'scores';
}

/** What the data says of itself. */
export interface KnownNames {
  readonly id: string | null;
  readonly label: string;
  /** Of two classes, the one that a lone probability is for. */
  readonly positive: string | undefined;
  isClass(name: string): boolean;
}

const firstColumn = (table: Table, names: readonly string[]): number =>
  names.map((name) => indexOfColumn(table, name)).find((index) => index >= 0) ?? -1;

/** From 0.8, 0,8 or 80%. NaN for a blank, and undefined for what is no number. */
export function chanceIn(written: string): number | undefined {
  const cell = written.trim();
  if (cell === '' || isMissing(cell) || mayBeMissing(cell)) return Number.NaN;
  const chance = Number(cell.replace(',', '.').replace(/\s*%$/, 'e-2'));
  return Number.isNaN(chance) ? undefined : chance;
}

/** A column with our own prefix is taken at its word. Any other must name a class, and hold probabilities. */
function scoredClass({ columns, preview }: Table, column: number, { isClass }: KnownNames): string | undefined {
  const names = SCORE_NAMES.flatMap((pattern) => pattern.exec(columns[column])?.slice(1).find(Boolean) ?? []);
  const holdsChances = preview.every((row) => !(Math.abs((chanceIn(row[column] ?? '') ?? 9) - 0.5) > 0.51));
  return (
    /^(?:probability_|scores\.)(.+)$/.exec(columns[column])?.[1] ?? names.find((name) => holdsChances && isClass(name))
  );
}

export async function readPredictionsFile(
  path: string,
  known: KnownNames,
  messages: Messages,
): Promise<PredictionsFile> {
  const expected = ['id', 'prediction', 'custom_id', 'row', 'index'];
  const table = await openTable(path, { options: { badRows: 'refuse' }, expected, messages });
  const { columns } = table;
  // pandas writes its index as a first column with no name.
  const indexes = ['row', 'row_id', 'index', 'key', 'column1', 'Unnamed: 0'];
  const id = firstColumn(table, ['custom_id', 'id', known.id ?? 'row', ...ID_NAMES, ...indexes]);
  const scored = new Map(columns.map((_, column) => [column, scoredClass(table, column, known)]));
  for (const [column, name] of scored) if (name === undefined || column === id) scored.delete(column);
  const isFree = (column: number): boolean => column >= 0 && !scored.has(column);
  const named = PREDICTION_NAMES.map((name) => columns.findIndex((own) => name.test(nameKey(own)))).find(isFree);
  const likeLabels = [known.label, ...LABEL_NAMES.filter((name) => name !== 'score')];
  const prediction = named ?? likeLabels.map((name) => indexOfColumn(table, name)).find(isFree);
  const lone = columns.findIndex((name) => new RegExp(`^y?${CHANCE}$`).test(nameKey(name)));
  if (prediction === undefined && scored.size === 0 && lone >= 0 && known.positive !== undefined) {
    scored.set(lone, known.positive);
    messages.note(`Took the probabilities in ${table.name} for those of the positive class. data.positive names it.`);
  }
  if (id < 0 || (prediction === undefined && scored.size === 0)) {
    throw new InputError(
      `${table.name} needs the columns id and prediction, and has ${listed(columns)}. Rename them so.`,
    );
  }

  const rows: PredictionRow[] = [];
  for await (const batch of table.batches([id, prediction ?? id, ...scored.keys()], messages)) {
    const [ids, predictions, ...cells] = batch.columns.map((own) => stringsIn(own, batch.rows));
    for (let row = 0; row < batch.rows; row++) {
      rows.push({
        id: ids[row].trim(),
        prediction: prediction === undefined ? '' : predictions[row].trim(),
        scores: cells.map((own) => own[row]),
        place: batch.place(row),
      });
    }
  }
  const source = named !== undefined ? 'predictions' : prediction === undefined ? 'scores' : 'labels';
  return { scored: [...scored.values()] as string[], rows, source };
}
