import type { PublishedFigure } from '../../api/stored/results.js';
import { groupBy } from '../../support/arrays.js';
import { formatScore, formatSigned } from './numbers.js';
import { type Block, type TextField, tableOf } from './table.js';

type Figure = PublishedFigure & { readonly dataset?: string };

/** A row for each figure. */
function listOf(figures: readonly Figure[]): Block {
  return tableOf(figures, [
    { title: 'figure', wraps: true, of: ({ name }) => name },
    { title: 'metric', of: ({ metric }) => metric },
    { title: 'published', align: 'right', of: ({ published }) => formatScore(published) },
    { title: 'rerun', align: 'right', of: ({ rerun }) => formatScore(rerun) || 'none' },
    {
      title: 'difference',
      align: 'right',
      of: ({ rerun, published }) => (rerun === null ? '' : formatSigned(rerun - published)),
    },
    { title: 'on', of: ({ basis }) => basis ?? '' },
  ]);
}

/** A column for each data set. */
function gridOf(figures: readonly Figure[]): Block {
  const rows = [...groupBy(figures, ({ name, metric }) => `${metric} ${name}`).values()];
  const datasets = [...new Set(figures.map(({ dataset }) => dataset ?? ''))].map((dataset): TextField<Figure[]> => {
    const cell = (figure?: Figure): string =>
      figure ? `${formatScore(figure.rerun) || 'none'} (${formatScore(figure.published)})` : '';
    return { title: dataset, align: 'right', of: (row) => cell(row.find((figure) => figure.dataset === dataset)) };
  });
  return tableOf(rows, [
    { title: 'figure', wraps: true, of: ([{ name }]) => name },
    { title: 'metric', of: ([{ metric }]) => metric },
    ...datasets,
  ]);
}

export function publishedBlocks(figures: readonly Figure[] = []): Block[] {
  return [...groupBy(figures, ({ source }) => source)].flatMap(([source, own]): Block[] =>
    new Set(own.map(({ dataset }) => dataset)).size > 1
      ? [{ heading: `Rerun (and published): ${source}` }, gridOf(own)]
      : [{ heading: `Published beside rerun: ${source}` }, listOf(own)],
  );
}
