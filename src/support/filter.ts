// The filter language of `list`, `show`, the run browser and the tables of a report. It also runs in a browser.

import { InputError } from './errors.js';
import { nearest } from './nearest.js';

export type FieldValue = string | number;

export interface Field<T> {
  /** An option may be a number in one trial and a word in the next. */
  readonly kind: 'text' | 'number' | 'option';
  /** Empty where the item lacks it. */
  values(item: T): readonly FieldValue[];
}

/** Some runs, trials or rows, and what can be asked of them. */
export interface Filterable<T> {
  readonly noun: string;
  readonly items: readonly T[];
  /** Options are under their paths, such as `model.C`. One that no item has is still a field: it matches nothing. */
  readonly fields: ReadonlyMap<string, Field<T>>;
  /** Where a word is looked for. */
  textOf(item: T): string;
}

type Test<T> = (item: T) => boolean;

const ORDERS = new Map<string, (value: FieldValue, wanted: FieldValue) => boolean>([
  ['<', (value, wanted) => value < wanted],
  ['<=', (value, wanted) => value <= wanted],
  ['>', (value, wanted) => value > wanted],
  ['>=', (value, wanted) => value >= wanted],
]);

const TEST = /^\s*(\w[\w.-]*)\s*(!=|<=|>=|[=~<>])=?\s*(.*)$/s;
/** Spaces part the terms, except around an operator, and inside quotes or the brackets of a value. */
const TERM =
  /(?=\S)(?:\w[\w.-]*\s*(?:!=|[=~<>])=?(?:\s+(?!\s|[\w.-]+\s*(?:!=|[=~<>])))?(?:\[.*?\](?!\S)|\{.*?\}(?!\S))?)?(?:"[^"]*"?|\S)*/g;

/** A value that a filter reads back as it is. */
export const quotedValue = (value: string): string => `"${value.replaceAll('"', '""')}"`;

const unquoted = (text: string): string =>
  text.replace(/"((?:[^"]|"")*)"?/g, (_, inner: string) => inner.replaceAll('""', '"'));

/** By its name in any case. An option also goes by the end of its path, as `C` does for `model.C`. */
export function fieldNamed<T>({ fields, noun }: Filterable<T>, name: string): Field<T> {
  const names = [...fields.keys()];
  const lower = name.toLowerCase();
  const own = fields.get(name) ?? fields.get(names.find((other) => other.toLowerCase() === lower) ?? '');
  if (own) return own;
  const options = [...fields].filter(([path]) => path.toLowerCase().endsWith(`.${lower}`));
  if (options.length > 0) return { kind: 'option', values: (item) => options.flatMap(([, of]) => of.values(item)) };
  const guess = nearest(name, [...names, ...names.map((path) => path.replace(/^.*\./, ''))]);
  const plain = names.filter((other) => fields.get(other)?.kind !== 'option');
  const advice = plain.length > 0 ? ` The fields are ${plain.join(', ')}, and options such as model.C.` : '';
  throw new InputError(`A ${noun} has no field "${name}".${guess ? ` Did you mean ${guess}?` : ''}${advice}`);
}

/** A number equals its rounding in tables too, so that a value copied from one finds its row. */
function isOptionEqual(value: FieldValue, text: string): boolean {
  if (typeof value === 'number') return [value, Number(value.toPrecision(4))].includes(Number(text || NaN));
  return value.replaceAll(' ', '').toLowerCase() === text.replaceAll(' ', '').toLowerCase();
}

function fieldTest<T>(among: Filterable<T>, name: string, operator: string, text: string): Test<T> {
  const { kind, values } = fieldNamed(among, name);
  const order = ORDERS.get(operator);
  const wanted = kind === 'number' || (kind === 'option' && order) ? Number(text || NaN) : text;
  if (Number.isNaN(wanted)) {
    const reason = kind === 'number' ? `${name} is a number` : `${operator} needs a number`;
    throw new InputError(`In the filter "${name}${operator}${text}", ${reason}, and "${text}" is not.`);
  }
  const meets = (value: FieldValue): boolean => {
    if (order) return order(kind === 'option' ? Number(value) : value, wanted);
    if (operator === '~') return String(value).toLowerCase().includes(String(wanted).toLowerCase());
    return kind === 'option' ? isOptionEqual(value, text) : value === wanted;
  };
  const asksForNone = kind === 'text' && text === '' && ['=', '!='].includes(operator);
  return (item) => (asksForNone ? values(item).length === 0 : values(item).some(meets)) !== (operator === '!=');
}

function termTest<T>(among: Filterable<T>, term: string, isTyping: boolean): Test<T> {
  const word = unquoted(term).toLowerCase();
  const hasWord: Test<T> = (item) => among.textOf(item).toLowerCase().includes(word);
  const [, name, operator, text] = TEST.exec(term.replace(/^"([\w.]+[!=~<>][^"]*)"$/, '$1')) ?? [];
  try {
    if (name === undefined) {
      if (!/^(!=|[=~<>])/.test(term) && !(term.includes('.') && among.fields.has(term))) return hasWord;
      throw new InputError(`The test "${term}" must be a field, one of = != ~ < <= > >=, and a value, as in "cv>0.8".`);
    }
    const test = fieldTest(among, name, operator, unquoted(text));
    // Half of a word finds the whole, but C=1 is not half of C=10.
    return isTyping && !/^[\d.e-]*\d$/.test(text) && !among.items.some(test) ? hasWord : test;
  } catch (error) {
    if (among.items.some(hasWord)) return hasWord;
    throw error;
  }
}

/** The items that meet every term of a filter such as `spam cv > 0.9 C=1`. */
export function filtered<T>(among: Filterable<T>, filter: string, isTyping = false): T[] {
  const tests = (filter.match(TERM) ?? []).map((term) => termTest(among, term, isTyping));
  return among.items.filter((item) => tests.every((meets) => meets(item)));
}

/** Arguments as one filter. The shell takes the quotes off `"note~new labels"`, so such a test gets them back. */
export function joinedFilters<T>(among: Filterable<T>, filters: readonly string[]): string {
  const requoted = filters.map((filter) => {
    const [, name, operator, text] = TEST.exec(filter) ?? [];
    const kind = among.fields.get(name)?.kind ?? 'number';
    if (kind === 'number' || (kind === 'option' && ORDERS.has(operator))) return filter;
    const isOneTest =
      text === '' ||
      (['=', '~'].includes(operator)
        ? among.items.some(fieldTest(among, name, operator, text))
        : !/["=~<>]/.test(text));
    return isOneTest ? `${name}${operator}${quotedValue(text)}` : filter;
  });
  // An open quote must not reach into the next argument.
  return requoted.map((filter) => (filter.split('"').length % 2 ? filter : `${filter}"`)).join(' ');
}
