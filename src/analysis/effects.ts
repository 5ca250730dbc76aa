// Which choice mattered: each swept option's effect, from trials that differ in that option alone.
import { familyOf } from '../experiment/trial.js';
import { meanOf } from '../metrics/significance.js';
import type { Metric } from '../metrics/types.js';
import type { FoldTest } from './paired-tests.js';
import { rankingScore } from './run/scores.js';
import type { CompletedTrial, Effect } from './run/summary.js';
import { flatOptions, type VaryingOptions, valueKey, varyingOptions } from './run/trial-names.js';

/** A scored trial, with its options ready to compare. */
export interface TrialPoint {
  readonly trial: CompletedTrial;
  readonly score: number;
  readonly options: ReadonlyMap<string, unknown>;
  /** A key for the value of each option that varies. */
  readonly keys: ReadonlyMap<string, string>;
}

export interface Grid {
  readonly points: readonly TrialPoint[];
  readonly varying: VaryingOptions;
}

/** Trials that differ in one option alone, by that option's value. */
type Group = Map<string, TrialPoint>;

export function gridOf(trials: readonly CompletedTrial[], metric: Metric): Grid {
  const varying = varyingOptions(trials);
  const points = trials.flatMap((trial) => {
    const score = rankingScore(trial, metric);
    if (score === null || trial.kind === 'ensemble') return [];
    const options = flatOptions(trial.params);
    const paths = ['model.type', ...varying.shared, ...(varying.byModel.get(familyOf(trial.params)) ?? [])];
    return [{ trial, score, options, keys: new Map(paths.map((path) => [path, valueKey(options.get(path))])) }];
  });
  return { points, varying };
}

/** Models have options of their own, so each type is stood for by its best trial among those that share the rest. */
function groupsOf(points: readonly TrialPoint[], option: string): Group[] {
  const isHeld = (path: string): boolean => (option === 'model.type' ? !path.startsWith('model.') : path !== option);
  const groups = new Map<string, Group>();
  for (const point of points) {
    let held = '';
    for (const [path, key] of point.keys) if (isHeld(path)) held += `${key}\0`;
    const group = groups.get(held) ?? new Map<string, TrialPoint>();
    const value = point.keys.get(option) ?? '';
    if (point.trial.rank < (group.get(value)?.trial.rank ?? Infinity)) group.set(value, point);
    groups.set(held, group);
  }
  return [...groups.values()].filter((group) => group.size > 1);
}

/** Means are comparable only over groups that hold the same values. This picks the set that covers most trials. */
function commonValues(groups: readonly Group[]): { values: string[]; groups: Group[] } {
  const sets = new Map(groups.map((group) => [[...group.keys()].sort().join('\0'), [...group.keys()]]));
  return [...sets.values()]
    .map((values) => ({ values, groups: groups.filter((group) => values.every((value) => group.has(value))) }))
    .reduce((a, b) => (b.values.length * b.groups.length > a.values.length * a.groups.length ? b : a));
}

export function effectsOf({ points, varying }: Grid, metric: Metric, onFolds: FoldTest): Effect[] {
  const foldMeans = (members: readonly TrialPoint[]): number[] => {
    const folds = members.map(({ trial }) => trial.cv?.[metric]?.folds ?? []);
    return folds[0].map((_, fold) => meanOf(folds.map((scores) => scores[fold] ?? NaN))).filter(Number.isFinite);
  };
  const effectOf = (option: string, model: string | null): Effect[] => {
    const among = points.filter(({ trial }) =>
      model === null ? trial.kind === 'fitted' || option === 'resampling' : familyOf(trial.params) === model,
    );
    const candidates = groupsOf(among, option);
    if (candidates.length === 0) return [];
    const { values, groups } = commonValues(candidates);
    const byValue = values.map((value) => groups.flatMap((group) => group.get(value) ?? []));
    const first = foldMeans(byValue[0]);
    const rows = byValue.map((members, index) => ({
      value: members[0].options.get(option) ?? null,
      mean: meanOf(members.map(({ score }) => score)),
      versusFirst: index === 0 ? null : onFolds(foldMeans(members), first),
    }));
    return [{ option, model, groups: groups.length, values: rows }];
  };
  return [
    ...['model.type', ...varying.shared].flatMap((option) => effectOf(option, null)),
    ...[...varying.byModel].flatMap(([model, options]) => options.flatMap((option) => effectOf(option, model))),
  ];
}
