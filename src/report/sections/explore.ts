import type { Exploration, Histogram } from '../../analysis/details/details.js';
import { largestBy, total } from '../../support/arrays.js';
import { histogramChart, stackedBars } from '../charts/counts.js';
import { beside } from '../page/figures.js';
import { type Content, type Html, html, joined, listedHtml, paragraph, quotedHtml } from '../page/html.js';
import { count, counted, rounded } from '../text/format.js';
import { chartedClasses, type RunView } from './view.js';

/** Each class's median; of many classes, the lowest and the highest. */
export function medians(
  { medians: values }: Histogram,
  classes: readonly string[],
  format: (value: number) => string,
): Html {
  const known = values.flatMap((value, label) => (value === null ? [] : [{ value, label }]));
  const each = ({ value, label }: (typeof known)[number]): Html =>
    html`${format(value)} for ${quotedHtml(classes[label])}`;

  const [lowest, highest] = [-1, 1].map((way) => largestBy(known, ({ value }) => way * value));
  if (classes.length === 1 && known.length === 1) return html`is ${format(known[0].value)}`;
  if (known.length > 1 && lowest === highest) return html`is ${format(lowest.value)} in every class`;
  return known.length <= 2
    ? html`is ${listedHtml(known.map(each))}`
    : html`runs from ${each(lowest)} to ${each(highest)}`;
}

function figureOf({ run, figures }: RunView, exploration: Exploration): Content {
  const { column, empty, kind } = exploration;
  const blank = empty > 0 && `The column is empty in ${counted(empty, 'row')}.`;
  const figure = { name: `rows-by-${column}`, width: 'half' } as const;
  if ('top' in exploration) {
    const { top, distinct } = exploration;
    if (top.length === 0) return false;
    const scope = `${distinct > top.length ? `The ${top.length} commonest of` : 'All'} ${counted(distinct, kind === 'list' ? 'item' : 'value')}.`;
    const caption = joined(
      [scope, html`${quotedHtml(top[0].value)} leads with ${counted(total(top[0].counts), 'row')}.`, blank],
      ' ',
    );
    return figures.add({ ...figure, title: `Rows by ${column}`, caption }, stackedBars(top, chartedClasses(run)));
  }
  const { histogram, unit, unread } = exploration;
  if (!histogram) return false;
  const isYears = kind === 'years';
  const format = (value: number): string => (isYears ? `${Math.round(value)}` : `${rounded(value, 6)} ${unit}`.trim());
  const caption = [
    html`The median ${medians(histogram, chartedClasses(run), format)}.`,
    unread > 0 && `Left out: ${counted(unread, 'row')} with ${isYears ? 'no year' : 'another unit or no number'}.`,
    histogram.outliers > 0 && `${counted(histogram.outliers, 'outlier is', 'outliers are')} off the chart.`,
    blank,
  ];
  const axis = isYears ? 'Year' : column + (unit && ` (${unit})`);
  return figures.add(
    { ...figure, title: `Rows by ${column}`, caption: joined(caption, ' ') },
    histogramChart(histogram, chartedClasses(run), axis, isYears),
  );
}

function absence(exploration: Exploration, sourceText: boolean): Html {
  const column = quotedHtml(exploration.column);
  if (!('top' in exploration)) return html`${column} holds no ${exploration.kind} to chart.`;
  if (sourceText || exploration.distinct === 0) return html`${column} is empty in every row.`;
  return html`The ${count(exploration.distinct)} values of ${column} are source text, and are left out.`;
}

export function otherColumns(view: RunView): Content {
  const explorations = view.details?.explorations ?? [];
  const figures = explorations.map((exploration) => figureOf(view, exploration));
  const absent = explorations
    .filter((_, index) => !figures[index])
    .map((exploration) => absence(exploration, view.sourceText));
  return explorations.length > 0 && html`<h3>Other columns</h3>${paragraph(...absent)}${beside(figures)}`;
}
