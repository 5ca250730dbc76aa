// What a filter can ask of runs and of trials, and the order of runs.

import { familyOf } from '../experiment/trial.js';
import { featureOptions } from '../features/options.js';
import { direction } from '../metrics/direction.js';
import { METRICS } from '../metrics/table.js';
import type { Metric } from '../metrics/types.js';
import { MODEL_TYPES, optionsOf } from '../models/registry.js';
import {
  type Field,
  type FieldValue,
  type Filterable,
  fieldNamed,
  filtered,
  joinedFilters,
} from '../support/filter.js';
import type { RunHeader } from './run/header.js';
import { modelTitle } from './run/model-titles.js';
import type { Trial } from './run/summary.js';
import { flatOptions, formatValue, trialName, varyingOptions } from './run/trial-names.js';

export interface RunQuery {
  /** Such as `cv>=0.8`, `name~imdb`, a word, or the best trial's `model.C=1`. A run must meet them all. */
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

type Fields<T> = (readonly [string, Field<T>])[];

const field = <T>(
  kind: Field<T>['kind'],
  of: (item: T) => FieldValue | readonly FieldValue[] | null | undefined,
): Field<T> => ({ kind, values: (item) => [of(item) ?? []].flat() });

/** The built-in options, and those that the items have, which covers outside models and later versions. */
function optionFields<T>(items: readonly T[], of: (item: T) => ReadonlyMap<string, unknown>): Fields<T> {
  const options = new Map(items.map((item) => [item, of(item)]));
  const paths = new Set([
    'model.type',
    ...MODEL_TYPES.flatMap((type) => Object.keys(optionsOf(type).shape)).map((name) => `model.${name}`),
    ...Object.keys(featureOptions.shape).map((name) => `features.${name}`),
    'resampling',
    ...[...options.values()].flatMap((own) => [...own.keys()]),
  ]);
  const valueAt = (path: string) => (item: T) => {
    const value = options.get(item)?.get(path);
    return value === undefined || typeof value === 'number' ? value : formatValue(value);
  };
  return Array.from(paths, (path) => [path, field('option', valueAt(path))]);
}

/** A suite has only some of a run's fields. */
export function filterableRuns<Run extends Partial<RunHeader>>(items: readonly Run[]): Filterable<Run> {
  return {
    noun: 'run',
    items,
    fields: new Map([
      ...TEXT_FIELDS.map((name) => [name, field<Run>('text', (run) => run[name])] as const),
      ...NUMBER_FIELDS.map((name) => [name, field<Run>('number', (run) => run[name])] as const),
      ...optionFields(items, ({ options }) => new Map(Object.entries(options ?? {}))),
    ]),
    textOf: ({ id, name, note, status, tags = [], data, model }) =>
      [id, name, note, status, ...tags, data?.replace(/^.*[/\\]/, ''), model, modelTitle(model ?? '')].join(' '),
  };
}

/** `cv` and `test` are in `metric`; a metric's name is its ranking score. `name` and `tags` are the run's. */
export function filterableTrials(
  items: readonly Trial[],
  metric: Metric,
  runOf: (trial: Trial) => Partial<Pick<RunHeader, 'name' | 'tags'>>,
): Filterable<Trial> {
  const varying = varyingOptions(items);
  const ranking = (own: Metric) =>
    field<Trial>('number', (trial) => (trial.cv ? trial.cv[own]?.mean : trial.test?.[own]));
  return {
    noun: 'trial',
    items,
    fields: new Map<string, Field<Trial>>([
      ['id', field('text', ({ id }) => id)],
      ['status', field('text', ({ status }) => status)],
      ['model', field('text', ({ params }) => familyOf(params))],
      ['name', field('text', (trial) => runOf(trial).name)],
      ['tags', field('text', (trial) => runOf(trial).tags)],
      ['cv', field('number', (trial) => trial.cv?.[metric]?.mean)],
      ['test', field('number', (trial) => trial.test?.[metric])],
      ...METRICS.map((own) => [own, ranking(own)] as const),
      ...optionFields(items, ({ params }) => flatOptions(params)),
    ]),
    textOf: (trial) =>
      [trial.id, trial.status, modelTitle(familyOf(trial.params)), trialName(trial, varying)].join(' '),
  };
}

/** Those that meet every filter, in their order. */
export function filterTrials(trials: readonly Trial[], filters: readonly string[], metric: Metric, run = {}): Trial[] {
  const among = filterableTrials(trials, metric, () => run);
  return filtered(among, joinedFilters(among, filters));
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
  const among = filterableRuns(runs);
  const found = filtered(among, joinedFilters(among, query.filters ?? []));
  const { sort = 'startedAt', reverse = false } = query;
  const sorted = fieldNamed(among, sort);
  const [byNumber, byText] = [reverse ? 1 : -1, (sort === 'startedAt') !== reverse ? -1 : 1];
  return found
    .map((run) => ({ run, ...sortKey(run, sort, sorted) }))
    .sort(
      (a, b) =>
        a.group - b.group || byNumber * (a.number - b.number) || byText * (+(a.text > b.text) - +(a.text < b.text)),
    )
    .slice(0, query.limit)
    .map(({ run }) => run);
}
