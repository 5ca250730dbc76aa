import { DataOptionError } from '../../data/errors.js';
import type { FileOptions } from '../../data/options.js';
import { InputError } from '../../support/errors.js';
import type { Messages } from '../../support/messages.js';
import { listed, quoted } from '../../support/wording.js';
import { unnamed } from '../read/tables/column-names.js';
import { isNumeric } from '../read/tables/header.js';
import type { Table } from '../read/tables/table.js';
import { hasLabelName, labelsInWholeFile, likelyId, likelyTexts } from './guess.js';
import { guessLabelColumns } from './label-columns.js';
import { findColumn } from './names.js';

/** A file with no labels may still have a column of keywords or places, which would pass for them. */
const MANY_CLASSES = 20;

/** The indices of the columns that hold a row's text, label and id. */
export interface Roles {
  readonly text: readonly number[];
  readonly label: number;
  /** Where several columns hold the labels. `label` is then the column that `withLabelList` adds. */
  readonly labelColumns?: readonly number[];
  readonly id: number | undefined;
}

/** No column was named for a role, and none suits it. */
export class NoSuchRole extends DataOptionError {
  constructor(
    { name, columns, layout }: Table,
    role: 'text' | 'label',
    /** The text columns, if those were found. */
    readonly text: readonly string[],
  ) {
    const undivided =
      columns.length === 1 && layout.format !== 'documents'
        ? ' If its lines hold several cells, set data.delimiter.'
        : '';
    super(
      ['data', role],
      `No column of ${name} looks like a ${role}: it has ${listed(columns, 30)}. Name one with --${role} or data.${role}.${undivided}`,
    );
  }
}

/** Spreadsheets leave the ends of badly quoted texts in the unnamed columns to their right. */
function noteOverflow({ columns, preview, layout }: Table, text: readonly number[], messages: Messages): void {
  const next = Math.max(...text) + 1;
  if (!layout.header || columns[next] !== unnamed(next) || !preview.some((row) => row[next].trim() !== '')) return;
  messages.note(
    `Some texts may go on in the unnamed column ${next + 1}, which was not read. To join it, list it in data.text.`,
  );
}

/** Ids or scores, named as the text by mistake, would be swept like any words. */
function warnOfNumbers(table: Table, text: readonly number[], label: number, messages: Messages): void {
  const cells = table.preview.flatMap((row) => text.map((column) => row[column]?.trim() ?? '')).filter(Boolean);
  if (cells.length === 0 || !cells.every(isNumeric)) return;
  const [likely] = likelyTexts(table, [...text, label]);
  if (likely === undefined) return;
  messages.warn(
    `The text column ${quoted(table.columns[text[0]])} holds numbers. Did you mean ${quoted(table.columns[likely])}?`,
  );
}

/** Takes the columns that the options name, and guesses the others. */
export async function assignRoles(table: Table, options: FileOptions, messages: Messages): Promise<Roles> {
  const find = (column: string | number, role: string): number => findColumn(table, column, ['data', role], messages);
  const namesOf = (columns: readonly number[]): string[] => columns.map((column) => table.columns[column]);
  const guess = (
    role: 'text' | 'label',
    [first, ...others]: readonly number[],
    text: readonly number[] = [],
  ): number => {
    if (first === undefined) throw new NoSuchRole(table, role, namesOf(text));
    const name = table.columns[first];
    find(name, role); // warns if two columns have this name
    const rivals = role === 'label' && others.length > 0 ? ` Other candidates: ${listed(namesOf(others), 4)}.` : '';
    const hasManyValues = role === 'label' && new Set(table.preview.map((row) => row[first])).size > MANY_CLASSES;
    const isDoubtful = (rivals !== '' || hasManyValues) && !hasLabelName(name);
    (isDoubtful ? messages.warn : messages.note)(
      `Took ${quoted(name)} as the ${role} column; for another, use --${role} or data.${role}.${rivals}`,
    );
    return first;
  };

  if (table.preview.length === 0) throw new InputError(`${table.name} has no rows.`);
  let id = options.id === undefined || options.id === 'none' ? undefined : find(options.id, 'id');
  let labels = options.label === undefined ? undefined : [options.label].flat().map((column) => find(column, 'label'));
  const named = [id ?? [], labels ?? []].flat();
  const text =
    options.text === undefined
      ? [table.layout.format === 'documents' ? 0 : guess('text', likelyTexts(table, named))]
      : [options.text].flat().map((column) => find(column, 'text'));
  const both = labels?.find((column) => text.includes(column));
  if (both !== undefined) {
    throw new DataOptionError(
      ['data', 'label'],
      `${quoted(table.columns[both])} cannot be both the text and the label.`,
    );
  }
  const taken = [...named, ...text, ...(table.layout.format === 'documents' ? [1] : [])];
  if (!labels && options.multiLabel !== false) {
    labels = guessLabelColumns(table, taken);
    const took = `Took the columns ${listed(namesOf(labels ?? []), 8)} as the labels; for others, or for one, set data.label.`;
    if (labels) (labels.length > 2 ? messages.note : messages.warn)(took);
  }
  labels ??= [guess('label', await labelsInWholeFile(table, taken), text)];
  if (options.id === undefined) id = likelyId(table, [...text, ...labels]);
  noteOverflow(table, text, messages);
  warnOfNumbers(table, text, labels[0], messages);
  return labels.length > 1
    ? { text, id, label: table.columns.length, labelColumns: labels }
    : { text, id, label: labels[0] };
}
