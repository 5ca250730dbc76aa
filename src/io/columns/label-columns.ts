// Labels that are spread over columns: a 0 or 1 for each label, or a label in each of tag1, tag2 and tag3.

import { DataOptionError } from '../../data/errors.js';
import { groupBy } from '../../support/arrays.js';
import { isMissing } from '../../support/missing.js';
import { quoted } from '../../support/wording.js';
import { CLASS_NAMES, nameKey, singular } from '../read/tables/column-names.js';
import type { CellMaker, Table } from '../read/tables/table.js';
import { cellText } from '../read/tables/values.js';
import { hasLabelName } from './guess.js';

const YES = /^([1１](\.0*(e\+00)?)?|true|yes|x)$/i;
const NO = /^([0０](\.0*(e\+00)?)?|false|no)$/i;
const MAX_STRAYS = 2;
/** -1 marks rows whose labels are withheld. */
const isBlank = (cell: string): boolean => cell === '' || cell === '-1' || isMissing(cell);

const cellsIn = ({ preview }: Table, column: number): string[] => preview.map((row) => row[column]?.trim() ?? '');

const isFlag = (cell: string): boolean => YES.test(cell) || NO.test(cell);

/** A stray cell must be refused by its line, and not quietly cost the data a label. */
export function holdsFlags(table: Table, column: number): boolean {
  const cells = cellsIn(table, column).filter((cell) => !isBlank(cell));
  return cells.filter((cell) => !isFlag(cell)).length <= Math.min(MAX_STRAYS, cells.length / 10);
}

/** Two annotators would often agree, and the levels of a hierarchy share no value. */
function areRepeats(table: Table, columns: readonly number[]): boolean {
  const rows = table.preview.map((row) => columns.map((column) => row[column]?.trim() ?? ''));
  const lists = rows.map((cells) => cells.filter((cell) => !isBlank(cell))).filter((cells) => cells.length > 1);
  const firsts = new Set(rows.map(([first]) => first));
  const repeating = lists.filter((cells) => new Set(cells).size < cells.length);
  return lists.some(([, second]) => firsts.has(second)) && repeating.length <= 0.05 * lists.length;
}

/** The columns that together hold the labels, if it seems that several do. */
export function guessLabelColumns(table: Table, taken: readonly number[]): number[] | undefined {
  const { columns, opaque, roles } = table;
  if (roles?.label) return undefined;
  const free = [...columns.keys()].filter((column) => !taken.includes(column) && !opaque?.has(columns[column]));
  const flags = free.filter((column) => holdsFlags(table, column) && !cellsIn(table, column).every(isBlank));
  const named = free.filter((column) => !flags.includes(column));
  const byStem = groupBy(named, (column) => singular(nameKey(columns[column]).replace(/\d+$/, '')));
  const repeats = [...byStem].find(([stem, own]) => hasLabelName(stem) && own.length > 1 && areRepeats(table, own));
  if (repeats) return repeats[1];

  const isLabel = (column: number): boolean => hasLabelName(singular(columns[column].toLowerCase()));
  if (named.some(isLabel) || flags.some((column) => CLASS_NAMES.includes(nameKey(columns[column])))) return undefined;
  const prefixed = flags.filter((column) => /^(labels?|tags?|topics?|class|category)[\s_.:-]\D/i.test(columns[column]));
  if (prefixed.length > 1) return prefixed;
  return flags.length > 2 || (flags.length === 2 && !flags.some(isLabel)) ? flags : undefined;
}

/** Lists the labels in `columns`. If the training file's hold 0 or 1, the labels are their names there. */
export function labelLister(table: Table, columns: readonly number[]): CellMaker {
  const flagNames = columns.every((column) => holdsFlags(table, column))
    ? columns.map((column) => table.columns[column])
    : null;
  return (written, place) => {
    const cells = written.map((cell) => cell.trim());
    if (cells.every(isBlank)) return '';
    const isSet = (cell: string, at: number): boolean => {
      if (isFlag(cell) || isBlank(cell)) return YES.test(cell);
      throw new DataOptionError(
        ['data', 'label'],
        `${place()}: the label column ${quoted(table.columns[columns[at]])} holds ${quoted(cell)}, where 0 or 1 is expected. ` +
          'Correct it, or name the label columns in data.label.',
      );
    };
    const labels = flagNames?.filter((_, at) => isSet(cells[at], at)) ?? cells.filter((cell) => !isBlank(cell));
    return labels.length === 0 ? cellText([]) : JSON.stringify(labels);
  };
}
