// The files that a data set is read from, and where the wanted columns are in each.

import { DataOptionError } from '../../data/errors.js';
import type { DataOptions, FileOptions } from '../../data/options.js';
import type { Messages } from '../../support/messages.js';
import { listed, quoted } from '../../support/wording.js';
import { labelLister } from '../columns/label-columns.js';
import { type ColumnRequest, findColumn, indexOfColumn } from '../columns/names.js';
import { withPaths } from '../columns/paths.js';
import { findPath, notFound } from '../read/locate.js';
import { openTable } from '../read/open.js';
import { type OpenRequest, type Table, withColumn } from '../read/tables/table.js';
import type { FilePass, SideColumnReader } from './collect.js';
import { withJoin } from './join.js';
import { NumberColumn } from './numbers.js';
import { cutter, voteCounter } from './votes-and-cuts.js';

export interface LoadRequest {
  readonly options: DataOptions;
  /** Where to look for a relative path, in order. The last is where missing data should be put. */
  readonly folders: readonly string[];
  readonly seed: number;
  /** The file's bytes, if it is not on disk. */
  readonly bytes?: Buffer;
  readonly columns?: readonly ColumnRequest[];
  /** Which of `columns` holds the groups. */
  readonly group?: string | number;
  /** A second file, read with the same options and never sampled. */
  readonly testPath?: string;
  /** The rows are only to be scored, so they may have any number of classes, and lack some that the options name. */
  readonly isForScoring?: boolean;
  /** An experiment file must read as it did before, so a better reading of sound labels is only suggested. */
  readonly keepsReading?: boolean;
  /** Look for a split that the data comes with: in a column, and in a folder's other files, which `read` adds. */
  readonly ownSplit?: OpenRequest['otherParts'];
  /** Also read the unused columns that have few values. */
  readonly findsCategories?: boolean;
  readonly signal?: AbortSignal;
}

export const TEST_OPTION = ['split', 'test', 'path'];

/** One request for each name: a column that anyone wants as numbers is read as numbers. */
export function distinctRequests(requests: readonly ColumnRequest[]): ColumnRequest[] {
  const byName = new Map<string, ColumnRequest>();
  for (const request of requests) {
    if (request.numeric || !byName.has(String(request.column))) byName.set(String(request.column), request);
  }
  return [...byName.values()];
}

export function sideColumn(
  table: Table,
  index: number,
  { numeric, option = ['data'] }: ColumnRequest,
  options: FileOptions,
): SideColumnReader {
  return { index, numbers: numeric && index >= 0 ? new NumberColumn(table, index, options, option) : undefined };
}

/** Every trial would score 1, by reading the label. */
export function refuseLabelAsFeature(
  table: Table,
  labels: readonly number[],
  requests: readonly ColumnRequest[],
): void {
  const leak = requests.find(
    ({ column, option }) =>
      ['features', 'models'].includes(String(option?.[0])) && labels.includes(indexOfColumn(table, column)),
  );
  if (!leak?.option) return;
  throw new DataOptionError(
    leak.option,
    `${quoted(table.columns[indexOfColumn(table, leak.column)])} is the label, so it cannot be ${leak.option[0] === 'models' ? 'the predictions' : 'a side column'} too.`,
  );
}

/** The test file's columns go by their names in the training file. Those past its `width` are paths. */
export async function testPass(
  request: LoadRequest,
  path: string,
  training: FilePass & { readonly width: number },
  options: FileOptions,
  messages: Messages,
): Promise<FilePass> {
  const found = findPath(path, request.folders);
  if (found === undefined) throw notFound([path], request.options, request.folders, TEST_OPTION);
  const names = training.table.columns;
  const { text, label, labelColumns, id } = training.roles;
  const opened = await openTable(found, { options, expected: names, label: names[label], messages });
  const [texts, labels] = [text, labelColumns ?? [label]].map((columns) => columns.map((column) => names[column]));
  const whole = await withJoin(opened, options, request, messages, [...texts, ...labels]);
  const table = withPaths(whole, names.slice(training.width), texts);
  // Without a header on both, only places can be matched.
  const byPlace =
    [table, training.table].some(({ layout }) => layout.header === false) && table.columns.length === names.length;
  const optional = (column: number): number => (byPlace ? column : indexOfColumn(table, names[column]));
  const required = (column: number): number =>
    byPlace ? column : findColumn(table, names[column], TEST_OPTION, messages);
  const requests = distinctRequests(request.columns ?? []);
  const sides = training.sides.map(({ index }, at) => {
    const [place, side] = [optional(index), requests[at]];
    if (!side) return { index: place };
    if (place < 0)
      messages.warn(`${table.name} has no column ${quoted(side.column)}, so it is empty in the test rows.`);
    return sideColumn(table, place, side, options);
  });
  const testId = id === undefined || optional(id) < 0 ? undefined : optional(id);
  const labelRoles = labelColumns
    ? { label: table.columns.length, labelColumns: labelColumns.map(required) }
    : { label: required(label) };
  return { table, sides, roles: { text: text.map(required), ...labelRoles, id: testId } };
}

/** Gives a file one column of labels, where those are worked out. The training file tells what its cells are. */
export function withOneLabelColumn(pass: FilePass, { table, roles }: FilePass, options: FileOptions): FilePass {
  const { votes, cuts } = options;
  if (!roles.labelColumns && !votes && !cuts) return pass;
  const columns = roles.labelColumns ?? [roles.label];
  const make = cuts
    ? cutter(table, columns, cuts, options)
    : (votes ? voteCounter : labelLister)(table, columns, options);
  const several = table.columns.includes('labels') ? 'all labels' : 'labels';
  const name = roles.labelColumns ? several : table.columns[roles.label];
  return {
    ...pass,
    table: withColumn(pass.table, name, pass.roles.labelColumns ?? [pass.roles.label], make),
    roles: { ...pass.roles, label: pass.table.columns.length },
  };
}

export function checkTestLabels(
  unseen: readonly string[],
  tested: number,
  test: Table,
  training: Table,
  messages: Messages,
): void {
  if (unseen.length === tested) {
    const found =
      unseen.length > 0 ? `Its labels are ${listed(unseen)}.` : 'To label its rows, use `textsweep predict`.';
    throw new DataOptionError(TEST_OPTION, `No row of ${test.name} has a class of ${training.name}. ${found}`);
  }
  if (unseen.length > 0) messages.warn(`Only the test file has ${listed(unseen)}, so no model can predict that.`);
}
