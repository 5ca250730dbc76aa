import { finalistsOf } from '../../api/stored/paper.js';
import type { RunSummary, Trial } from '../../api/stored/results.js';
import { formatValue, METRICS, trialName, trialsTable, varyingOptions } from '../../api/stored/results.js';
import type { CsvCell } from '../../support/escape.js';
import { scoreField } from './best.js';
import { chooseFrom, type NamedField } from './columns.js';
import { formatScore } from './numbers.js';
import type { ColumnViews } from './table.js';

/** The columns of trials.csv, after a trial's model and its name in the leaderboard. */
export function chooseTrialColumns(run: RunSummary, trials: readonly Trial[], names: readonly string[]): ColumnViews {
  const { header, rows } = trialsTable(run);
  const cells = new Map(run.trials.map((trial, index) => [trial, rows[index]]));
  const varying = varyingOptions(run.trials);
  const stored = header.map((title, column): NamedField<Trial> => {
    const value = (trial: Trial): CsvCell => cells.get(trial)?.[column] ?? null;
    const number = (trial: Trial): number | null => (value(trial) === null ? null : Number(value(trial)));
    const [source, rest] = title.split('.');
    const metric = source === 'model' || source === 'features' ? undefined : METRICS.find((known) => known === rest);
    if (metric) return scoreField(title, source === 'cv' || source === 'test' ? trials : [], metric, number);
    if (title === 'fitSeconds') return { title, align: 'right', value, of: (trial) => formatScore(number(trial)) };
    const isNumeric = trials.every((trial) => value(trial) === null || typeof value(trial) === 'number');
    const of = (trial: Trial): string => formatValue(value(trial) ?? '');
    return { title, value, of, ...(isNumeric ? { align: 'right' } : { wraps: true }) };
  });
  const named: NamedField<Trial>[] = [
    { title: 'model', wraps: true, of: finalistsOf(run).nameOf },
    { title: 'name', wraps: true, of: (trial) => trialName(trial, varying) },
  ];
  return chooseFrom(trials, [...named, ...stored], names);
}
