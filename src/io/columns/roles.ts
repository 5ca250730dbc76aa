import { DataOptionError } from '../../data/errors.js';
import type { FileOptions } from '../../data/options.js';
import { InputError } from '../../support/errors.js';
import type { Messages } from '../../support/messages.js';
import { listed, quoted } from '../../support/wording.js';
import { splitLabels } from '../labels/lists.js';
import { asksForLists } from '../labels/sets.js';
import { nameWords, singular, unnamed } from '../read/tables/column-names.js';
import { isNumeric } from '../read/tables/header.js';
import type { Table } from '../read/tables/table.js';
import { hasLabelName, labelsInWholeFile, likelyId, likelyMeasures, likelyTexts } from './guess.js';
import { guessLabelColumns } from './label-columns.js';
import { findColumn } from './names.js';
import { labelPaths } from './nested.js';
import { withPath } from './paths.js';
import { reportSecondText } from './second-text.js';

/** A file with no labels may still have a column of keywords or places, which would pass for them. */
const MANY_CLASSES = 20;

/** The indices of the columns that hold a row's text, label and id. */
export interface Roles {
  readonly text: readonly number[];
  readonly label: number;
  /** Where several columns hold the labels. `label` is then the column that `withOneLabelColumn` adds. */
  readonly labelColumns?: readonly number[];
  readonly id: number | undefined;
}

/** No column was named for a role, and none suits it. */
export class NoSuchRole extends DataOptionError {
  constructor(
    table: Table,
    role: 'text' | 'label',
    /** The text columns, if those were found. */
    readonly text: readonly string[],
  ) {
    const { name, columns, layout } = table;
    const numbers =
      role === 'label' && likelyMeasures(table, []).length > 0 ? ' To cut numbers into classes, set data.cuts.' : '';
    const undivided =
      columns.length === 1 && layout.format !== 'documents'
        ? ' If its lines hold several cells, set data.delimiter.'
        : '';
    super(
      ['data', role],
      `No column of ${name} looks like a ${role}: it has ${listed(columns, 30)}. Name one with --${role} or data.${role}.${undivided}${numbers}`,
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

const isPrediction = (name: string): boolean =>
  /(^| )(suggest(ions?|ed)|predict(ions?|ed)|preds?|(model|llm|auto|pseudo) labels?)( |$)/.test(
    nameWords(name).join(' '),
  );

/** Beside a model's guesses, a column with the same classes holds the truth. */
function truthFirst({ columns, preview }: Table, likely: readonly number[]): number[] {
  if (likely.length === 0 || !isPrediction(columns[likely[0]])) return [...likely];
  const classesIn = (column: number): string[] => preview.flatMap((row) => splitLabels(row[column], null) ?? []);
  const guessed = new Set(classesIn(likely[0]));
  const truth = likely.find((column) => {
    const own = classesIn(column);
    return !isPrediction(columns[column]) && own.filter((label) => guessed.has(label)).length > own.length / 2;
  });
  return truth === undefined ? [...likely] : [truth, ...likely.filter((column) => column !== truth)];
}

/** The table with a path into each column of objects, and by that column, the place of its path. */
function withLabelPaths(table: Table): [Table, Map<number, number>] {
  const paths = [...labelPaths(table)];
  const wide = paths.reduce((wider, [column, steps]) => withPath(wider, column, steps), table);
  return [wide, new Map(paths.map(([column], at) => [column, table.columns.length + at]))];
}

/** For guessing, a path such as labels.nodes.name counts as a column named `labels`. */
function byLabelWords(table: Table, paths: ReadonlyMap<number, number>): Table {
  const columns = [...table.columns];
  for (const [column, path] of paths)
    columns[path] = nameWords(columns[column]).find((word) => hasLabelName(singular(word))) ?? columns[path];
  return { ...table, columns };
}

/** Takes the columns that the options name, and guesses the others. The table comes back with the paths that it took. */
export async function assignRoles(given: Table, options: FileOptions, messages: Messages): Promise<[Table, Roles]> {
  const [table, paths] = withLabelPaths(given);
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
  const objects = [...paths.keys()];
  const noTexts = [...paths.values(), ...objects.filter((column) => hasLabelName(singular(table.columns[column])))];
  const text =
    options.text === undefined
      ? [table.layout.format === 'documents' ? 0 : guess('text', likelyTexts(table, [...named, ...noTexts]))]
      : [options.text].flat().map((column) => find(column, 'text'));
  const both = labels?.find((column) => text.includes(column));
  if (both !== undefined) {
    throw new DataOptionError(
      ['data', 'label'],
      `${quoted(table.columns[both])} cannot be both the text and the label.`,
    );
  }
  const taken = [...named, ...text, ...(table.layout.format === 'documents' ? [1] : [])];
  if (labels?.length === 1 && paths.has(labels[0])) {
    labels = [Number(paths.get(labels[0]))];
    messages.note(
      `Took ${quoted(table.columns[labels[0]])} as the label; for another field, give its path in data.label.`,
    );
  }
  if (!labels && options.cuts) labels = [guess('label', likelyMeasures(table, taken), text)];
  if (!labels && asksForLists(options) !== false) {
    labels = guessLabelColumns(given, taken);
    const took = `Took the columns ${listed(namesOf(labels ?? []), 8)} as the labels; for others, or for one, set data.label.`;
    if (labels) (labels.length > 2 ? messages.note : messages.warn)(took);
  }
  const guessed = async (): Promise<number[]> => labelsInWholeFile(byLabelWords(table, paths), [...taken, ...objects]);
  labels ??= [guess('label', truthFirst(table, await guessed()), text)];
  if (options.id === undefined) id = likelyId(given, [...text, ...labels]);
  const label = table.columns[labels[0]];
  // Earlier releases of `init` wrote Argilla's suggestions down as the label.
  if (isPrediction(label) && (options.label === undefined || /^suggestions\./.test(label)))
    messages.warn(
      `${quoted(label)} seems to hold a model's guesses. If the true labels are elsewhere, name them with --label.`,
    );
  const used = [...taken, ...labels];
  const free = [...given.columns.keys()].filter((column) => !used.includes(column));
  reportSecondText(table, text, free, options.text === undefined, messages);
  noteOverflow(table, text, messages);
  warnOfNumbers(table, text, labels[0], messages);
  return [
    table,
    labels.length > 1
      ? { text, id, label: table.columns.length, labelColumns: labels }
      : { text, id, label: labels[0] },
  ];
}
