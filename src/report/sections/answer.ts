import { classesOfRun, expectedScore } from '../../analysis/run/scores.js';
import type { CompletedTrial, RunSummary } from '../../analysis/run/summary.js';
import { blindName, degeneracyOf, labelBlindOf } from '../../analysis/winner.js';
import { familyOf } from '../../experiment/trial.js';
import { direction } from '../../metrics/direction.js';
import { metricEntry, scoresPositive } from '../../metrics/table.js';
import type { Interval } from '../../metrics/types.js';
import { groupBy } from '../../support/arrays.js';
import { standingsChart } from '../charts/scores.js';
import { type Content, code, type Html, html, listedHtml, paragraph, quotedHtml } from '../page/html.js';
import { capitalised, count, counted, modelTitle, probability, range, score, titleOfTrial } from '../text/format.js';
import { pipelineInWords } from '../text/pipeline.js';
import { outsiders } from './outsiders.js';
import type { RunView } from './view.js';

const MAX_ERRORS = 8;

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
    const models = [...new Set(trials.map(({ params }) => modelTitle(familyOf(params))))];
    return html`${counted(trials.length, 'trial')} of ${listedHtml(models)}: ${error}`;
  });
  return notice('Failed trials', causes);
}

function verdict({ ranked, run }: RunView, best: CompletedTrial): Html {
  const { model, rest } = pipelineInWords(best);
  const tried =
    ranked.filter(({ testOnly }) => !testOnly).length +
    run.trials.filter(({ status }) => status === 'eliminated').length;
  const ending =
    tried === 1
      ? `is the only pipeline ${run.trials.length === 1 ? 'in this run' : 'in the ranking'}`
      : `was the best of ${counted(tried, 'pipeline')}`;
  return html`<p class="verdict"><b>${capitalised(model)}</b>${rest}${rest.includes(',') && ','} ${ending}.</p>`;
}

function metricInFull({ run, metric, words }: RunView): Content {
  const { isBinary } = classesOfRun(run);
  if (scoresPositive(run.metric, isBinary) && run.data.positive !== null)
    return html`${metric} for ${quotedHtml(run.data.positive)}`;
  return isBinary || metricEntry(run.metric).reads !== 'margins'
    ? metric
    : `${metric}, as a mean over the ${words.plural},`;
}

function againstBlind(run: RunSummary): Content {
  const blind = labelBlindOf(run);
  if (!blind?.verdict) return false;
  const rival = html`${blind.label === null ? blindName(blind) : html`always predicting ${quotedHtml(blind.label)}`}, which scores ${score(blind.test ?? blind.cv)}`;
  return {
    better: html`That beats ${rival}.`,
    unclear: html`That may be no better than ${rival}: its lead could be chance.`,
    notBetter: html`That is no better than ${rival}.`,
  }[blind.verdict];
}

function performance(view: RunView, best: CompletedTrial): Html {
  const { run } = view;
  const { correctedScore: corrected } = run;
  const metric = metricInFull(view);
  const isPicked = view.ranked.length > 1 && (!best.test || run.rankedBy === 'test');
  const interval = corrected ? corrected.interval : best.testInterval;
  const expected = html`<b>${score(expectedScore(run))}</b>${interval && ` (95% interval ${range(interval)})`}`;
  const own = isPicked && corrected ? score(view.scoreOf(best)) : expected;
  const result = best.test
    ? html`On ${counted(run.split.testRows, 'test row')}${run.rankedBy === 'cv' && ' that played no part in choosing it'}, its ${metric} is ${own}.`
    : html`Over ${counted(run.split.folds, 'fold')}, its ${metric} is ${own}.`;
  const luck =
    isPicked &&
    (corrected
      ? html`The same rows picked it; corrected for that luck, the score to expect on new texts is ${expected}.`
      : 'The same rows picked it, so expect it to do a little worse on new texts.');
  const isPartial = isPicked && corrected && run.trials.some(({ status }) => status === 'eliminated');
  return paragraph(
    result,
    luck,
    isPartial && 'That allows only for the trials that halving kept.',
    againstBlind(run),
    degeneracyOf(best, run.data.positive, run.metric),
    direction(run.metric) < 0 && `Lower ${view.metric} is better.`,
  );
}

function modelsAmong(trials: readonly CompletedTrial[], best: CompletedTrial): Content {
  if (trials.every((trial) => titleOfTrial(trial) === titleOfTrial(best))) {
    return `, ${trials.length === 1 ? 'also' : 'all'} ${titleOfTrial(best)}`;
  }
  const models = [...groupBy(trials, titleOfTrial)].map(([type, own]) =>
    type === 'ensemble' ? 'the ensemble' : `${type}${trials.length > 1 ? ` (${count(own.length)})` : ''}`,
  );
  return html`: ${listedHtml(models)}`;
}

function rivals({ ranked, run, metric, optionsOf }: RunView, best: CompletedTrial): Content {
  const others = ranked.filter((trial) => trial !== best);
  const runnerUp = others[0]?.versusBest;
  if (!runnerUp) return false;
  const [close, unclear] = ['close', 'unclear'].map((verdict) =>
    others.filter((trial) => trial.versusBest?.verdict === verdict),
  );
  if (close.length + unclear.length === 0) {
    const gap = `${score(Math.abs(runnerUp.difference))} behind in ${metric} (${probability(runnerUp.pValue)})`;
    const { model } = pipelineInWords(others[0]);
    const options = model === pipelineInWords(best).model && optionsOf(others[0]);
    return paragraph(
      html`No rival is tied with it: the runner-up, ${model}${options && html` with ${code(options)}`}, is ${gap}.`,
    );
  }
  const furthest = score(Math.abs(unclear.at(-1)?.versusBest?.difference ?? 0));
  const isOne = close.length === 1;
  return paragraph(
    close.length > 0 &&
      html`${counted(close.length, 'other pipeline')} ${isOne ? 'is' : 'are'} close to it, within 0.02${modelsAmong(close, best)}.`,
    close.length > 0 &&
      labelBlindOf(run)?.verdict === 'better' &&
      `${isOne ? 'That one' : 'Any of those'} is a fair choice too.`,
    unclear.length > 0 &&
      `The ${run.rankedBy === 'cv' ? 'folds' : 'test rows'} are too noisy to tell it from ${counted(unclear.length, close.length > 0 ? 'further pipeline' : 'other pipeline')}, ${unclear.length > 1 ? 'up to ' : ''}${furthest} behind. That does not show them to be as good.`,
  );
}

function keyFigures(view: RunView, best: CompletedTrial): Html {
  const { run, metric } = view;
  const figure = (title: string, value: number | null, detail: Content): Html =>
    html`<div><dt>${title}</dt><dd><b>${score(value)}</b>${detail}</dd></div>`;
  const within = (interval: Interval | null): Content => interval && `95% interval ${range(interval)}`;
  const cv = best.cv?.[run.metric];
  const corrected = view.ranked.length > 1 && run.correctedScore;
  const blind = labelBlindOf(run);
  const floor = blind?.test ?? blind?.cv ?? null;
  return html`<dl class="key-figures">
    ${corrected && figure(`Corrected ${metric}`, corrected.score, within(corrected.interval))}
    ${best.test && figure(`Test ${metric}`, best.test[run.metric], within(best.testInterval))}
    ${cv && figure(`Cross-validated ${metric}`, cv.mean, `± ${score(cv.std)} over ${counted(cv.folds.length, 'fold')}`)}
    ${blind && floor !== null && figure('Without reading the texts', floor, blindName(blind))}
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
  const blind = labelBlindOf(run);
  const baseline = blind?.cv ?? blind?.test ?? null;
  const drawn = contenders.flatMap(({ folds, mean, test, interval }) =>
    [...folds, mean ?? [], test ?? [], interval ?? []].flat(),
  );
  const [low, high] = [Math.min(...drawn), Math.max(...drawn)];
  const reach = Math.max(0.05, Math.max(...scores) - Math.min(...scores), (high - low) / 10);
  const isNear = baseline !== null && baseline > low - reach && baseline < high + reach;
  const ranked = learners.filter((trial) => view.scoreOf(trial) !== null);
  const [first, last] = [ranked[0], ranked[ranked.length - 1]];
  const span = `From ${score(view.scoreOf(first))} for ${pipelineInWords(first).model} to ${score(view.scoreOf(last))} for ${pipelineInWords(last).model}.`;
  const caption = [
    ranked.length > 1 && span,
    baseline !== null && !isNear && `The baseline, ${score(baseline)}, is off the chart.`,
  ];
  return figures.add(
    {
      name: 'leaderboard',
      paper: 'model-comparison',
      title: 'The best trial of each model',
      caption: caption.filter(Boolean).join(' '),
    },
    standingsChart(contenders, capitalised(metric), isNear ? baseline : null),
  );
}

export function answer(view: RunView): Html {
  const { run, best, ranked } = view;
  const options = best && view.optionsOf(best);
  const findings = best && [
    outsiders(view),
    verdict(view, best),
    performance(view, best),
    rivals(view, best),
    keyFigures(view, best),
    options && best.kind !== 'ensemble' && html`<p class="aside">Winning options: ${code(options)}</p>`,
    standings(view),
  ];
  return html`${unfinished(run, ranked.length)}${findings}
    ${!best && run.status === 'completed' && html`<p>No trial has a score.</p>`}
    ${notice(run.warnings.length === 1 ? 'Warning' : 'Warnings', run.warnings)}${failures(view)}
    ${notice('Missing from this report', view.gaps)}`;
}
