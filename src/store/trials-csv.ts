import { isRanked, metricsOfRun, rivalFigures } from '../analysis/run/scores.js';
import type { RunSummary, Trial } from '../analysis/run/summary.js';
import { flatOptions } from '../analysis/run/trial-names.js';
import type { Metric } from '../metrics/types.js';
import { type CsvCell, csvLine } from '../support/escape.js';

function optionCell(value: unknown): CsvCell {
  if (value === undefined) return null;
  return typeof value === 'object' ? JSON.stringify(value) : (value as CsvCell);
}

function scoreCells(trial: Trial, metrics: readonly Metric[]): CsvCell[] {
  const training = trial.status === 'completed' ? (trial.training.cv ?? trial.training.test) : null;
  return metrics.flatMap((metric) => [
    trial.cv?.[metric]?.mean ?? null,
    trial.cv?.[metric]?.std ?? null,
    trial.test?.[metric] ?? null,
    training?.[metric] ?? null,
  ]);
}

/** A row per trial, in grid order, with every option and every score. */
export function trialsTable(run: RunSummary): { header: string[]; rows: CsvCell[][] } {
  const { trials } = run;
  const metrics = metricsOfRun(run);
  const options = trials.map((trial) => flatOptions(trial.params));
  const paths = [...new Set(options.flatMap((flat) => [...flat.keys()]))].sort();
  const figures = trials.map((trial) => new Map(rivalFigures(trial)));
  const figureNames = [...new Set(figures.flatMap((own) => [...own.keys()]))];
  const header = [
    'id',
    'status',
    'rank',
    'tiedWithBest',
    ...paths,
    ...metrics.flatMap((metric) => ['cv', 'cvStd', 'test', 'training'].map((source) => `${source}.${metric}`)),
    'fitSeconds',
    'error',
    'versusBest',
    'sameAs',
    ...figureNames,
  ];
  const rows = trials.map((trial, index) => {
    const completed = isRanked(trial) ? trial : undefined;
    return [
      trial.id,
      trial.status,
      completed?.rank ?? null,
      completed?.versusBest?.tied ?? null,
      ...paths.map((path) => optionCell(options[index].get(path))),
      ...scoreCells(trial, metrics),
      completed?.fitSeconds ?? null,
      trial.status === 'failed' ? trial.error : null,
      completed?.versusBest?.verdict ?? null,
      completed?.sameAs ?? null,
      ...figureNames.map((name) => figures[index].get(name) ?? null),
    ];
  });
  return { header, rows };
}

export function trialsCsv(run: RunSummary): string {
  const { header, rows } = trialsTable(run);
  return [header, ...rows].map(csvLine).join('');
}
