import type { Dataset } from '../data/dataset.js';
import { DataOptionError } from '../data/errors.js';
import { makeSplit, type Split } from '../data/split.js';
import type { Experiment } from '../experiment/experiment.js';
import type { Path } from '../experiment/option-path.js';
import { withOrderAndCosts } from '../experiment/order-and-costs.js';
import { exploredColumns, slicedColumns } from '../experiment/report-options.js';
import type { ResolvedExperiment } from '../experiment/resolve.js';
import type { SideColumn } from '../features/options.js';
import { loadDataset } from '../io/load.js';
import { asStrings } from '../support/strings.js';
import { markTestOnly } from '../targets/common/trained-classes.js';
import { targetOf } from '../targets/kinds.js';
import { type RunLookup, withEarlierTest } from './earlier-test.js';
import { columnHash } from './fit-keys.js';

export interface Rows {
  readonly dataset: Dataset;
  readonly split: Split;
}

interface WantedColumn {
  readonly column: string | number;
  readonly numeric?: boolean;
  readonly option: Path;
}

/** The columns that an experiment reads beside the text and the label, each with the option that names it. */
export function wantedColumns({ features, models, split, explore, slices }: Experiment): WantedColumn[] {
  const sideColumns = features.flatMap(({ columns = [] }, entry) =>
    (columns as SideColumn[][]).flat().map(({ column, encoding }) => ({
      column,
      numeric: encoding === 'numeric',
      option: ['features', entry, 'columns'],
    })),
  );
  const given = (['test', 'folds'] as const).flatMap((name) => {
    const option = split[name];
    return typeof option === 'object' && 'column' in option
      ? { column: option.column, option: ['split', name, 'column'] }
      : [];
  });
  const grouping = split.group === 'none' ? [] : [{ column: split.group, option: ['split', 'group'] }];
  const timing = split.time === undefined ? [] : [{ column: split.time, option: ['split', 'time'] }];
  const explored = exploredColumns(explore).map(({ column }, index) => ({ column, option: ['explore', index] }));
  const sliced = slicedColumns(slices).map(({ column }) => ({ column, option: ['slices'] }));
  const predictions = models.flatMap(({ type, column }, entry) =>
    type === 'predictions' && column !== undefined
      ? { column: column as string, option: ['models', entry, 'column'] }
      : [],
  );
  return [...predictions, ...sideColumns, ...given, ...grouping, ...timing, ...explored, ...sliced];
}

/** By name, a hash of each side column and of the groups. The data's own hash covers just texts and labels. */
export function columnHashes(experiment: Experiment, dataset: Dataset): Record<string, string> {
  const wanted = wantedColumns(experiment).filter(({ option }) => option[0] === 'features' || option[1] === 'group');
  const read = dataset.columns.filter(({ name }) => wanted.some(({ column }) => String(column) === name));
  return Object.fromEntries(read.map((column) => [column.name, columnHash(column.values)]));
}

/** Adds the experiment's file and line to a problem in the data that one of its options causes. */
export function located(error: unknown, { locate }: ResolvedExperiment): unknown {
  const place = error instanceof DataOptionError ? locate(error.option) : undefined;
  if (place) (error as Error).message = `${place}: ${(error as Error).message}`;
  return error;
}

export async function readDataset(
  resolved: ResolvedExperiment & { readonly rows?: Uint8Array; readonly isDataOnly?: boolean },
  folders: readonly string[],
  {
    signal,
    ownSplit,
    ...lookup
  }: RunLookup & { readonly signal?: AbortSignal; readonly ownSplit?: 'find' | 'read' } = {},
): Promise<Dataset> {
  const { data, seed, split } = resolved.experiment;
  const testPath = typeof split.test === 'object' && 'path' in split.test ? split.test.path : undefined;
  try {
    const dataset = await loadDataset({
      options: data,
      folders: [...folders],
      seed,
      bytes: resolved.rows && Buffer.from(resolved.rows),
      columns: wantedColumns(resolved.experiment),
      group: split.group === 'none' ? undefined : split.group,
      testPath,
      keepsReading: !resolved.isDataOnly,
      ownSplit,
      findsCategories: resolved.isDataOnly && !resolved.experiment.slices,
      signal,
    });
    return withEarlierTest(dataset, resolved, lookup);
  } catch (error) {
    throw located(error, resolved);
  }
}

export function applyOrderAndCosts(resolved: ResolvedExperiment, dataset: Dataset): Dataset {
  try {
    return withOrderAndCosts(dataset, resolved.experiment);
  } catch (error) {
    throw located(error, resolved);
  }
}

export function splitDataset(resolved: ResolvedExperiment, dataset: Dataset): Rows {
  try {
    const { split: options, seed } = resolved.experiment;
    const split = makeSplit(dataset, targetOf(dataset), options, seed);
    const groups = options.duplicates === 'similar' ? asStrings(split.units) : dataset.groups;
    const own = withOrderAndCosts({ ...dataset, groups }, resolved.experiment);
    return { dataset: markTestOnly(own, split.training, targetOf(own)), split };
  } catch (error) {
    throw located(error, resolved);
  }
}
