// Finds the row of the data that each prediction is for, though its id has been through other tools.

import { repeatedId, TEST_PREFIX } from '../../data/row-ids.js';
import { tidyLabel } from '../../io/labels/keys.js';
import { InputError } from '../../support/errors.js';
import { type Messages, safe, say } from '../../support/messages.js';
import { counted, listed, quoted } from '../../support/wording.js';

interface Keyed {
  readonly id: string;
  readonly prediction: string;
}

interface DataIds<Row> {
  readonly ids: readonly string[];
  /** The data has no ids of its own, so they count its rows from 1. */
  readonly areNumbers: boolean;
  isRight(given: Row, row: number): boolean;
}

/** Without a spreadsheet's guard against formulas, pandas' .0, or zeros in front. */
const plainId = (id: string): string => tidyLabel(id.replace(/^'/, '')).replace(/^0+(?=\d+$)/, '');

function rowFinder<Row extends Keyed>(
  rows: readonly Row[],
  { ids, areNumbers, isRight }: DataIds<Row>,
  name: string,
  { note }: Messages,
): (id: string) => number | undefined {
  const exact = new Map(ids.map((id, row) => [id, row]));
  const plain = new Map<string, number | undefined>();
  for (const [row, id] of ids.entries()) plain.set(plainId(id), plain.has(plainId(id)) ? undefined : row);
  const lookUp = (id: string): number | undefined => exact.get(id) ?? plain.get(plainId(id));
  // A batch's ids must be strings, and are often like request-17.
  const lead = rows.some(({ id }) => (lookUp(id) ?? exact.get(TEST_PREFIX + id)) !== undefined)
    ? ''
    : (/^\D+[-_:]/.exec(rows[0]?.id ?? '')?.[0] ?? '');
  const bare = (id: string): string => (id.startsWith(lead) ? id.slice(lead.length) : id);
  // A file made from a test file alone has that file's own ids.
  const prefixed = ids.filter((id) => id.startsWith(TEST_PREFIX)).length;
  const finderOf = (read: (id: string) => string): typeof lookUp => {
    const inTest: typeof lookUp = (id) =>
      exact.get(TEST_PREFIX + read(id)) ?? exact.get(TEST_PREFIX + plainId(read(id)));
    const isOfTest = rows.length <= prefixed && rows.every(({ id }) => inTest(id) !== undefined);
    return isOfTest ? inTest : (id) => lookUp(read(id));
  };
  const asWritten = finderOf(bare);
  if (!areNumbers) return asWritten;

  const fromZero = finderOf((id) => String(Number(plainId(bare(id))) + 1));
  const hits = (find: typeof lookUp): number =>
    rows.filter((given) => find(given.id) !== undefined && isRight(given, find(given.id) as number)).length;
  // Some of the rows may lack the 0. Predictions for the wrong rows are then told by being no better than chance.
  if (!rows.some(({ id }) => plainId(bare(id)) === '0') && hits(fromZero) - hits(asWritten) <= 3 * rows.length ** 0.5)
    return asWritten;
  note(`The ids of ${name} count rows from 0, as pandas does, so 1 was added to each.`);
  return fromZero;
}

/** The file's row for each row of the data. */
export function joinById<Row extends Keyed>(
  rows: readonly Row[],
  data: DataIds<Row>,
  name: string,
  messages: Messages,
): (Row | undefined)[] {
  const twice = repeatedId(data.ids);
  if (twice !== undefined) {
    throw new InputError(
      `${name} cannot be joined: the data has the id ${quoted(twice)} twice. Name a column of unique ids in data.id, or none for row numbers.`,
    );
  }
  const rowOf = rowFinder(rows, data, name, messages);
  const joined = new Array<Row | undefined>(data.ids.length).fill(undefined);
  const [unknown, repeated, conflicting]: string[][] = [[], [], []];
  for (const given of rows) {
    const row = rowOf(given.id);
    if (row === undefined) unknown.push(given.id);
    else if (!joined[row]) joined[row] = given;
    else (joined[row].prediction === given.prediction ? repeated : conflicting).push(given.id);
  }
  if (conflicting.length > 0) {
    throw new InputError(
      `${name} repeats ${counted(conflicting.length, 'id')} with another prediction: ${listed(conflicting, 5)}. Keep one row for each id.`,
    );
  }
  if (repeated.length > 0)
    messages.warn(
      say`${safe(name)} repeats ${safe(counted(repeated.length, 'id'))}, and the first row of each was used: ${listed(repeated, 5)}.`,
    );
  if (unknown.length > 0)
    messages.warn(
      say`${safe(name)} has ${safe(counted(unknown.length, 'unknown id'))}, which the data lacks: ${listed(unknown, 5)}.`,
    );
  return joined;
}
