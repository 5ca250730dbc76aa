import { canonicalJson } from '../support/hash.js';
import { isMapping } from '../support/mapping.js';

/** A setting that is not the same in every run. */
export interface Change {
  /** Such as `split.folds` or `models[0].C`. */
  readonly path: string;
  /** One for each run; null where a run lacks it. */
  readonly values: readonly unknown[];
}

/** A list of plain values, such as a grid, is one setting. */
function settingsOf(value: unknown, path: string): [string, unknown][] {
  if (Array.isArray(value) && value.some(isMapping)) {
    return value.flatMap((item, index) => settingsOf(item, `${path}[${index}]`));
  }
  if (!isMapping(value)) return [[path, value]];
  return Object.entries(value).flatMap(([name, item]) => settingsOf(item, path ? `${path}.${name}` : name));
}

export function changesAmong(records: readonly object[]): Change[] {
  const all = records.map((record) => new Map(settingsOf(record, '')));
  return [...new Set(all.flatMap((settings) => [...settings.keys()]))]
    .map((path) => ({ path, values: all.map((settings) => settings.get(path) ?? null) }))
    .filter(({ values }) => new Set(values.map(canonicalJson)).size > 1);
}
