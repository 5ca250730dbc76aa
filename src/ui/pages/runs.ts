import { basename } from 'node:path';
import {
  direction,
  formatValue,
  isBetter,
  type RunHeader,
  type SuiteSummary,
  shortOption,
} from '../../api/stored/results.js';
import { findRuns, listSuites } from '../../api/stored/runs.js';
import { historyChart } from '../../report/charts/history.js';
import { badgesOf, STARTED_COLUMN } from '../../report/index-page.js';
import type { Page } from '../../report/page/document.js';
import { beside, Figures } from '../../report/page/figures.js';
import { type Content, code, folded, html, paragraph } from '../../report/page/html.js';
import { notice } from '../../report/sections/answer.js';
import { capitalised, count, counted, duration, metricName, modelTitle, score } from '../../report/text/format.js';
import { groupBy } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { type Column, linkedTable, sorted } from './table.js';
import { address, hasWords, link, runLink, type View } from './view.js';

const USUAL_COLUMNS = ['startedAt', 'data', 'model', 'cv', 'test'];
const MAX_CHARTS = 4;
const MAX_PROBLEMS = 5;

type Stored = Pick<RunHeader, 'id' | 'name' | 'status' | 'tags' | 'note' | 'startedAt'>;

function described(own: Stored, name: Content): Content {
  return html`<b>${name}</b> ${badgesOf(own)}<small class="below">${own.note ?? own.id}</small>`;
}

const STARTED: Column<Stored> = { name: 'startedAt', ...STARTED_COLUMN };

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
    {
      name: 'name',
      heading: 'Suite',
      key: ({ name }) => name,
      cell: (suite) => described(suite, link(address('/suite', { run: suite.id }), suite.name)),
    },
    STARTED,
    { name: 'sets', heading: 'Data sets', cell: ({ runs }) => count(runs.length), style: 'number' },
    { name: 'models', heading: 'Models', cell: ({ models }) => count(models.length), style: 'number' },
  ];
  return suites.length > 0 && linkedTable(view, sorted(view, suites, columns), columns, undefined, 'suite-table');
}

function runTable(view: View, runs: readonly RunHeader[]): Content {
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
    { name: 'name', heading: 'Run', key: ({ name }) => name, cell: (run) => described(run, runLink(run.name, run)) },
    ...offered.filter(({ name }) => chosen.includes(name)),
  ];
  const { shown, pager } = view.paged(sorted(view, runs, [...columns, ...offered]), 'runs');
  const elsewhere = ticked.filter((id) => !shown.some((run) => run.id === id));
  return html`<form action="/" id="runs-form">${view.keep('sort', 'reverse')}
    ${elsewhere.map((id) => html`<input type="hidden" name="run" value="${id}">`)}
    <div class="fields">${view.search('Filter the runs', 'Words, or cv>0.8 model.C=1 tags=best')}<button>Filter</button>
      <button formaction="/compare">Compare ticked</button><button formaction="/trials">Their trials</button></div>
    ${elsewhere.length > 0 && html`<p class="aside">${counted(elsewhere.length, 'ticked run')} out of view. ${link(view.with({ run: null }), 'Untick all')}</p>`}
    <div class="inner">${folded('Columns', html`<div class="fields">${offered.map(({ name, heading }) => html`<label>${box('column', name, chosen.includes(name))} ${name.includes('.') ? name : heading}</label>`)}<button>Show</button></div>`)}</div>
    ${linkedTable(view, shown, columns)}${pager}</form>`;
}

export function runsPage(view: View, results: string): Page {
  const { words, filters } = view.terms();
  const problems: string[] = [];
  const onWarning = (problem: string): void => void problems.push(problem);
  let [found, mistake]: [ReturnType<typeof findRuns> | null, string] = [null, ''];
  try {
    found = findRuns({ results, filters, onWarning });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    mistake = error.message.replace(/^--filter:? /, '');
  }
  const matches = (own: Stored, ...more: (string | null)[]): boolean =>
    hasWords([own.id, own.name, own.note, own.status, ...own.tags, ...more].join(' '), words);
  const runs = (found?.runs ?? []).filter((run) => matches(run, basename(run.data), run.model));
  const suites = listSuites(results, onWarning).filter((suite) => filters.length === 0 && matches(suite));
  const figures = new Figures();
  const empty = paragraph(
    html`There are no runs in ${code(results)} yet. Make one with ${code('textsweep run data.csv')}, and it will appear here.`,
  );
  return {
    kind: 'Run browser',
    title: 'Runs',
    facts: [found && counted(found.stored, 'run'), code(results)],
    preface: [
      notice('The filter is wrong', mistake ? [mistake] : []),
      notice(`${count(problems.length)} could not be read`, problems.slice(0, MAX_PROBLEMS)),
    ],
    sections: [
      { id: 'history', title: '', body: history(runs, figures) },
      { id: 'runs', title: '', body: found?.stored === 0 ? empty : runTable(view, runs) },
      { id: 'suites', title: 'Suites', body: suiteTable(view, suites) },
    ],
    figures,
  };
}
