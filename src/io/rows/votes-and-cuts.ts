// The `votes` and `cuts` options, which work out each row's label from its cells.

import { rangeNames } from '../../data/class-order.js';
import { DataOptionError } from '../../data/errors.js';
import type { FileOptions } from '../../data/options.js';
import { groupBy, total } from '../../support/arrays.js';
import { isMissing } from '../../support/missing.js';
import { valueIn } from '../columns/paths.js';
import { labelKey } from '../labels/keys.js';
import { splitLabels } from '../labels/lists.js';
import { areCounts, holdCounts, majorityOfLists, plurality, shareRepeating, voteMark } from '../labels/votes.js';
import { sharedEnds } from '../read/folders/file-pattern.js';
import { CLASS_NAMES, nameKey, nameWords, singular } from '../read/tables/column-names.js';
import type { CellMaker, Table } from '../read/tables/table.js';
import { cellText } from '../read/tables/values.js';
import { NumberColumn } from './numbers.js';

const ANNOTATOR = /^(annotator|annotation|rater|coder|worker|judge|reviewer|label+er|expert)/;
const MAX_COUNT_COLUMNS = 50;

const cellsIn = ({ preview }: Table, columns: readonly number[]): string[][] =>
  preview.map((row) => columns.map((column) => row[column]?.trim() ?? '')).filter((cells) => cells.some(Boolean));
const numbersIn = (table: Table, columns: readonly number[]): number[][] =>
  cellsIn(table, columns).map((cells) => cells.map((cell) => (isMissing(cell) ? 0 : Number(cell.replace(',', '.')))));
const isNumbers = (table: Table, columns: readonly number[]): boolean =>
  !numbersIn(table, columns).flat().some(Number.isNaN);

/** `rater` for rater1, rater_b and Rater Anna. */
const stemOf = (name: string): string => ANNOTATOR.exec(nameKey(name))?.[1] ?? nameKey(name).replace(/\d+$/, '');
const listCell = (labels: readonly string[]): string => (labels.length > 0 ? JSON.stringify(labels) : '');

/** Columns that count the votes for each class, or that each hold an annotator's label. */
export function guessVoteColumns(table: Table): number[] | undefined {
  const { columns, opaque, roles } = table;
  if (roles?.label) return undefined;
  const all = [...columns.keys()].filter((column) => !opaque?.has(columns[column]));
  const namesClasses = (column: number): boolean =>
    [...CLASS_NAMES, 'gold', 'majority', 'consensus'].includes(nameWords(singular(columns[column])).at(-1) ?? '');
  if (all.some(namesClasses)) return undefined;
  const numeric = all
    .filter((column) => isNumbers(table, [column]) && !/^(p[_.]|prob|pred)/i.test(columns[column]))
    .slice(0, MAX_COUNT_COLUMNS);
  const numbers = numbersIn(table, numeric);
  for (let length = numeric.length; length > 1; length--) {
    for (let start = 0; start + length <= numeric.length; start++) {
      const own = (row: readonly number[]): number[] => row.slice(start, start + length);
      // A few rows rule most runs of columns out.
      const sums = new Set(numbers.slice(0, 6).map((row) => Math.round(total(own(row)))));
      if (sums.size <= 3 && areCounts(numbers.map(own))) return numeric.slice(start, start + length);
    }
  }
  const counting = numeric.filter(
    (column) =>
      /^(n_?)?votes?[._ ]\D|[._ ]votes$/i.test(columns[column]) && !/up|down|total|help/i.test(columns[column]),
  );
  if (counting.length > 1 && !all.some((column) => /stars|rating|score/i.test(columns[column]))) return counting;
  const panels = [...groupBy(all, (column) => stemOf(columns[column]))].filter(
    ([stem, own]) =>
      own.length > 1 &&
      (ANNOTATOR.test(stem) ||
        stem === 'vote' ||
        (CLASS_NAMES.includes(stem) &&
          numeric.every(
            (column) => !own.includes(column) || numbersIn(table, [column]).some(([number]) => number > 1),
          ))),
  );
  return panels.find(
    ([, own]) => shareRepeating(cellsIn(table, own).map((cells) => cells.filter(Boolean))) >= 0.3,
  )?.[1];
}

/** `training` tells what the cells are, so that a test file is read in the same way. */
export function voteCounter(training: Table, columns: readonly number[], options: FileOptions): CellMaker {
  if (columns.length === 1) {
    const first = cellsIn(training, columns).flat();
    const [mark, isCounts] = [options.labelSeparator ?? voteMark(first), holdCounts(first)];
    return ([cell]) => {
      const value = valueIn(cell);
      if (Array.isArray(value) && value.some(Array.isArray))
        return listCell(majorityOfLists(value.map((own) => [own].flat().map(cellText))));
      const votes = splitLabels(cell, mark, false) ?? [];
      return listCell(
        isCounts
          ? plurality(votes.map((count, at) => [String(at), Number(count)]))
          : majorityOfLists(votes.map((vote) => [vote])),
      );
    };
  }
  const names = columns.map((column) => training.columns[column]);
  const isPanel = new Set(names.map(stemOf)).size === 1 && !/^(votes|counts?|class|)$/.test(stemOf(names[0]));
  if (!isNumbers(training, columns) || (isPanel && !areCounts(numbersIn(training, columns))))
    return (cells) =>
      listCell(
        majorityOfLists(
          cells
            .map((cell) => splitLabels(cell, options.labelSeparator ?? null) ?? [])
            .filter(({ length }) => length > 0),
        ),
      );
  const [start, end] = sharedEnds(names);
  const classes = names.map((name) => name.slice(start.length, name.length - end.length));
  const readers = columns.map((column) => new NumberColumn(training, column, options, ['data', 'label']));
  return (cells, place) =>
    listCell(plurality(cells.map((cell, at) => [classes[at], Number(readers[at].normalise([cell], place)[0])])));
}

/** One column is cut into ranges. Of several, each that reaches the cut is a label. */
export function cutter(
  training: Table,
  columns: readonly number[],
  cuts: readonly number[],
  options: FileOptions,
): CellMaker {
  if (options.votes) throw new DataOptionError(['data', 'cuts'], 'data.cuts cannot go with data.votes. Leave one out.');
  if (columns.length > 1 && cuts.length > 1)
    throw new DataOptionError(
      ['data', 'cuts'],
      'With several label columns, data.cuts takes one number: each column that reaches it is a label.',
    );
  const ranges = rangeNames(cuts);
  const kept = new Set(
    [...ranges, ...Object.entries(options.labels ?? {}).flat()].map((label) => labelKey(String(label))),
  );
  const isDropped = new Set(Object.keys(options.labels ?? {}).map((label) => labelKey(label)));
  const readers = columns.map((column) => new NumberColumn(training, column, options, ['data', 'cuts']));
  return (cells, place) => {
    // A number that `labels` names, such as -1 for unknown, is not cut. Nor is the name of a class.
    const key = labelKey(cells[0]);
    if (columns.length === 1 && (Number.isNaN(Number(key)) ? kept : isDropped).has(key)) return listCell(cells);
    const numbers = cells.map((cell, at) =>
      Number.parseFloat(readers[at].normalise([cell.replace(/%\s*$/, '')], place)[0]),
    );
    if (numbers.every(Number.isNaN)) return '';
    if (columns.length === 1) return listCell([ranges[cuts.filter((cut) => numbers[0] >= cut).length]]);
    return JSON.stringify(columns.filter((_, at) => numbers[at] >= cuts[0]).map((column) => training.columns[column]));
  };
}
