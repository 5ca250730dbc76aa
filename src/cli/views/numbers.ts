// How the tracker's commands write numbers. A missing one is an empty cell.
import type { Difference, FoldScores, Interval } from '../../api/stored/results.js';

export const formatScore = (score: number | null | undefined): string => score?.toFixed(4) ?? '';

export function formatFolds(scores: Pick<FoldScores, 'mean' | 'std'> | null | undefined): string {
  return scores ? `${formatScore(scores.mean)} ±${formatScore(scores.std)}` : '';
}

export const formatSigned = (value: number): string => (value < 0 ? '' : '+') + formatScore(value);

export function formatInterval(interval: Interval | null | undefined): string {
  return interval ? interval.map(formatScore).join(' to ') : '';
}

export function formatDifference(difference: Difference | null | undefined): string {
  return difference
    ? `${formatSigned(difference.difference)} (${difference.interval.map(formatSigned).join(', ')})`
    : '';
}

export function formatPValue(pValue: number | null | undefined): string {
  return typeof pValue === 'number' && pValue < 0.0001 ? '<0.0001' : formatScore(pValue);
}

export function formatBytes(bytes: number): string {
  const units = ['bytes', 'kB', 'MB', 'GB', 'TB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${units[power]}`;
}
