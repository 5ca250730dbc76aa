import { basename, relative, sep } from 'node:path';
import { filterableRuns } from '../analysis/query.js';
import type { RunHeader } from '../analysis/run/header.js';
import type { SuiteSummary } from '../analysis/suite-summary.js';
import { dataTable, type HtmlColumn } from './page/data-table.js';
import type { Page } from './page/document.js';
import { type Content, html, quotedHtml, table } from './page/html.js';
import { capitalised, count, counted, metricName, modelTitle, moment, score } from './text/format.js';

/** Makes a text the link to a run, if the run has anywhere to link to. */
export type RunLink = (text: string, run: { readonly id: string | null; readonly report: string | null }) => Content;

/** Links from a page in `folder` to reports, which still work when the folders move together. */
export function reportLinks(folder: string): RunLink {
  return (text, { report }) =>
    report === null
      ? text
      : html`<a href="./${relative(folder, report).split(sep).map(encodeURIComponent).join('/')}">${text}</a>`;
}

export type ListedRecord = Pick<RunHeader, 'id' | 'name' | 'status' | 'tags' | 'note' | 'startedAt' | 'report'>;

/** A run's or a suite's name, with its status unless it completed, its tags, and the start of its note. */
export function nameColumn(heading: string, link: RunLink): HtmlColumn<ListedRecord> {
  const cell = (own: ListedRecord): Content => [
    html`<b>${link(own.name, own)}</b> `,
    [...(own.status === 'completed' ? [] : [own.status]), ...own.tags].map(
      (badge) => html`<small>${quotedHtml(badge)}</small> `,
    ),
    html`<small class="below">${own.id}</small>`,
    own.note && html`<small class="note" title="${own.note}">${own.note}</small>`,
  ];
  return { heading, cell, key: ({ name }) => name, style: 'described' };
}

export const STARTED_COLUMN: HtmlColumn<Pick<RunHeader, 'startedAt'>> = {
  heading: 'Started',
  cell: ({ startedAt }) => html`${startedAt.slice(0, 10)} <small class="below">${moment(startedAt).slice(11)}</small>`,
  key: ({ startedAt }) => Date.parse(startedAt),
  descending: true,
  style: 'wide number',
};

export const SUITE_COLUMNS: readonly HtmlColumn<SuiteSummary>[] = [
  { heading: 'Data sets', cell: ({ runs }) => count(runs.length), style: 'number' },
  { heading: 'Models', cell: ({ models }) => count(models.length), style: 'number' },
];

/** Each list is newest first. */
export interface IndexContents {
  readonly runs: readonly RunHeader[];
  readonly suites: readonly SuiteSummary[];
  readonly comparisons: readonly { readonly file: string; readonly title: Content; readonly writtenAt: string }[];
}

export function indexPage({ runs, suites, comparisons }: IndexContents, folder: string): Page {
  const link = reportLinks(folder);
  const scoreColumn = (heading: string, field: 'cv' | 'test'): HtmlColumn<RunHeader> => {
    return { heading, cell: (run) => score(run[field]), key: (run) => run[field], descending: true, style: 'number' };
  };
  const columns: HtmlColumn<RunHeader>[] = [
    nameColumn('Run', link),
    STARTED_COLUMN,
    {
      heading: 'Data',
      cell: (run) => html`${basename(run.data)} <small class="below">${counted(run.rows, 'row')}</small>`,
      style: 'wide',
    },
    {
      heading: 'Best model',
      cell: (run) =>
        html`${capitalised(modelTitle(run.model ?? 'none'))} <small class="below">of ${counted(run.trials, 'trial')}, by ${metricName(run.metric)}</small>`,
    },
    scoreColumn('CV', 'cv'),
    scoreColumn('Test', 'test'),
  ];
  const hint =
    runs.some(({ report }) => report === null) &&
    html`<p class="aside">A run without a link has no report yet: <code>textsweep report &lt;run&gt;</code> writes it.</p>`;
  const more = html`<p class="aside"><code>textsweep ui</code> charts these runs, compares them and searches their rows.</p>`;
  const suiteTable = dataTable({
    items: suites,
    columns: [nameColumn('Suite', link), STARTED_COLUMN, ...SUITE_COLUMNS],
    ...{ noun: 'suites', limit: 20, filterable: filterableRuns(suites) },
  });
  const compared = comparisons.map(({ file, title, writtenAt }) => [
    html`<a href="./${file}">${title}</a>`,
    moment(writtenAt),
  ]);
  const runTable = dataTable({ items: runs, columns, noun: 'runs', limit: 50, filterable: filterableRuns(runs) });
  return {
    kind: 'textsweep',
    title: 'All runs',
    facts: [counted(runs.length, 'run'), suites.length > 0 && counted(suites.length, 'suite'), 'newest first'],
    sections: [
      { id: 'runs', title: '', body: [runTable, hint, more] },
      { id: 'suites', title: 'Suites', body: suites.length > 0 && suiteTable },
      { id: 'comparisons', title: 'Comparisons', body: compared.length > 0 && table(['Runs', 'Written'], compared) },
    ],
  };
}
