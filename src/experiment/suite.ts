// A suite is an experiment with `datasets` in place of `data`. It stands for one ordinary experiment for each.

import { resolve } from 'node:path';
import { isMapping, type Mapping } from '../support/mapping.js';
import { type ExperimentSource, isExperimentFile, sourceOfPath, sourceOfValue } from './load.js';
import { type Issue, issuesError, type Locate } from './option-path.js';
import { parseOverride, withOverrides } from './overrides.js';

const MAX_DATASETS = 500;

export const DATASETS_HELP =
  'In place of data: a name for each data set, with its path, another experiment file, or a mapping with data or ' +
  'experiment and any other option of its own.';

export interface SuiteMember {
  readonly dataset: string;
  readonly source: ExperimentSource;
}

export interface Suite {
  readonly name: string;
  readonly members: readonly SuiteMember[];
  /** The overrides that are left for each member. */
  readonly set: readonly string[];
}

export const isSuite = ({ value }: ExperimentSource): boolean => isMapping(value) && value.datasets !== undefined;

/** Of a score that is given for each data set, keeps this one's. */
function publishedFor(written: unknown, dataset: string): unknown {
  const ownScores = (figure: unknown): unknown => {
    if (!isMapping(figure)) return figure;
    const pick = ([key, value]: [string, unknown]): [string, unknown][] => {
      if (key === 'match' || !isMapping(value)) return [[key, value]];
      return Object.hasOwn(value, dataset) ? [[key, value[dataset]]] : [];
    };
    return Object.fromEntries(Object.entries(figure).flatMap(pick));
  };
  return [written]
    .flat()
    .map((own) => (isMapping(own) ? { ...own, figures: [own.figures].flat().map(ownScores) } : own));
}

/** An entry's own options come first, then the suite's, then those of the experiment file that it names. */
function memberOf(
  suite: ExperimentSource,
  name: string,
  shared: Mapping,
  dataset: string,
  written: Mapping,
): SuiteMember {
  const { experiment: file, ...entry } = written;
  const base = typeof file === 'string' ? sourceOfPath(resolve(suite.folder, file)) : undefined;
  const layers = [isMapping(base?.value) ? base.value : {}, shared, entry];
  const splits = layers.flatMap(({ split }) => split ?? []);
  const merged: Mapping = Object.assign({}, ...layers);
  const value = {
    ...merged,
    name: `${name}: ${dataset}`,
    ...(splits.length > 1 && splits.every(isMapping) && { split: Object.assign({}, ...splits) }),
    ...(merged.published !== undefined && { published: publishedFor(merged.published, dataset) }),
  };
  const locate: Locate = (path) => {
    const has = (layer: Mapping): boolean => {
      const own = layer[path[0]];
      return path[0] === 'split' && path.length > 1 && isMapping(own) ? path[1] in own : own !== undefined;
    };
    if (has(entry)) return suite.locate(['datasets', dataset, ...path]);
    return base && !has(shared) ? base.locate(path) : suite.locate(path);
  };
  const warnings = [...(suite.warnings ?? []), ...(base?.warnings ?? [])];
  return { dataset, source: { ...sourceOfValue(value, base?.folder ?? suite.folder), locate, warnings } };
}

/** `set` are the command line's overrides. Those of `datasets` and `name` are the suite's own. */
export function expandSuite(given: ExperimentSource, set: readonly string[] = []): Suite {
  const isOwn = (written: string): boolean => ['datasets', 'name'].includes(String(parseOverride(written).path[0]));
  const suite = { ...given, ...withOverrides(given, set.filter(isOwn).map(parseOverride)) };
  const { datasets, name = given.name, ...shared } = suite.value as Mapping;
  const issues: Issue[] = [];
  const entries = isMapping(datasets) ? Object.entries(datasets).filter(([, entry]) => entry !== null) : [];
  if (entries.length === 0 || entries.length > MAX_DATASETS) {
    const message = `must name from 1 to ${MAX_DATASETS} data sets, as in { reviews: reviews.csv, tickets: { data: tickets.csv } }`;
    issues.push({ path: ['datasets'], message });
  }
  if (shared.data !== undefined)
    issues.push({ path: ['data'], message: 'cannot go with datasets. Move it under one of those' });
  const members = entries.flatMap(([dataset, written]) => {
    const isFile = typeof written === 'string' && isExperimentFile(resolve(suite.folder, written));
    const entry = typeof written === 'string' ? { [isFile ? 'experiment' : 'data']: written } : written;
    if (isMapping(entry) && (entry.data !== undefined || typeof entry.experiment === 'string')) {
      return memberOf(suite, String(name), shared, dataset, entry);
    }
    issues.push({
      path: ['datasets', dataset],
      message: 'needs data, as in { data: { path: reviews.csv } }, or experiment',
    });
    return [];
  });
  if (issues.length > 0) throw issuesError(issues, suite.locate);
  return { name: String(name), members, set: set.filter((written) => !isOwn(written)) };
}
