import {
  direction,
  familyOf,
  filterableTrials,
  flatOptions,
  formatValue,
  type Metric,
  metricsOfRun,
  type RunSummary,
  shortOption,
  type Trial,
  trialName,
  varyingOptions,
} from '../../api/stored/results.js';
import { type OptionAxis, parallelChart, scatterChart } from '../../report/charts/options.js';
import type { Page } from '../../report/page/document.js';
import { Figures } from '../../report/page/figures.js';
import { type Content, html } from '../../report/page/html.js';
import { notice } from '../../report/sections/answer.js';
import { capitalised, count, counted, duration, metricName, modelTitle, score } from '../../report/text/format.js';
import { groupBy, largestBy, total } from '../../support/arrays.js';

import { type Column, linkedTable, sorted } from './table.js';
import { link, runLink, type View } from './view.js';

/** More lines than this are slow to draw, and hide each other. */
const MAX_PLOTTED = 600;
const BEST_PLOTTED = 100;
const MAX_AXES = 8;
const MAX_EVEN_VALUES = 8;
const ABSENT = '–';

interface Entry {
  /** Its place among all the runs' trials. */
  readonly key: number;
  readonly run: RunSummary;
  readonly trial: Trial;
  readonly options: ReadonlyMap<string, unknown>;
  /** On the folds, or else the test rows. */
  readonly value: number | null;
}

type Axis = OptionAxis & { readonly path: string; placeOf(entry: Entry): number };

const titleOf = ({ trial }: Entry): string => capitalised(modelTitle(familyOf(trial.params)));
const textOf = (value: unknown): string => (value === undefined ? ABSENT : formatValue(value));

/** A few values are evenly spaced; many numbers lie on a scale, of logs if they span that much. Trials without the option come first. */
function axisFor(path: string, entries: readonly Entry[]): Axis {
  const values = [...new Map(entries.map(({ options }) => [textOf(options.get(path)), options.get(path)])).values()];
  const numbers = values.filter((value) => typeof value === 'number').sort((a, b) => a - b);
  const others = values
    .filter((value) => typeof value !== 'number' && value !== undefined)
    .map(textOf)
    .sort();
  const absent = values.includes(undefined) ? [ABSENT] : [];
  const texts = [...absent, ...numbers.map(textOf), ...others];
  const [least, most] = [numbers[0], numbers[numbers.length - 1]];
  const scale = least > 0 && most / least > 30 ? Math.log : Number;
  const start = absent.length * 0.15;
  const placeAt = (at: number): number => {
    if (numbers.length <= MAX_EVEN_VALUES || others.length > 0) return texts.length > 1 ? at / (texts.length - 1) : 0.5;
    return at < absent.length
      ? 0
      : start + ((1 - start) * (scale(numbers[at - absent.length]) - scale(least))) / (scale(most) - scale(least));
  };
  const places = new Map(texts.map((text, at) => [text, placeAt(at)]));
  const ticks = Array.from(places, ([text, place]) => ({ text, place }));
  return {
    path,
    title: shortOption(path),
    ticks,
    placeOf: ({ options }) => places.get(textOf(options.get(path))) ?? 0,
  };
}

/** The best, the picked one, and an even sample of the rest. */
function plotted(ranked: readonly Entry[], picked: number): Entry[] {
  const step = Math.max(1, Math.ceil((ranked.length - BEST_PLOTTED) / (MAX_PLOTTED - BEST_PLOTTED)));
  return ranked.filter(({ key }, at) => at < BEST_PLOTTED || at % step === 0 || key === picked);
}

/** The span of the mean scores along an option. Many values are pooled into a few stretches, lest each trial be its own mean. */
function importance({ path, ticks, placeOf }: Axis, entries: readonly Entry[]): number {
  const having = entries.filter(({ options, trial }) => options.has(path) && trial.params.model.type !== 'majority');
  // Models may share the name of an option, and their own differences are not its effect.
  const families = groupBy(having, (entry) =>
    path.startsWith('model.') && path !== 'model.type' ? titleOf(entry) : '',
  );
  const spanOf = (family: readonly Entry[]): number => {
    const stretches = groupBy(family, (entry) =>
      ticks.length > MAX_EVEN_VALUES && path !== 'model.type' ? Math.round(3 * placeOf(entry)) : placeOf(entry),
    );
    const means = Array.from(stretches.values(), (own) => total(own.map(({ value }) => Number(value))) / own.length);
    return means.length > 1 ? Math.max(...means) - Math.min(...means) : -1;
  };
  return Math.max(-1, ...Array.from(families.values(), spanOf));
}

function columnsFor(
  view: View,
  paths: readonly string[],
  metric: Metric,
  nameOf: (entry: Entry) => Content,
): Column<Entry>[] {
  const scores = (name: string, heading: string, of: (trial: Trial) => number | null | undefined): Column<Entry> => ({
    ...{ name, heading, descending: true, style: 'number', cell: ({ trial }) => score(of(trial)) },
    key: ({ trial }) => (typeof of(trial) === 'number' ? direction(metric) * Number(of(trial)) : null),
  });
  const seconds = ({ trial }: Entry): number | null => (trial.status === 'completed' ? trial.fitSeconds : null);
  return [
    {
      ...{ name: 'model', heading: 'Trial', key: titleOf },
      cell: (entry) =>
        html`${link(view.with({ picked: entry.key }), titleOf(entry))} <small class="below">${nameOf(entry)}</small>`,
    },
    ...paths.map(
      (path): Column<Entry> => ({
        ...{ name: path, heading: shortOption(path) },
        cell: ({ options }) => html`<span class="setting">${textOf(options.get(path))}</span>`,
        key: ({ options }) =>
          typeof options.get(path) === 'number'
            ? Number(options.get(path))
            : options.has(path)
              ? textOf(options.get(path))
              : null,
      }),
    ),
    {
      name: 'seconds',
      heading: 'A fit',
      key: seconds,
      cell: (entry) => seconds(entry) !== null && duration(Number(seconds(entry))),
      style: 'wide number',
    },
    scores('cv', 'CV', (trial) => trial.cv?.[metric]?.mean),
    scores('test', 'Test', (trial) => trial.test?.[metric]),
  ];
}

export function trialsPage(view: View, runs: readonly RunSummary[]): Page {
  const metrics = metricsOfRun(runs[0]);
  const metric = metrics.find((own) => own === view.get('metric')) ?? runs[0].metric;
  const letterOf = new Map(runs.map((run, at) => [run, `${at + 1}: ${run.name}`]));
  const all = runs
    .flatMap((run) => run.trials.map((trial) => ({ run, trial })))
    .map(({ run, trial }, key): Entry => {
      const options = flatOptions(trial.params).set('model.type', familyOf(trial.params)).set('run', letterOf.get(run));
      return { key, run, trial, options, value: (trial.cv ? trial.cv[metric]?.mean : trial.test?.[metric]) ?? null };
    });
  const varying = varyingOptions(all.map(({ trial }) => trial));
  const paths = [...new Set([...varying.shared, ...[...varying.byModel.values()].flat()])];
  const entryOf = new Map(all.map((entry) => [entry.trial, entry]));
  const { found, mistakes } = view.filter(
    filterableTrials([...entryOf.keys()], metric, (trial) => entryOf.get(trial)?.run ?? {}),
  );
  const gain = ({ value }: Entry): number => (value === null ? -Number.MAX_VALUE : direction(metric) * value);
  const entries = found.flatMap((trial) => entryOf.get(trial) ?? []).sort((a, b) => gain(b) - gain(a));
  const picked = view.get('picked') === '' ? -1 : Number(view.get('picked'));

  const scored = entries.filter(({ value }) => value !== null);
  const drawn = plotted(scored, picked);
  const everyAxis = [...(runs.length > 1 ? ['run'] : []), 'model.type', ...paths].map((path) => axisFor(path, drawn));
  const axes = everyAxis.filter(({ ticks, path }) => ticks.length > 1 || path === 'model.type');
  const across = axes.find(({ path }) => path === view.get('x')) ?? largestBy(axes, (axis) => importance(axis, drawn));
  // On a grid the lines lie on each other. They part only where several options take many values, as in a random search.
  const isScattered =
    axes.filter(({ ticks }) => ticks.length > Math.max(MAX_EVEN_VALUES, 1.5 * Math.sqrt(drawn.length))).length > 1;
  const plotOn = (own: readonly Axis[]) => ({
    trials: drawn.map((entry) => ({
      ...{
        key: entry.key,
        model: titleOf(entry),
        options: trialName(entry.trial, varying),
        value: Number(entry.value),
      },
      places: own.map(({ placeOf }) => placeOf(entry)),
    })),
    ...{ models: [...new Set(all.map(titleOf))], metric: capitalised(metricName(metric, runs[0])), picked },
  });
  const figures = new Figures();
  const caption = [
    'Point at a row of the table to find its dot. Click a dot to find its row.',
    drawn.length < scored.length &&
      ` The best ${BEST_PLOTTED} and an even sample are drawn: ${count(drawn.length)} of ${count(scored.length)}.`,
  ];
  const unseen =
    axes.length > MAX_AXES && `The first ${MAX_AXES} of ${axes.length} options are drawn; a filter on one makes room.`;
  const charts = drawn.length > 0 && [
    figures.add(
      { name: 'scatter', title: `Score by ${across.title}`, caption },
      scatterChart(across, plotOn([across])),
    ),
    isScattered &&
      figures.add(
        { name: 'parallel', title: 'Options and score of each trial', caption: unseen },
        parallelChart(axes.slice(0, MAX_AXES), plotOn(axes.slice(0, MAX_AXES))),
      ),
  ];

  const columns = columnsFor(view, paths, metric, ({ run, trial }) => [
    runs.length > 1 && [runLink(letterOf.get(run) ?? '', run), ' '],
    trial.status === 'completed' ? trial.id : `${trial.id}, ${trial.status}`,
  ]);
  const ordered = sorted(view, entries, columns);
  const { shown, pager } = view.paged(
    ordered,
    'trials',
    Math.max(
      0,
      ordered.findIndex(({ key }) => key === picked),
    ),
  );
  const form = html`<form action="/trials" class="fields">${view.keep('run', 'sort', 'reverse', 'picked')}
    ${view.search('Filter the trials', 'Words, or C>=1 cv>0.8')}
    ${view.select(
      'Metric',
      'metric',
      metrics.map((own) => [own, metricName(own, runs[0])]),
      metric,
    )}
    ${view.select(
      'Scatter by',
      'x',
      axes.map(({ path, title }) => [path, title]),
      across.path,
    )}<button>Show</button></form>`;
  const splits = new Set(runs.map(({ data, split }) => `${data.hash} ${split.foldsHash ?? split.testHash}`));
  const cautions =
    splits.size > 1
      ? ['These runs differ in their data or their folds, so their scores differ for that reason too.']
      : [];
  const rowAttributes = ({ key }: Entry): Content =>
    html` data-key="${key}"${key === picked && html` class="marked" id="picked"`}`;
  return {
    kind: 'Trials',
    title: runs.length > 1 ? counted(runs.length, 'run') : runs[0].name,
    facts: [
      counted(all.length, 'trial'),
      ...(runs.length > 1 ? runs.map((run) => runLink(letterOf.get(run) ?? '', run)) : []),
    ],
    preface: [
      notice('The filter is wrong', mistakes),
      notice('Take care', cautions),
      form,
      view.matches(found.length, all.length, 'trial'),
    ],
    sections: [{ id: 'trials', title: '', body: [charts, linkedTable(view, shown, columns, rowAttributes), pager] }],
    figures,
  };
}
