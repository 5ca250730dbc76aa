import { filterableTrials } from '../../analysis/query.js';
import type { FoldScores, Trial } from '../../analysis/run/summary.js';
import { flatOptions, formatOptions, shortOption } from '../../analysis/run/trial-names.js';
import { familyOf, isEnsemble } from '../../experiment/trial.js';
import { direction } from '../../metrics/direction.js';
import { dataTable, type HtmlColumn } from '../page/data-table.js';
import { type Content, code, type Html, html, paragraph, unbrokenOptions } from '../page/html.js';
import { capitalised, count, counted, duration, modelTitle, range, rounded, score, signed } from '../text/format.js';
import type { RunView } from './view.js';

const MAX_ROWS = 1500;
const FIRST_ROWS = 12;
const MAX_REPEATS_NAMED = 10;
const MAX_OPTION_COLUMNS = 3;

const completed = (trial: Trial) => (trial.status === 'completed' ? trial : undefined);

/** A tick per fold and a dot at the mean, placed in thousandths. The page narrows the scale to the rows in view. */
function spreadColumn(
  trials: readonly Trial[],
  foldsOf: (trial: Trial) => FoldScores | null | undefined,
): HtmlColumn<Trial> {
  const all = trials.flatMap((trial) => foldsOf(trial)?.folds ?? []);
  const low = all.reduce((least, value) => Math.min(least, value), Infinity);
  const high = all.reduce((most, value) => Math.max(most, value), -Infinity);
  const x = (value: number): number => Math.round(value * 1e4) / 10;
  const viewBox = `${x(low)} 0 ${x(high - low) || 1} 2`;
  const cell = (trial: Trial): Content => {
    const scores = foldsOf(trial);
    const ticks = [...new Set(scores?.folds.map((fold) => `M${x(fold)} 0v2`))].join('');
    return (
      scores &&
      html`<svg class="spread" viewBox="${viewBox}" preserveAspectRatio="none"><path d="${ticks}"/><path d="M${x(scores.mean)} 1h0"/></svg>`
    );
  };
  const heading = html`Folds <small class="below spread-scale">${range([low, high])}</small>`;
  return {
    heading,
    cell,
    key: (trial) => (foldsOf(trial) ? rounded(Number(foldsOf(trial)?.std)) : null),
    style: 'wide',
  };
}

function optionColumns({ varying, results, optionsOf }: RunView): HtmlColumn<Trial>[] {
  const inColumns = varying.shared.length <= MAX_OPTION_COLUMNS ? varying.shared : [];
  const alike = (trial: Trial): Content => {
    const repeats = (trial.status === 'completed' && results.get(trial)) || [];
    const options = repeats.slice(0, MAX_REPEATS_NAMED).map((own) => `${familyOf(own.params)} ${optionsOf(own)}`);
    return (
      repeats.length > 0 &&
      html`<small class="below" title="${options.join('\n')}">and ${counted(repeats.length, 'trial')} with the same predictions</small>`
    );
  };
  const model = (trial: Trial): Html => {
    const { params } = trial;
    const own = isEnsemble(params)
      ? `method=${params.model.method}`
      : formatOptions(params, varying.byModel.get(familyOf(params)) ?? []);
    const shared = unbrokenOptions(formatOptions(params, varying.shared));
    return html`${capitalised(modelTitle(familyOf(params)))} <small class="below">${unbrokenOptions(own)}${inColumns.length > 0 ? html`<span class="narrow">${shared}</span>` : shared}</small>${alike(trial)}`;
  };
  const option = (path: string): HtmlColumn<Trial> => ({
    heading: shortOption(path),
    cell: ({ params }) => flatOptions(params).has(path) && formatOptions(params, [path]).replace(/^\w+=/, ''),
    style: 'wide',
  });
  return [{ heading: 'Model', cell: model }, ...inColumns.map(option)];
}

function gapCell(trial: Trial, best: Trial | undefined): Content {
  const versus = completed(trial)?.versusBest;
  if (trial === best) return 'best';
  return (
    versus &&
    html`<span title="95% interval ${range(versus.interval, signed)}">${signed(versus.difference)}</span>${versus.tied && html` <small class="below">${versus.verdict === 'close' ? 'close' : 'too noisy'}</small>`}`
  );
}

function columnsOf(view: RunView, trials: readonly Trial[]): (HtmlColumn<Trial> | false)[] {
  const { run, best } = view;
  const foldsOf = (trial: Trial) => trial.cv?.[run.metric];
  const testOf = (trial: Trial): number | null => trial.test?.[run.metric] ?? null;
  const descending = direction(run.metric) > 0;
  const hasFolds = run.rankedBy === 'cv' && trials.some(foldsOf);
  const scoreCell = (trial: Trial): Content => {
    const folds = foldsOf(trial);
    if (trial.status !== 'completed') return html`<small>${trial.status}</small>`;
    if (trial.testOnly) return html`<small>test rows only</small>`;
    return html`<b>${score(view.scoreOf(trial))}</b>${folds && html` <small class="below">± ${score(folds.std)}</small>`}`;
  };
  const seconds = (trial: Trial): number | null => (trial.status === 'completed' ? rounded(trial.fitSeconds) : null);
  return [
    { heading: '#', cell: (trial) => !completed(trial)?.testOnly && completed(trial)?.rank, style: 'number' },
    ...optionColumns(view),
    { heading: capitalised(view.metric), cell: scoreCell, key: view.scoreOf, descending, style: 'number' },
    hasFolds && spreadColumn(trials, foldsOf),
    view.ranked.length > 1 && {
      heading: 'Gap',
      cell: (trial) => gapCell(trial, best),
      key: (trial) => completed(trial)?.rank ?? null,
      style: 'number',
    },
    run.rankedBy === 'cv' &&
      trials.some(({ test }) => test) && {
        heading: 'Test',
        cell: (trial) => trial.test && score(testOf(trial)),
        key: testOf,
        descending,
        style: 'number',
      },
    {
      heading: 'Fit time',
      cell: (trial) =>
        trial.status === 'completed' && trial.params.model.type !== 'predictions' && duration(trial.fitSeconds),
      key: seconds,
      style: 'number wide',
    },
  ];
}

export function leaderboard(view: RunView): Content {
  const { run, ranked, best, metric } = view;
  if (run.trials.length === 0) return false;
  const trials = [...view.results.keys(), ...run.trials.filter(({ status }) => status !== 'completed')].slice(
    0,
    MAX_ROWS,
  );
  const isClose = (trial: Trial): boolean => completed(trial)?.versusBest?.verdict === 'close';
  const eliminated = run.trials.filter(({ status }) => status === 'eliminated').length;
  const basis =
    run.rankedBy === 'cv'
      ? `mean ${metric} over ${counted(run.split.folds, 'fold')}, with the folds’ standard deviation`
      : `${metric} on the test set`;
  const introduction = paragraph(
    ranked.length > 0 && `Trials are ranked by ${basis}.`,
    trials.filter(isClose).length > 1 &&
      'Shaded rows are close to the best: within 0.02, by a gap that could be chance.',
    ranked.some(({ versusBest }) => versusBest?.verdict === 'unclear') &&
      '“Too noisy” marks a gap that could be chance, but could also be large.',
    run.rankedBy === 'cv' &&
      best?.test &&
      view.finalists.length < ranked.length &&
      'Only the best trial of each model met the test set.',
    eliminated > 0 &&
      `Successive halving dropped ${counted(eliminated, 'trial')} early, on part of the work. They come last, unranked.`,
    trials.length === MAX_ROWS &&
      html`The first ${count(MAX_ROWS)} are here; the run’s ${code('trials.csv')} has them all.`,
  );
  const table = dataTable({
    items: trials,
    columns: columnsOf(view, trials),
    noun: 'trials',
    filterable: filterableTrials(run.trials, run.metric, () => run),
    limit: trials.length <= FIRST_ROWS + 4 ? trials.length : Math.min(FIRST_ROWS, view.results.size || FIRST_ROWS),
    example: best && /^\w+=[\w.-]{1,12}(?= |$)/.exec(view.optionsOf(best))?.[0],
    marked: best && { label: 'Only those close to the best', test: isClose },
  });
  return [introduction, table];
}
