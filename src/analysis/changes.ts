import { canonicalJson } from '../support/hash.js';
import { isMapping, type Mapping } from '../support/mapping.js';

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

const nameOf = (entry: unknown): unknown => (isMapping(entry) ? (entry.name ?? entry.type) : entry);

/** Moves each entry to the place of its like in the earlier lists: an equal entry, else one of that name, else any. */
function aligned(lists: readonly (readonly unknown[])[]): unknown[][] {
  const known: unknown[] = [];
  return lists.map((list) => {
    const placed: unknown[] = [];
    const left = new Map(list.entries());
    const placeBy = (isLike: (own: number, place: number) => boolean): void => {
      for (const [own, entry] of left) {
        const place = known.findIndex((_, place) => !(place in placed) && isLike(own, place));
        if (place >= 0 && left.delete(own)) placed[place] = entry;
      }
    };
    placeBy((own, place) => canonicalJson(list[own]) === canonicalJson(known[place]));
    placeBy((own, place) => nameOf(list[own]) === nameOf(known[place]));
    placeBy((own, place) => own === place);
    for (const entry of left.values()) placed[known.push(entry) - 1] = entry;
    return placed;
  });
}

/** Lines up the experiments' features and models, so that an entry that was put in shows as that change alone. */
export function matchEntries(given: readonly object[]): { experiments: object[]; modelNames: (string | null)[] } {
  const [features, models] = ['features', 'models'].map((key) =>
    aligned(given.map((experiment) => [(experiment as Mapping)[key] ?? []].flat())),
  );
  const names = Array.from({ length: Math.max(0, ...models.map(({ length }) => length)) }, (_, place) => {
    const own = new Set(models.flatMap((list) => nameOf(list[place]) ?? []));
    return own.size === 1 ? String([...own][0]) : null;
  });
  return {
    experiments: given.map((experiment, run) => ({ ...experiment, features: features[run], models: models[run] })),
    modelNames: names.map((name) => (names.indexOf(name) === names.lastIndexOf(name) ? name : null)),
  };
}
