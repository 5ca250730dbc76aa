import { DataOptionError } from '../data/errors.js';
import type { FileOptions } from '../data/options.js';
import { nearest } from '../support/nearest.js';
import { counted, listed, quoted } from '../support/wording.js';
import { couldBeClasses, likelyLabels } from './guess-columns.js';
import { guessLists } from './label-lists.js';
import type { LabelCodes } from './labels.js';
import { MAX_CLASSES } from './read/limits.js';
import type { Table } from './read/table.js';
import type { Roles } from './roles.js';

/** Refuses a label column that holds lists, ids, free text or measurements. */
export function checkLabelColumn(table: Table, roles: Roles, labels: LabelCodes): void {
  const names = labels.names();
  const column = `The label column ${quoted(table.columns[roles.label])} of ${table.name}`;
  const refuse = (problem: string): never => {
    const others = likelyLabels(table, [roles.label]).map((index) => table.columns[index]);
    const hint = others.length > 0 ? ` Likely label columns: ${listed(others, 5)}.` : '';
    throw new DataOptionError(['data', 'label'], `${column} ${problem}${hint}`);
  };
  const isFreeText = names.reduce((length, name) => length + name.length, 0) > 80 * names.length;
  const { all, unnamed } = labels.found();
  const list = isFreeText ? undefined : guessLists(all, unnamed)?.example;
  if (list !== undefined) {
    refuse(
      `holds lists of labels, such as ${quoted(list)}. Multi-label data is not supported: give each text one label, ` +
        'or make a yes-or-no column for each label and run them one at a time. If those are classes, name each in data.labels.',
    );
  }
  const looks = 'It looks like an id, a measurement or free text.';
  if (labels.size > MAX_CLASSES)
    refuse(`has more than ${counted(MAX_CLASSES, 'value')}, the limit for classes. ${looks}`);
  if (!couldBeClasses(labels.size, labels.rows)) {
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
