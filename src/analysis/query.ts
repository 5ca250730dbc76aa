import { escape as asFunction, desc, from } from 'arquero';
import { direction } from '../metrics/direction.js';
import type { RunHeader } from '../store/header.js';
import { InputError } from '../support/errors.js';
import { nearest } from '../support/nearest.js';

export interface RunQuery {
  /** Such as `cv>=0.8` or `name~imdb`. A run must meet them all. */
  readonly filters?: readonly string[];
  /** Scores sort best first, other numbers and `startedAt` highest first, and text from A to Z. */
  readonly sort?: string;
  readonly reverse?: boolean;
  readonly limit?: number;
}

const NUMBER_FIELDS = ['cv', 'test', 'seconds', 'rows', 'trials'] as const;
const TEXT_FIELDS = [
  'id',
  'name',
  'status',
  'startedAt',
  'tags',
  'note',
  'data',
  'dataHash',
  'metric',
  'best',
  'model',
  'commit',
] as const;
export const RUN_FIELDS = [...TEXT_FIELDS, ...NUMBER_FIELDS] as const;

type Field = (typeof RUN_FIELDS)[number];
type Value = string | number;

const TESTS = new Map<string, (value: Value, wanted: Value) => boolean>([
  ['=', (value, wanted) => value === wanted],
  ['~', (value, wanted) => String(value).toLowerCase().includes(String(wanted).toLowerCase())],
  ['<', (value, wanted) => value < wanted],
  ['<=', (value, wanted) => value <= wanted],
  ['>', (value, wanted) => value > wanted],
  ['>=', (value, wanted) => value >= wanted],
]);

const isNumeric = (field: Field): boolean => NUMBER_FIELDS.some((name) => name === field);

function fieldNamed(name: string, flag: string): Field {
  const field = RUN_FIELDS.find((known) => known === name);
  if (field) return field;
  const guess = nearest(name, RUN_FIELDS);
  const advice = `${guess ? `Did you mean ${guess}? ` : ''}The fields are ${RUN_FIELDS.join(', ')}.`;
  throw new InputError(`${flag}: a run has no field "${name}". ${advice}`);
}

function parseFilter(filter: string): (run: RunHeader) => boolean {
  const [, name, operator, text] = /^\s*(\w+)\s*(!=|<=|>=|[=~<>])=?\s*(.*)$/s.exec(filter) ?? [];
  const test = TESTS.get(operator === '!=' ? '=' : operator);
  if (!test) {
    throw new InputError(`--filter "${filter}" must be a field, one of = != ~ < <= > >=, and a value, as in "cv>0.8".`);
  }
  const field = fieldNamed(name, '--filter');
  const wanted = isNumeric(field) ? Number(text || NaN) : text;
  if (Number.isNaN(wanted)) throw new InputError(`--filter "${filter}": ${field} is a number, and "${text}" is not.`);
  return (run) => [run[field] ?? []].flat().some((value) => test(value, wanted)) !== (operator === '!=');
}

function sortKey(run: RunHeader, field: Field): Value | null {
  const value = run[field];
  if (typeof value === 'number') return field === 'cv' || field === 'test' ? direction(run.metric) * value : value;
  return value === null ? null : String(value).toLowerCase();
}

/** Runs that sort alike keep their order, and those that lack the sorted field come last. */
export function queryRuns(runs: readonly RunHeader[], query: RunQuery): RunHeader[] {
  const filters = (query.filters ?? []).map(parseFilter);
  const field = fieldNamed(query.sort ?? 'startedAt', '--sort');
  if (runs.length === 0) return [];
  const descending = (isNumeric(field) || field === 'startedAt') !== Boolean(query.reverse);
  const rows = runs.map((run, place) => {
    const key = sortKey(run, field);
    return { place, key, missing: key === null };
  });
  const places = from(rows)
    .filter(asFunction(({ place }: { place: number }) => filters.every((meets) => meets(runs[place]))))
    .orderby('missing', descending ? desc('key') : 'key', 'place')
    .slice(0, query.limit ?? Infinity)
    .array('place') as number[];
  return places.map((place) => runs[place]);
}
