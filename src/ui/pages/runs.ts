import { basename } from 'node:path';
import {
  direction,
  filterableRuns,
  formatValue,
  isBetter,
  type RunHeader,
  type SuiteSummary,
  shortOption,
} from '../../api/stored/results.js';
import { findRuns, listSuites } from '../../api/stored/runs.js';
import { historyChart } from '../../report/charts/history.js';
import { type ListedRecord, nameColumn, STARTED_COLUMN, SUITE_COLUMNS } from '../../report/index-page.js';
import type { Page } from '../../report/page/document.js';
import { beside, Figures } from '../../report/page/figures.js';
import { type Content, code, folded, html, paragraph } from '../../report/page/html.js';
import { notice } from '../../report/sections/answer.js';
import { capitalised, count, counted, duration, metricName, modelTitle, score } from '../../report/text/format.js';
import { groupBy } from '../../support/arrays.js';
import { type Column, linkedTable, sorted } from './table.js';
import { address, link, runLink, type View } from './view.js';

const USUAL_COLUMNS = ['startedAt', 'data', 'model', 'cv', 'test'];
const MAX_CHARTS = 4;
const MAX_PROBLEMS = 5;

const STARTED: Column<ListedRecord> = { name: 'startedAt', ...STARTED_COLUMN };

function numbers(name: 'rows' | 'trials' | 'seconds', heading: string, format = count): Column<RunHeader> {
  return {
    name,
    heading,
    cell: (run) => format(run[name]),
    key: (run) => run[name],
    descending: true,
    style: 'number',
  };
}

function scores(name: 'cv' | 'test', heading: string): Column<RunHeader> {
  const key = ({ metric, [name]: value }: RunHeader): number | null =>
    value === null ? null : direction(metric) * value;
  return { name, heading, cell: (run) => score(run[name]), key, descending: true, style: 'number' };
}

const COLUMNS: readonly Column<RunHeader>[] = [
  STARTED,
  { name: 'data', heading: 'Data', cell: (run) => basename(run.data), key: (run) => basename(run.data), style: 'wide' },
  numbers('rows', 'Rows'),
  numbers('trials', 'Trials'),
  numbers('seconds', 'Time', duration),
  { name: 'commit', heading: 'Commit', cell: (run) => run.commit?.slice(0, 8), key: (run) => run.commit },
  {
    ...{ name: 'model', heading: 'Best model', key: (run) => run.model },
    cell: (run) =>
      html`${capitalised(modelTitle(run.model ?? 'none'))} <small class="below">by ${metricName(run.metric)}</small>`,
  },
  scores('cv', 'CV'),
  scores('test', 'Test'),
];

/** A column for each option in which the winners differ. */
function optionColumns(runs: readonly RunHeader[], chosen: readonly string[]): Column<RunHeader>[] {
  const values = groupBy(
    runs.flatMap(({ options }) => Object.entries(options ?? {})),
    ([path]) => path,
  );
  const differs = (own: [string, unknown][]): boolean =>
    own.length < runs.length || own.some(([, value]) => formatValue(value) !== formatValue(own[0][1]));
  const paths = [...values]
    .filter(([path, own]) => path !== 'model.type' && (chosen.includes(path) || differs(own)))
    .map(([path]) => path);
  return paths.sort().map((path) => {
    const key = ({ options }: RunHeader): string | number | null => {
      const value = options?.[path];
      return value === undefined ? null : typeof value === 'number' ? value : formatValue(value);
    };
    return { name: path, heading: shortOption(path), key, cell: (run) => key(run) !== null && formatValue(key(run)) };
  });
}

function history(runs: readonly RunHeader[], figures: Figures): Content {
  const scored = runs.filter(({ cv, test }) => (cv ?? test) !== null);
  const all = [...groupBy(scored, (run) => `${run.dataHash} ${run.metric} ${run.cv === null}`).values()].filter(
    (own) => own.length > 1,
  );
  const charts = all.slice(0, MAX_CHARTS).map((own, at) => {
    const [{ data, metric, cv }] = own;
    let record: number | null = null;
    const points = own.toReversed().map((run) => {
      const value = run.cv ?? run.test ?? 0;
      record = record === null || isBetter(metric, value, record) ? value : record;
      return { run: run.id, startedAt: run.startedAt, value, record };
    });
    const caption = `${counted(own.length, 'run')}, on ${cv === null ? 'test rows' : 'their folds'}. The best is ${score(record)}.`;
    return figures.add(
      { name: `history-${at}`, title: basename(data), caption, width: 'half' },
      historyChart(points, capitalised(metricName(metric))),
    );
  });
  const more =
    all.length > MAX_CHARTS && ` Filter the runs to see ${counted(all.length - MAX_CHARTS, 'other data set')}.`;
  return (
    charts.length > 0 && [
      beside(...charts),
      html`<p class="aside">A line is the best score so far. A rise may be chance, or another split: compare the runs to test it.${more}</p>`,
    ]
  );
}

function suiteTable(view: View, suites: readonly SuiteSummary[]): Content {
  const columns: Column<SuiteSummary>[] = [
    { name: 'name', ...nameColumn('Suite', (text, { id }) => link(address('/suite', { run: id }), text)) },
    STARTED,
    ...SUITE_COLUMNS.map((column) => ({ name: String(column.heading), ...column })),
  ];
  return suites.length > 0 && linkedTable(view, sorted(view, suites, columns), columns, undefined, 'suite-table');
}

function runTable(view: View, runs: readonly RunHeader[], stored: number): Content {
  const chosen = view.query.has('column') ? view.query.getAll('column') : USUAL_COLUMNS;
  const offered = [...COLUMNS, ...optionColumns(runs, chosen)];
  const ticked = view.query.getAll('run');
  const box = (name: string, value: string, isOn: boolean, more?: Content): Content =>
    html`<input type="checkbox" name="${name}" value="${value}"${isOn && ' checked'}${more}>`;
  const columns: Column<RunHeader>[] = [
    {
      name: 'tick',
      heading: 'Tick',
      cell: ({ id }) => box('run', id, ticked.includes(id), html` aria-label="Tick ${id}"`),
    },
    { name: 'name', ...nameColumn('Run', runLink) },
    ...offered.filter(({ name }) => chosen.includes(name)),
  ];
  const { shown, pager } = view.paged(sorted(view, runs, [...columns, ...offered]), 'runs');
  const elsewhere = ticked.filter((id) => !shown.some((run) => run.id === id));
  return html`<form action="/" id="runs-form">${view.keep('sort', 'reverse')}
    ${elsewhere.map((id) => html`<input type="hidden" name="run" value="${id}">`)}
    <div class="fields">${view.search('Filter the runs', 'Words, or cv>0.8 C=1 tags=best')}<button>Filter</button>
      <button formaction="/compare">Compare ticked</button><button formaction="/trials">Their trials</button></div>
    ${elsewhere.length > 0 && html`<p class="aside">${counted(elsewhere.length, 'ticked run')} out of view. ${link(view.with({ run: null }), 'Untick all')}</p>`}
    <div class="inner">${folded('Columns', html`<div class="fields">${offered.map(({ name, heading }) => html`<label>${box('column', name, chosen.includes(name))} ${name.includes('.') ? name : heading}</label>`)}<button>Show</button></div>`)}</div>
    ${view.matches(runs.length, stored, 'run')}${linkedTable(view, shown, columns)}${pager}</form>`;
}

export function runsPage(view: View, results: string): Page {
  const problems: string[] = [];
  const onWarning = (problem: string): void => void problems.push(problem);
  const { runs: stored } = findRuns({ results, onWarning });
  const { found: runs, mistakes } = view.filter(filterableRuns(stored));
  const all = listSuites(results, onWarning);
  const { found } = view.filter(filterableRuns(all));
  const shown = new Set<string | null>(runs.map(({ id }) => id));
  const suites = all.filter((suite) => found.includes(suite) || suite.runs.some(({ id }) => shown.has(id)));
  const figures = new Figures();
  const empty = paragraph(
    html`There are no runs in ${code(results)} yet. Make one with ${code('textsweep run data.csv')}, and it will appear here.`,
  );
  return {
    kind: 'Run browser',
    title: 'Runs',
    facts: [counted(stored.length, 'run'), code(results)],
    preface: [
      notice('The filter is wrong', mistakes),
      notice(`${count(problems.length)} could not be read`, problems.slice(0, MAX_PROBLEMS)),
    ],
    sections: [
      { id: 'history', title: '', body: history(runs, figures) },
      { id: 'runs', title: '', body: stored.length === 0 ? empty : runTable(view, runs, stored.length) },
      { id: 'suites', title: 'Suites', body: suiteTable(view, suites) },
    ],
    figures,
  };
}
