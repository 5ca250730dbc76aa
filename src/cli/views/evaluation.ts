import type { ModelEvaluation } from '../../api/models/evaluate.js';
import { isBetter } from '../../api/stored/results.js';
import { csvLine } from '../../support/escape.js';
import { counted } from '../../support/wording.js';
import { formatInterval, formatScore } from './numbers.js';
import { sliceBlocks } from './slices.js';
import { tableOf, type Views } from './table.js';

function thenAndNow({ metric, scores, original }: ModelEvaluation): string[] {
  const now = scores[metric];
  if (!original || !now) return [];
  const within = original.interval ? ` (95% interval ${formatInterval(original.interval)})` : '';
  const then = `When it was made, its ${metric} was ${formatScore(original.score)}${within}, on ${original.on === 'test' ? 'the test set' : 'the folds'}.`;
  if (!original.interval || !now.interval) return [then];
  const areApart = now.interval[1] < original.interval[0] || original.interval[1] < now.interval[0];
  const way = isBetter(metric, now.score, original.score) ? 'better' : 'worse';
  return [
    then,
    areApart
      ? `It does ${way} on these rows: the intervals do not overlap.`
      : 'The intervals overlap, so these rows show no clear change.',
  ];
}

export function evaluationViews(evaluation: ModelEvaluation): Views {
  const { trial, rows, metric } = evaluation;
  const scores = Object.entries(evaluation.scores).sort(([a], [b]) => Number(b === metric) - Number(a === metric));
  const lines = scores.map(([name, { score, interval }]) => [name, score, ...(interval ?? [null, null])]);
  return {
    json: evaluation,
    csv: () => [['metric', 'score', 'low', 'high'], ...lines].map(csvLine).join(''),
    blocks: () => [
      { heading: `Trial ${trial} on ${counted(rows, 'row')}` },
      tableOf(scores, [
        { title: 'metric', of: ([name]) => name },
        { title: 'score', align: 'right', of: ([, { score }]) => formatScore(score) },
        { title: '95% interval', of: ([, { interval }]) => formatInterval(interval) },
      ]),
      { lines: thenAndNow(evaluation) },
      ...sliceBlocks(metric, evaluation.slices),
    ],
  };
}
