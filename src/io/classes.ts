import { DataOptionError } from '../data/errors.js';
import type { FileOptions } from '../data/options.js';
import { nearest } from '../support/nearest.js';
import { sharedArray } from '../support/shared-arrays.js';
import { counted, listed, quoted } from '../support/wording.js';
import { couldBeClasses, labelsInWholeFile, likelyLabels } from './columns/guess.js';
import type { Roles } from './columns/roles.js';
import type { LabelCodes } from './labels/codes.js';
import type { Table } from './read/tables/table.js';
import type { FilePass, RowCollector } from './rows/collect.js';

/** Refuses a label column that holds ids, free text or measurements. */
export function checkLabelColumn(
  table: Table,
  roles: Roles,
  labels: LabelCodes,
  mayBeMany: boolean,
  most: number,
): void {
  const column = `The label column ${quoted(table.columns[roles.label])} of ${table.name}`;
  const refuse = (problem: string): never => {
    const others = likelyLabels(table, [roles.label]).map((index) => table.columns[index]);
    const hint = others.length > 0 ? ` Likely label columns: ${listed(others, 5)}.` : '';
    throw new DataOptionError(['data', 'label'], `${column} ${problem}${hint}`);
  };
  const looks =
    'It looks like an id, a measurement or free text. If its cells list labels, set data.labelSeparator, and ' +
    'data.minLabelRows to leave the rare ones out. To cut numbers into classes, set data.cuts.';
  if (labels.size > most) refuse(`has more than ${counted(most, 'value')}, the limit for classes. ${looks}`);
  if (!mayBeMany && !couldBeClasses(labels.size, labels.rows)) {
    refuse(`has ${counted(labels.size, 'different value')} in ${counted(labels.rows, 'row')}. ${looks}`);
  }
}

/** The index of the positive class, given the classes' codes in order. */
export function positiveClass(labels: LabelCodes, order: readonly number[], { positive }: FileOptions): number | null {
  if (positive === undefined) return order.length === 2 ? 1 : null;
  const index = order.indexOf(labels.find(positive) ?? -1);
  if (index >= 0) return index;
  const names = labels.names();
  const classes = order.map((code) => names[code]);
  const near = nearest(String(positive), classes);
  throw new DataOptionError(
    ['data', 'positive'],
    `There is no class ${quoted(positive)}.${near === undefined ? '' : ` Did you mean ${quoted(near)}?`} The classes are ${listed(classes)}.`,
  );
}

export function namesOfClasses(
  table: Table,
  column: number,
  classes: readonly string[],
): Record<string, string> | undefined {
  const names = table.classNames?.get(table.columns[column]);
  return names && Object.fromEntries(classes.map((label) => [label, names[Number(label)] ?? label]));
}

export async function checkClassCount(
  { table, roles }: FilePass,
  classes: readonly string[],
  collector: RowCollector,
  options: FileOptions,
): Promise<void> {
  if (classes.length > 1) return;
  const column = quoted(table.columns[roles.label]);
  if (classes.length === 1) {
    const cause = options.sample || options.where || options.labels ? ' once the options are applied' : '';
    const others = await labelsInWholeFile({ ...table, roles: undefined }, [roles.label, ...roles.text]);
    const names = listed(
      others.map((index) => table.columns[index]),
      5,
    );
    const hint =
      others.length > 0 ? ` For another column, use --label or data.label: the likely ones are ${names}.` : '';
    throw new DataOptionError(
      ['data', 'label'],
      `${table.name} has only one class${cause}: every row's ${column} is ${quoted(classes[0])}. At least two are needed.${hint}`,
    );
  }
  const role = collector.noText.count > collector.noLabel.count ? 'text' : 'label';
  const empty = role === 'text' ? quoted(table.columns[roles.text[0]]) : column;
  const cause = collector.noText.count + collector.noLabel.count > 0 ? `: the ${role} column ${empty} is empty` : '';
  throw new DataOptionError(['data', cause ? role : 'path'], `${table.name} has no rows to learn from${cause}.`);
}

export function singleTargets(codes: readonly number[], names: LabelCodes): { labels: Int32Array; order: number[] } {
  const order = names.sorted([...new Set(codes)]);
  const indexOfCode = new Int32Array(names.size);
  for (const [index, code] of order.entries()) indexOfCode[code] = index;
  const labels = sharedArray(Int32Array, codes.length);
  for (let row = 0; row < codes.length; row++) labels[row] = indexOfCode[codes[row]];
  return { labels, order };
}
