import { finalistScores, finalistsOf } from '../../api/stored/paper.js';
import type { RunSummary } from '../../api/stored/results.js';
import { csvLine } from '../../support/escape.js';
import { counted } from '../../support/wording.js';
import { scoreField } from './best.js';
import { csvOf } from './columns.js';
import { formatInterval, formatScore } from './numbers.js';
import { tableOf, type Views } from './table.js';
import { chooseTrialColumns } from './trial-columns.js';

export function finalistViews(run: RunSummary): Views {
  const { source, metrics, rows } = finalistScores(run);
  type Row = (typeof rows)[number];
  const scores = (titleOf: (column: (typeof metrics)[number]) => string) =>
    metrics.map((column) => scoreField(titleOf(column), rows, column.metric, (row) => row.scores[column.metric]));
  const model = { title: 'model', wraps: true, of: (row: Row) => row.model };
  const basis =
    source === 'test'
      ? `Scores on the ${counted(run.split.testRows, 'test row')}. The interval is for the first metric.`
      : `Mean scores over ${counted(run.split.folds, 'fold')}. SD is the folds’ standard deviation in the first metric.`;
  const [own, ...others] = scores(({ title }) => title);
  const spread =
    source === 'test'
      ? { title: '95% interval', align: 'right' as const, of: (row: Row) => formatInterval(row.interval) }
      : { title: 'SD', align: 'right' as const, of: (row: Row) => formatScore(row.std) };
  // They come last, so that the other columns keep their places.
  const ends =
    source === 'test'
      ? ['low', 'high'].map((end, at) => ({
          title: `test.${run.metric}.${end}`,
          of: (row: Row) => String(row.interval?.[at] ?? ''),
        }))
      : [{ title: `cv.${run.metric}.std`, of: (row: Row) => String(row.std ?? '') }];
  return {
    json: { source, finalists: rows },
    csv: () =>
      csvOf(rows, [
        { title: 'id', of: ({ id }) => id },
        model,
        ...scores(({ metric }) => `${source}.${metric}`),
        ...ends,
      ]),
    blocks: () =>
      rows.length > 0
        ? [tableOf(rows, [{ ...model, title: 'Model' }, own, spread, ...others]), { lines: [basis] }]
        : [{ lines: ['No trial completed, so there are no finalists.'] }],
    choose: (names) => chooseTrialColumns(run, finalistsOf(run).finalists, names),
  };
}

export function methodViews(method: string): Views {
  return {
    json: { method },
    csv: () => csvLine(['method']) + csvLine([method]),
    blocks: () => [{ lines: [method] }],
  };
}
