import { isBetter, type Metric } from '../../api/stored/results.js';
import type { NamedField } from './columns.js';
import { formatScore } from './numbers.js';

type ScoreOf<T> = (item: T) => number | null | undefined;

/** For `TextField.isBest`. Scores that print alike are all best, and a score with no rival is not. */
export function bestAmong<T>(items: readonly T[], metric: Metric, scoreOf: ScoreOf<T>): (item: T) => boolean {
  const scores = items.flatMap((item) => scoreOf(item) ?? []);
  if (scores.length < 2) return () => false;
  const best = formatScore(scores.reduce((leader, score) => (isBetter(metric, score, leader) ? score : leader)));
  return (item) => formatScore(scoreOf(item)) === best;
}

/** A column of scores, in which the best of `rivals` is marked. */
export function scoreField<T>(title: string, rivals: readonly T[], metric: Metric, scoreOf: ScoreOf<T>): NamedField<T> {
  return {
    title,
    align: 'right',
    of: (item) => formatScore(scoreOf(item)),
    value: (item) => scoreOf(item) ?? null,
    isBest: bestAmong(rivals, metric, scoreOf),
  };
}
