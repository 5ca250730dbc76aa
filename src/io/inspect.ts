import type { Dataset } from '../data/dataset.js';
import { firstEqualRows } from '../data/equal-rows.js';
import { type DetectedLanguage, detectLanguage } from '../data/language.js';
import type { DataSummary } from '../data/summary.js';
import type { MessageLists } from '../support/messages.js';
import { Messages } from '../support/messages.js';
import { countOf } from '../support/strings.js';
import { NoSuchRole } from './columns/roles.js';
import { datasetFromTable, openLocated } from './load.js';
import { locate } from './read/locate.js';
import type { Table } from './read/tables/table.js';
import type { LoadRequest } from './rows/passes.js';

const SHOWN_ROWS = 5;

export interface Duplicates {
  /** Rows whose text an earlier row has. */
  readonly rows: number;
  /** Texts that occur under more than one label. */
  readonly conflictingTexts: number;
}

/** A data summary, and more. With no labelled texts to be found, it describes just the table, and `label` is null. */
export interface Inspection extends Omit<DataSummary, 'label' | 'hash'>, DetectedLanguage, MessageLists {
  readonly label: string | null;
  readonly hash: string | null;
  /** For each column, how many of the file's rows leave it empty. A column that is not decoded, such as vectors, has none. */
  readonly empty: Readonly<Record<string, number>>;
  readonly duplicates: Duplicates | null;
  /** The first rows, a cell for each column. */
  readonly preview: Table['preview'];
}

function countDuplicates({ texts, labels }: Dataset): Duplicates {
  const first = firstEqualRows(texts);
  const conflicting = new Set<number>();
  let rows = 0;
  for (let row = 0; row < countOf(texts); row++) {
    if (first[row] !== row) rows++;
    if (labels[first[row]] !== labels[row]) conflicting.add(first[row]);
  }
  return { rows, conflictingTexts: conflicting.size };
}

async function countEmpty(table: Table, messages: Messages): Promise<Pick<Inspection, 'rows' | 'empty'>> {
  const read = [...table.columns.keys()].filter((column) => !table.opaque?.has(table.columns[column]));
  const counts = read.map(() => 0);
  let rows = 0;
  for await (const batch of table.batches(read, messages)) {
    rows += batch.rows;
    for (const [column, { bytes, starts, ends }] of batch.columns.entries()) {
      for (let row = 0; row < batch.rows; row++) {
        let at = starts[row];
        while (at < ends[row] && bytes[at] <= 32) at++;
        if (at === ends[row]) counts[column]++;
      }
    }
  }
  return { rows, empty: Object.fromEntries(read.map((column, place) => [table.columns[column], counts[place]])) };
}

/** Reads the data as a run would, and says what it found. */
export async function inspectData(request: LoadRequest): Promise<Inspection> {
  const located = locate(request.options, request.folders);
  const messages = new Messages();
  const table = await openLocated(located, { ...request, ownSplit: 'find' }, messages);
  if (table.splitFiles)
    messages.note(`run and init also read its other parts, as "${table.splitFiles.files}", and test on them.`);
  const preview = table.preview.slice(0, SHOWN_ROWS);
  try {
    const dataset = await datasetFromTable(table, located.options, request, messages);
    return {
      ...dataset.summary,
      ...detectLanguage(dataset.texts),
      empty: (await countEmpty(table, new Messages())).empty,
      duplicates: countDuplicates(dataset),
      preview,
      ...messages.lists(),
    };
  } catch (error) {
    if (!(error instanceof NoSuchRole)) throw error;
    messages.warn(error.message);
    const { format, encoding, ...layout } = table.layout;
    return {
      ...{ path: table.name, format, encoding, layout, columns: table.columns },
      ...{ text: error.text, label: null, id: null, classes: {}, positive: null, dropped: { noLabel: 0, noText: 0 } },
      ...{ kind: 'singleLabel', hash: null, language: null, unspaced: false, duplicates: null, preview },
      ...(await countEmpty(table, messages)),
      ...messages.lists(),
    };
  }
}
