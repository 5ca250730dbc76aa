import type { PublishedFigure } from '../../analysis/run/summary.js';
import { groupBy } from '../../support/arrays.js';
import { type Content, html, paragraph, table } from '../page/html.js';
import { metricName, score, signed } from '../text/format.js';

const BASES = { test: 'test rows', cv: 'folds' };

/** A table for each source. `dataset` is a suite's. */
export function publishedBesideRerun(
  figures: readonly (PublishedFigure & { readonly dataset?: string })[] = [],
): Content {
  if (figures.length === 0) return false;
  const inSuite = figures[0].dataset !== undefined;
  const headings = [
    'Figure',
    ...(inSuite ? ['Data set'] : []),
    'Metric',
    'Rerun on',
    'Published',
    'Rerun',
    'Difference',
  ];
  const tables = Array.from(
    groupBy(figures, ({ source }) => source),
    ([source, own]) => {
      const rows = own.map(({ name, dataset, metric, published, rerun, basis }) => [
        name,
        ...(inSuite ? [dataset] : []),
        metricName(metric),
        basis ? BASES[basis] : 'not rerun',
        score(published),
        score(rerun),
        rerun === null ? score(null) : signed(rerun - published),
      ]);
      return html`<figure><figcaption><b>${source}</b></figcaption>${table(headings, rows, headings.length - 3)}</figure>`;
    },
  );
  return [
    paragraph(
      'The published figures are as the experiment gives them. They may come from other rows, so no difference is tested.',
    ),
    tables,
  ];
}
