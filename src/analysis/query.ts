import { escape as asFunction, desc, from } from 'arquero';
import { familyOf } from '../experiment/trial.js';
import { direction } from '../metrics/direction.js';
import { METRICS } from '../metrics/table.js';
import type { Metric } from '../metrics/types.js';
import { type Field, type FilterFields, fieldNamed, parseFilter, type Value } from './filters.js';
import type { RunHeader } from './run/header.js';
import type { Trial } from './run/summary.js';
import { flatOptions } from './run/trial-names.js';

export interface RunQuery {
  /** Such as `cv>=0.8`, `name~imdb` or the best trial's `model.C=1`. A run must meet them all. */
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

const field = <T>(kind: Field<T>['kind'], of: (item: T) => Value | readonly Value[] | null | undefined): Field<T> => ({
  kind,
  values: (item) => [of(item) ?? []].flat(),
});

function runFields(runs: readonly RunHeader[]): FilterFields<RunHeader> {
  return {
    noun: 'run',
    named: new Map([
      ...TEXT_FIELDS.map((name) => [name, field<RunHeader>('text', (run) => run[name])] as const),
      ...NUMBER_FIELDS.map((name) => [name, field<RunHeader>('number', (run) => run[name])] as const),
    ]),
    option: ({ options }, path) => options?.[path],
    paths: () => runs.flatMap(({ options }) => Object.keys(options ?? {})),
  };
}

function trialFields(trials: readonly Trial[], metric: Metric): FilterFields<Trial> {
  const cv = (own: Metric) => field<Trial>('number', (trial) => trial.cv?.[own]?.mean);
  const test = (own: Metric) => field<Trial>('number', (trial) => trial.test?.[own]);
  const ranking = (own: Metric) =>
    field<Trial>('number', (trial) => (trial.cv ? trial.cv[own]?.mean : trial.test?.[own]));
  return {
    noun: 'trial',
    named: new Map<string, Field<Trial>>([
      ['id', field('text', ({ id }) => id)],
      ['status', field('text', ({ status }) => status)],
      ['model', field('text', ({ params }) => familyOf(params))],
      ['cv', cv(metric)],
      ['test', test(metric)],
      ...METRICS.map((own) => [own, ranking(own)] as const),
    ]),
    option: ({ params }, path) => flatOptions(params).get(path),
    paths: () => trials.flatMap(({ params }) => [...flatOptions(params).keys()]),
  };
}

/** Those that meet every filter, in their order. `cv` and `test` are in `metric`; a metric's name is its ranking score. */
export function filterTrials(trials: readonly Trial[], filters: readonly string[], metric: Metric): Trial[] {
  const fields = trialFields(trials, metric);
  const tests = filters.map((filter) => parseFilter(fields, filter));
  return trials.filter((trial) => tests.every((meets) => meets(trial)));
}

/** An option's numbers and words are kept apart, since they have no order between them. */
function sortKey(run: RunHeader, name: string, { values }: Field<RunHeader>) {
  const all = values(run);
  const [value] = all;
  const sign = name === 'cv' || name === 'test' ? direction(run.metric) : 1;
  if (typeof value === 'number') return { group: 0, number: sign * value, text: '' };
  return { group: all.length > 0 || name === 'tags' ? 1 : 2, number: 0, text: all.join().toLowerCase() };
}

/** Runs that sort alike keep their order, and those that lack the sorted field come last. */
export function queryRuns(runs: readonly RunHeader[], query: RunQuery): RunHeader[] {
  const fields = runFields(runs);
  const filters = (query.filters ?? []).map((filter) => parseFilter(fields, filter));
  const { sort = 'startedAt', reverse = false } = query;
  const sorted = fieldNamed(fields, sort, '--sort');
  if (runs.length === 0) return [];
  const rows = runs.map((run, place) => ({ place, ...sortKey(run, sort, sorted) }));
  const places = from(rows)
    .filter(asFunction(({ place }: { place: number }) => filters.every((meets) => meets(runs[place]))))
    .orderby(
      'group',
      reverse ? 'number' : desc('number'),
      (sort === 'startedAt') !== reverse ? desc('text') : 'text',
      'place',
    )
    .slice(0, query.limit ?? Infinity)
    .array('place') as number[];
  return places.map((place) => runs[place]);
}
