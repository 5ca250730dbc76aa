import { basename, relative, sep } from 'node:path';
import type { RunHeader } from '../analysis/run/header.js';
import { dataTable, type HtmlColumn } from './page/data-table.js';
import type { Page } from './page/document.js';
import { type Content, html, quotedHtml } from './page/html.js';
import { capitalised, counted, metricName, modelTitle, moment, score } from './text/format.js';

/** Makes a text the link to a run, if the run has anywhere to link to. */
export type RunLink = (text: string, run: { readonly id: string | null; readonly report: string | null }) => Content;

/** Links from a page in `folder` to reports, which still work when the folders move together. */
export function reportLinks(folder: string): RunLink {
  return (text, { report }) =>
    report === null
      ? text
      : html`<a href="./${relative(folder, report).split(sep).map(encodeURIComponent).join('/')}">${text}</a>`;
}

/** The badges beside a run's or a suite's name: its status, unless it completed, and its tags. */
export const badgesOf = ({ status, tags }: Pick<RunHeader, 'status' | 'tags'>): Content =>
  [...(status === 'completed' ? [] : [status]), ...tags].map((badge) => html`<small>${quotedHtml(badge)}</small> `);

export const STARTED_COLUMN: HtmlColumn<Pick<RunHeader, 'startedAt'>> = {
  heading: 'Started',
  cell: ({ startedAt }) => html`${startedAt.slice(0, 10)} <small class="below">${moment(startedAt).slice(11)}</small>`,
  key: ({ startedAt }) => Date.parse(startedAt),
  descending: true,
  style: 'wide number',
};

/** All runs, newest first. */
export function indexPage(runs: readonly RunHeader[], folder: string): Page {
  const name = (run: RunHeader): Content => [
    html`<b>${reportLinks(folder)(run.name, run)}</b> ${badgesOf(run)}`,
    html`<small class="below">${run.id}${run.note && ` · ${run.note}`}</small>`,
  ];
  const scoreColumn = (heading: string, field: 'cv' | 'test'): HtmlColumn<RunHeader> => {
    return { heading, cell: (run) => score(run[field]), key: (run) => run[field], descending: true, style: 'number' };
  };
  const columns: HtmlColumn<RunHeader>[] = [
    { heading: 'Run', cell: name },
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
  return {
    kind: 'textsweep',
    title: 'All runs',
    facts: [counted(runs.length, 'run'), 'newest first'],
    sections: [
      { id: 'runs', title: '', body: [dataTable({ items: runs, columns, noun: 'runs', limit: 50 }), hint, more] },
    ],
  };
}
