import { direction } from '../../metrics/direction.js';
import { NEEDS_POSITIVE } from '../../metrics/types.js';
import type { CompletedTrial, RunSummary } from '../../store/run.js';
import { groupBy } from '../../support/arrays.js';
import { standingsChart } from '../charts/scores.js';
import { type Content, code, type Html, html, listed, paragraph, quoted } from '../page/html.js';
import { capitalised, count, counted, modelTitle, probability, range, score } from '../text/format.js';
import { pipelineInWords } from './pipeline.js';
import type { RunView } from './view.js';

const MAX_ERRORS = 8;
const MIN_TEST_ROWS = 30;
/** A tied rival further behind than this may well be worse. */
const CLOSE = 0.02;

export function notice(heading: string, items: readonly Content[]): Content {
  return (
    items.length > 0 &&
    html`<div class="notice"><b>${heading}</b><ul>${items.map((item) => html`<li>${item}</li>`)}</ul></div>`
  );
}

function unfinished(run: RunSummary, completed: number): Content {
  if (run.status === 'completed') return false;
  const state = { running: 'is still going', interrupted: 'was interrupted', failed: 'failed' }[run.status];
  const covers =
    completed > 0
      ? `What follows covers the ${count(completed)} of ${counted(run.trials.length, 'trial')} that finished.`
      : 'No trial finished.';
  const resume = run.status === 'interrupted' && 'The same command picks up where it stopped.';
  return html`<p class="notice"><b>This run ${state}.</b> ${covers} ${resume}</p>`;
}

function failures({ run }: RunView): Content {
  // The warnings already give the commonest causes.
  const failed = run.trials
    .filter((trial) => trial.status === 'failed')
    .filter(({ error }) => !run.warnings.some((warning) => warning.includes(error)));
  const causes = [...groupBy(failed, ({ error }) => error)].slice(0, MAX_ERRORS).map(([error, trials]) => {
    const models = [...new Set(trials.map(({ params }) => modelTitle(params.model.type)))];
    return html`${counted(trials.length, 'trial')} of ${listed(models)}: ${error}`;
  });
  return notice('Failed trials', causes);
}

function verdict({ ranked, run }: RunView, best: CompletedTrial): Html {
  const { model, rest } = pipelineInWords(best);
  const tried = ranked.length + run.trials.filter(({ status }) => status === 'eliminated').length;
  const ending =
    tried === 1
      ? `is the only pipeline ${run.trials.length === 1 ? 'in this run' : 'with a score'}`
      : `was the best of ${counted(tried, 'pipeline')}`;
  return html`<p class="verdict"><b>${capitalised(model)}</b>${rest}${rest.includes(',') && ','} ${ending}.</p>`;
}

/** The winner's score and the baseline's, on the test set where both have one. */
function againstBaseline(view: RunView, best: CompletedTrial): { own: number | null; baseline: number | null } {
  const { baseline, metric } = view.run;
  const test = best.test?.[metric] ?? null;
  return test === null
    ? { own: view.scoreOf(best), baseline: baseline.cv?.mean ?? null }
    : { own: test, baseline: baseline.test };
}

function performance(view: RunView, best: CompletedTrial): Html {
  const { run } = view;
  const positive = NEEDS_POSITIVE.includes(run.metric) && run.data.positive;
  const metric = html`${view.metric}${positive && html` for ${quoted(positive)}`}`;
  const { own, baseline } = againstBaseline(view, best);
  const rows = counted(run.split.testRows, 'test row');
  const interval = best.testInterval && ` (95% interval ${range(best.testInterval)})`;
  const result = best.test
    ? html`On ${rows}${run.rankedBy === 'cv' && ' that played no part in choosing it'}, its ${metric} is <b>${score(own)}</b>${interval}.`
    : html`Its ${metric} over ${counted(run.split.folds, 'fold')} is <b>${score(own)}</b>.`;
  const lead = own === null || baseline === null ? null : direction(run.metric) * (own - baseline);
  const guess = html`always predicting ${quoted(run.baseline.label)}`;
  const isUnsure =
    baseline !== null && best.testInterval && best.testInterval[0] <= baseline && baseline <= best.testInterval[1];
  const margin =
    lead !== null &&
    (lead >= 0.0005
      ? html`That ${baseline === 0 ? html`beats ${guess}, which scores 0` : html`is ${score(lead)} better than ${guess}`}${isUnsure && ', a lead small enough to be chance'}.`
      : html`That is no better than ${guess}, which scores ${score(baseline)}.`);
  const isSelected = view.ranked.length > 1 && (!best.test || run.rankedBy === 'test');
  const caveat = isSelected && 'The same rows picked the winner, so expect it to do a little worse on new texts.';
  const isThin = best.test && run.split.testRows < MIN_TEST_ROWS;
  const doubt = isThin && 'So few test rows say little, whatever the interval.';
  return paragraph(result, margin, doubt, caveat, run.metric === 'logLoss' && 'Lower log loss is better.');
}

function rivals({ ranked, run, metric }: RunView, best: CompletedTrial): Content {
  const others = ranked.filter((trial) => trial !== best);
  const runnerUp = others[0]?.versusBest;
  if (!runnerUp) return false;
  const judge = run.rankedBy === 'cv' ? 'The folds' : 'The test rows';
  const tied = others.filter((trial) => trial.versusBest?.tied);
  if (tied.length === 0) {
    const gap = `${score(Math.abs(runnerUp.difference))} behind in ${metric} (${probability(runnerUp.pValue)})`;
    return html`No rival is tied with it: the runner-up, ${pipelineInWords(others[0]).model}, is ${gap}.`;
  }
  const models = [...groupBy(tied, ({ params }) => params.model.type)].map(([type, trials]) =>
    type === 'ensemble' ? 'the ensemble' : `${modelTitle(type)}${tied.length > 1 ? ` (${count(trials.length)})` : ''}`,
  );
  const isOwnModel = tied.every(({ params }) => params.model.type === best.params.model.type);
  const which = isOwnModel
    ? `, ${tied.length === 1 ? 'also' : 'all'} ${modelTitle(best.params.model.type)}`
    : html`: ${listed(models)}`;
  const furthest = Math.abs(tied[tied.length - 1].versusBest?.difference ?? 0);
  const advice =
    furthest <= CLOSE
      ? `Where speed or simplicity matters, ${tied.length === 1 ? 'that one' : 'any of those'} is a fair choice.`
      : `A tie means that the evidence is too weak, not that they are equal: one is ${score(furthest)} behind.`;
  return html`${judge} cannot tell it from ${counted(tied.length, 'other pipeline')}${which}. ${advice}`;
}

function keyFigures(view: RunView, best: CompletedTrial): Html {
  const { run, metric } = view;
  const figure = (title: string, value: number | null, detail: Content): Html =>
    html`<div><dt>${title}</dt><dd><b>${score(value)}</b>${detail}</dd></div>`;
  const cv = best.cv?.[run.metric];
  const { own, baseline } = againstBaseline(view, best);
  return html`<dl class="key-figures">
    ${best.test && figure(`Test ${metric}`, own, best.testInterval && `95% interval ${range(best.testInterval)}`)}
    ${cv && figure(`Cross-validated ${metric}`, cv.mean, `± ${score(cv.std)} over ${counted(cv.folds.length, 'fold')}`)}
    ${baseline !== null && own !== null && figure('Majority baseline', baseline, own === baseline ? 'level with the winner' : `${score(Math.abs(own - baseline))} ${own < baseline ? 'above' : 'below'} the winner`)}
  </dl>`;
}

function standings(view: RunView): Content {
  const { run, figures, metric } = view;
  const learners = view.finalists.filter((trial) => trial.params.model.type !== 'majority' || trial === view.best);
  const scores = learners.flatMap((trial) => view.scoreOf(trial) ?? []);
  if (scores.length === 0) return false;
  const contenders = learners.map((trial) => ({
    name: view.nameOf(trial),
    detail: view.optionsOf(trial) || 'defaults',
    folds: trial.cv?.[run.metric]?.folds ?? [],
    mean: trial.cv?.[run.metric]?.mean ?? null,
    test: trial.test?.[run.metric] ?? null,
    interval: trial.testInterval,
  }));
  // A distant baseline would squeeze the contenders together.
  const baseline = run.baseline.cv?.mean ?? run.baseline.test;
  const reach = Math.max(0.05, Math.max(...scores) - Math.min(...scores));
  const isNear = baseline !== null && scores.some((value) => Math.abs(value - baseline) < reach);
  const [first, last] = [learners[0], learners[learners.length - 1]];
  const span = `From ${score(view.scoreOf(first))} for ${pipelineInWords(first).model} to ${score(view.scoreOf(last))} for ${pipelineInWords(last).model}.`;
  const caption = [
    learners.length > 1 && span,
    baseline !== null && !isNear && `The baseline, ${score(baseline)}, is off the chart.`,
  ];
  return figures.add(
    { name: 'leaderboard', title: 'The best trial of each model', caption: caption.filter(Boolean).join(' ') },
    standingsChart(contenders, capitalised(metric), isNear ? baseline : null),
  );
}

export function answer(view: RunView): Html {
  const { run, best, ranked } = view;
  const options = best && view.optionsOf(best);
  const findings = best && [
    verdict(view, best),
    performance(view, best),
    paragraph(rivals(view, best)),
    keyFigures(view, best),
    options && best.params.features && html`<p class="aside">Winning options: ${code(options)}</p>`,
    standings(view),
  ];
  return html`${unfinished(run, ranked.length)}${findings}
    ${!best && run.status === 'completed' && html`<p>No trial has a score.</p>`}
    ${notice(run.warnings.length === 1 ? 'Warning' : 'Warnings', run.warnings)}${failures(view)}
    ${notice('Missing from this report', view.gaps)}`;
}
