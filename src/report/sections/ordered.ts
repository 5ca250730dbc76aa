// What a report shows where the classes have an order.

import { cellsOf } from '../../analysis/run/breakdown.js';
import type { Breakdown, CompletedTrial } from '../../analysis/run/summary.js';
import { groupBy, total } from '../../support/arrays.js';
import { bars } from '../charts/counts.js';
import type { Content } from '../page/html.js';
import { count, percent, rounded } from '../text/format.js';
import { classSections } from './classes.js';
import type { RunView } from './view.js';
import { fileNameOf, heldOutOf } from './view.js';

function distanceFigure(view: RunView, trial: CompletedTrial, breakdown: Breakdown): Content {
  const { scale = [] } = view.run.data;
  const cells = cellsOf(breakdown);
  const all = total(cells.map(([, , rows]) => rows));
  const byError = groupBy(cells, ([label, given]) => rounded(scale[given] - scale[label], 6));
  const errors = Array.from(byError, ([error, own]) => ({ error, rows: total(own.map(([, , rows]) => rows)) }));
  const items = errors
    .sort((a, b) => a.error - b.error)
    .map(({ error, rows }) => ({
      name: error === 0 ? 'Right' : `${Math.abs(error)} too ${error < 0 ? 'low' : 'high'}`,
      value: rows / all,
      text: `${count(rows)} (${percent(rows / all)})`,
    }));
  const within = (steps: number): string =>
    percent(total(cells.map(([label, given, rows]) => (Math.abs(label - given) <= steps ? rows : 0))) / all);
  return view.figures.add(
    {
      name: `distances-${fileNameOf(view, trial)}`,
      title: 'How far off it is',
      fullTitle: `${view.nameOf(trial)}: how far off it is`,
      subtitle: heldOutOf(trial).rows,
      caption: `It is right for ${within(0)} of the rows, and right or one class off for ${within(1)}.`,
    },
    bars(items, 0, {
      title: 'Share of rows',
      most: Math.max(...items.map(({ value }) => value)),
      format: '.0%',
      item: 'Prediction',
    }),
  );
}

export const orderedSections = {
  ...classSections,
  finalist: (view: RunView, trial: CompletedTrial, breakdown: Breakdown): Content => [
    distanceFigure(view, trial, breakdown),
    classSections.finalist(view, trial, breakdown),
  ],
};
