// Models from outside against ours: the verdict, the bill and the cascade.

import type { CompletedTrial } from '../../analysis/run/summary.js';
import { modelName } from '../../analysis/run/trial-names.js';
import { metricEntry } from '../../metrics/table.js';
import { cascadeChart } from '../charts/cascade.js';
import { beside } from '../page/figures.js';
import { type Content, html, paragraph, table } from '../page/html.js';
import { capitalised, metricName } from '../text/format.js';
import { billOf, leadingRivals, rivalTable, rivalVerdicts } from '../text/rivals.js';
import type { RunView } from './view.js';

const MAX_LINES = 7;

export const outsiders = ({ run }: RunView): Content =>
  rivalVerdicts(run).map(
    ({ headline, details, cascade }) =>
      html`<p class="verdict"><b>${headline}</b></p>${paragraph(...details)}${paragraph(...cascade)}`,
  );

export function outsideCosts({ run, varying, figures }: RunView): Content {
  const [titles, ...rows] = rivalTable(run);
  const billed = run.trials
    .filter((trial) => trial.status === 'completed')
    .filter(({ usage, partial }) => usage && partial);
  const trials = [...new Set([...leadingRivals(run), ...billed])].filter(({ cascade }) => cascade).slice(0, MAX_LINES);
  if (rows.length + trials.length === 0) return false;
  const y = capitalised(metricName(metricEntry(run.metric).reads === 'labels' ? run.metric : 'accuracy', run));
  const pointsOf = (whole: (trial: CompletedTrial) => number | null | undefined) =>
    trials.flatMap((trial) => {
      const [model, all] = [modelName(trial, varying), whole(trial)];
      return typeof all === 'number'
        ? (trial.cascade ?? []).map((point) => ({ ...point, model, x: point.share * all }))
        : [];
    });
  const isPriced = trials.some(({ usage }) => usage?.cost);
  const [byShare, byCost] = [pointsOf(() => 1), pointsOf((trial) => billOf(trial)?.[isPriced ? 'cost' : 'tokens'])];
  const width = byCost.length > 0 ? 'half' : undefined;
  const charts = [
    byShare.length > 0 &&
      figures.add(
        {
          name: 'cascade',
          title: 'Passing on the least sure rows',
          caption:
            'A line starts at the best built-in model alone, and ends at the outside model alone. Its peak is partly luck, so the answer above judges a share that other rows chose.',
          width,
        },
        cascadeChart(byShare, { x: 'Share of rows passed on', y, format: '.0%' }),
      ),
    byCost.length > 0 &&
      figures.add(
        {
          name: 'score-against-bill',
          title: 'Score against the bill',
          caption: 'The built-in model has no bill. Each line ends at an LLM that is asked about every row.',
          width,
        },
        cascadeChart(byCost, {
          x: `${isPriced ? 'Cost' : 'Tokens'} for 1,000 rows`,
          y,
          format: isPriced ? '~r' : '~s',
        }),
      ),
  ];
  return [
    rows.length > 0 &&
      table(
        titles.slice(1).map(capitalised),
        rows.map((row) => row.slice(1)),
      ),
    width ? beside(charts) : charts,
  ];
}
