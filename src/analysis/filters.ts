// The language of --filter and --sort, for runs and for trials.
import { featureOptions } from '../features/options.js';
import { MODEL_TYPES, optionsOf } from '../models/registry.js';
import { InputError } from '../support/errors.js';
import { nearest } from '../support/nearest.js';
import { formatValue } from './run/trial-names.js';

export type Value = string | number;

export interface Field<T> {
  /** An option may be a number in one trial and a word in the next. */
  readonly kind: 'text' | 'number' | 'option';
  /** Empty where the item lacks it. */
  values(item: T): readonly Value[];
}

/** What can be asked of runs, or of trials. */
export interface FilterFields<T> {
  readonly noun: string;
  readonly named: ReadonlyMap<string, Field<T>>;
  option(item: T, path: string): unknown;
  /** The paths that the items at hand have, which covers outside models and later versions. */
  paths(): Iterable<string>;
}

const ORDERS = new Map<string, (value: Value, wanted: Value) => boolean>([
  ['<', (value, wanted) => value < wanted],
  ['<=', (value, wanted) => value <= wanted],
  ['>', (value, wanted) => value > wanted],
  ['>=', (value, wanted) => value >= wanted],
]);

const builtInPaths = (): string[] => [
  'model.type',
  ...MODEL_TYPES.flatMap((type) => Object.keys(optionsOf(type).shape)).map((name) => `model.${name}`),
  ...Object.keys(featureOptions.shape).map((name) => `features.${name}`),
  'resampling',
];

function optionField<T>(fields: FilterFields<T>, path: string): Field<T> {
  return {
    kind: 'option',
    values(item) {
      const value = fields.option(item, path);
      return value === undefined ? [] : [typeof value === 'number' ? value : formatValue(value)];
    },
  };
}

/** An option that no item has is still a field: it matches nothing. */
export function fieldNamed<T>(fields: FilterFields<T>, name: string, flag: string): Field<T> {
  const field = fields.named.get(name);
  if (field) return field;
  const builtIn = builtInPaths();
  const paths = builtIn.includes(name) ? builtIn : [...new Set([...fields.paths(), ...builtIn])];
  if (paths.includes(name)) return optionField(fields, name);
  const names = [...fields.named.keys()];
  const guess = paths.find((path) => path.endsWith(`.${name}`)) ?? nearest(name, [...names, ...paths]);
  const advice = `${guess ? `Did you mean ${guess}? ` : ''}The fields are ${names.join(', ')}, and options such as model.C.`;
  throw new InputError(`${flag}: a ${fields.noun} has no field "${name}". ${advice}`);
}

/** A number equals its rounding in tables too, so that a value copied from one finds its row. */
function isOptionEqual(value: Value, text: string): boolean {
  if (typeof value === 'string') return value.replaceAll(' ', '') === text.replaceAll(' ', '');
  return [value, Number(formatValue(value))].includes(Number(text || NaN));
}

export function parseFilter<T>(fields: FilterFields<T>, filter: string): (item: T) => boolean {
  const [, name, operator, text] = /^\s*(\w[\w.-]*)\s*(!=|<=|>=|[=~<>])=?\s*(.*)$/s.exec(filter) ?? [];
  if (name === undefined) {
    throw new InputError(`--filter "${filter}" must be a field, one of = != ~ < <= > >=, and a value, as in "cv>0.8".`);
  }
  const { kind, values } = fieldNamed(fields, name, '--filter');
  const order = ORDERS.get(operator);
  const wanted = kind === 'number' || (kind === 'option' && order) ? Number(text || NaN) : text;
  if (Number.isNaN(wanted)) {
    const reason = kind === 'number' ? `${name} is a number` : `${operator} needs a number`;
    throw new InputError(`--filter "${filter}": ${reason}, and "${text}" is not.`);
  }
  const meets = (value: Value): boolean => {
    if (order) return order(kind === 'option' ? Number(value) : value, wanted);
    if (operator === '~') return String(value).toLowerCase().includes(String(wanted).toLowerCase());
    return kind === 'option' ? isOptionEqual(value, text) : value === wanted;
  };
  return (item) => values(item).some(meets) !== (operator === '!=');
}
