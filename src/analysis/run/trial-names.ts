// Trials are told apart by the options that vary among them.

import { familyOf, isEnsemble, isFitted } from '../../experiment/trial.js';
import { encoderOf, hasTerms } from '../../features/options.js';
import { isUntrained } from '../../models/outside.js';
import { groupBy } from '../../support/arrays.js';
import { canonicalJson } from '../../support/hash.js';
import type { Trial } from './summary.js';

type Named = Pick<Trial, 'params'>;

/** Options whose default follows another option. Where they only follow it, they are not a choice of their own. */
const FOLLOWERS = new Map([
  ['features.norm', 'features.weighting'],
  ['features.maxFeatures', 'features.hashing'],
]);

/** The feature options that mean anything where an embedding stands alone. */
const WITHOUT_TERMS = ['ngrams', 'embedding', 'embeddingWeight', 'columns', 'select'];

/** Every option by its path: `features.ngrams`, `resampling`, `model.type`, `model.C`. */
export function flatOptions({ features, resampling, model }: Trial['params']): Map<string, unknown> {
  const options = new Map<string, unknown>([['model.type', model.type]]);
  const { options: handed, ...own } = model as { options?: object };
  for (const [name, value] of Object.entries(own)) options.set(`model.${name}`, value);
  for (const [name, value] of Object.entries(handed ?? {})) options.set(`model.options.${name}`, value);
  const isVectorsAlone = features !== null && encoderOf(features) !== null && !hasTerms(features);
  for (const [name, value] of Object.entries(features ?? {})) {
    if (!isVectorsAlone || WITHOUT_TERMS.includes(name)) options.set(`features.${name}`, value);
  }
  if (resampling !== null) options.set('resampling', resampling);
  return options;
}

/** Equal for equal values of an option. */
export function valueKey(value: unknown): string {
  return typeof value === 'object' ? canonicalJson(value) : String(value);
}

/** An option's value, much as an experiment file would write it. */
export function formatValue(value: unknown): string {
  if (typeof value === 'number') return String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
  if (Array.isArray(value)) return `[${value.map(formatValue).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const fields = Object.entries(value).map(([name, item]) => `${name}: ${formatValue(item)}`);
  return `{${fields.join(', ')}}`;
}

/** `features.ngrams` is `ngrams`, and `model.type` is `model`. */
export function shortOption(path: string): string {
  return path === 'model.type' ? 'model' : path.replace(/^(model\.options|\w+)\./, '');
}

function onlyFollows(trials: readonly Map<string, unknown>[], follower: string, leader: string): boolean {
  const following = new Map<string, string>();
  return trials.every((options) => {
    const key = valueKey(options.get(leader));
    const value = valueKey(options.get(follower));
    if (!following.has(key)) following.set(key, value);
    return following.get(key) === value;
  });
}

/** The paths that take more than one value among the trials. */
function varyingPaths(all: readonly Map<string, unknown>[], include: (path: string) => boolean): string[] {
  const paths = new Set(all.flatMap((options) => [...options.keys()]));
  return [...paths].filter(include).filter((path) => {
    const among = path.startsWith('features.') ? all.filter((options) => options.has(path)) : all;
    const first = valueKey(among[0].get(path));
    const leader = FOLLOWERS.get(path);
    return (
      among.some((options) => valueKey(options.get(path)) !== first) && !(leader && onlyFollows(among, path, leader))
    );
  });
}

export interface VaryingOptions {
  /** Paths of features and resampling. */
  readonly shared: readonly string[];
  /** For each family of models, in grid order, the paths that vary among its own trials. */
  readonly byModel: ReadonlyMap<string, readonly string[]>;
}

export function varyingOptions(trials: readonly Named[]): VaryingOptions {
  const all = trials.map(({ params }) => params).filter((params) => !isEnsemble(params));
  const isModel = (path: string): boolean => path.startsWith('model.');
  // An ordinal model is another model than the plain one of its type, so its name always says so.
  const ownPaths = (own: typeof all): string[] => [
    ...new Set([
      ...(own.some(({ model }) => 'ordinal' in model && model.ordinal) ? ['model.ordinal'] : []),
      ...varyingPaths(own.map(flatOptions), isModel),
    ]),
  ];
  const resampled = all.filter(({ model }) => !isUntrained(model));
  return {
    shared: [
      ...varyingPaths(all.filter(isFitted).map(flatOptions), (path) => path.startsWith('features.')),
      ...varyingPaths(resampled.map(flatOptions), (path) => path === 'resampling'),
    ],
    byModel: new Map(Array.from(groupBy(all, familyOf), ([family, own]) => [family, ownPaths(own)])),
  };
}

/** Such as `C=1 classWeight=balanced`. */
export function formatOptions(params: Trial['params'], paths: readonly string[]): string {
  const options = flatOptions(params);
  const present = paths.filter((path) => options.has(path));
  return present.map((path) => `${shortOption(path)}=${formatValue(options.get(path))}`).join(' ');
}

/** The model and its own varying options: `linearSvc C=0.1`, or `ensemble vote`. */
export function modelName({ params }: Named, varying: VaryingOptions): string {
  if (isEnsemble(params)) return `ensemble ${params.model.method}`;
  return `${familyOf(params)} ${formatOptions(params, varying.byModel.get(familyOf(params)) ?? [])}`.trim();
}

/** All that sets a trial apart but its model: `C=0.1 ngrams=1-2`. */
export function trialOptions({ params }: Named, varying: VaryingOptions): string {
  if (isEnsemble(params)) return `method=${params.model.method}`;
  return formatOptions(params, [...(varying.byModel.get(familyOf(params)) ?? []), ...varying.shared]);
}

/** Such as `linearSvc C=0.1 ngrams=1-2`. It may hold users' text. */
export function trialName(trial: Named, varying: VaryingOptions): string {
  return `${modelName(trial, varying)} ${formatOptions(trial.params, varying.shared)}`.trim();
}
