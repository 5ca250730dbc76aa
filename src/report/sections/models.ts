import { metricsOfRun } from '../../analysis/run/scores.js';
import type { CompletedTrial } from '../../analysis/run/summary.js';
import { isEnsemble } from '../../experiment/trial.js';
import { SIGNIFICANCE } from '../../metrics/significance.js';
import {
  type Content,
  code,
  folded,
  type Html,
  html,
  listedHtml,
  paragraph,
  table,
  unbrokenOptions,
} from '../page/html.js';
import { finalistScores } from '../text/finalists.js';
import { capitalised, count, counted, metricName, probability, range, rounded, score } from '../text/format.js';
import { pipelineInWords } from '../text/pipeline.js';
import { sectionsFor } from './kinds.js';
import { termLists } from './terms.js';
import { fileNameOf, heldOutOf, type RunView } from './view.js';

function strongestTerms(view: RunView, trial: CompletedTrial, name: string): Content {
  const terms = view.details?.explanations.find((found) => found.trial === trial.id)?.terms;
  const source = view.run.split.testRows > 0 ? 'the refit on all training rows' : 'the first fold’s fit';
  return (
    terms &&
    termLists(view.figures, view.run.classes, {
      name: `terms-${name}`,
      title: 'Strongest terms',
      caption: `The terms that weigh most towards each ${view.words.noun}, strongest first, in ${source}.`,
      heading: 'Strongest terms for',
      model: view.nameOf(trial),
      axis: { title: 'Weight', format: '~r' },
      byClass: terms.map((list) =>
        list.map(({ term, weight }) => ({
          name: term,
          value: rounded(Math.abs(weight)),
          text: String(rounded(weight)),
        })),
      ),
    })
  );
}

function allMetrics(view: RunView, { id, training, cv, test }: CompletedTrial): Html {
  const fitted = [training.test, training.cv].find((scores) => typeof scores?.accuracy === 'number');
  const rows = metricsOfRun(view.run)
    .filter((metric) => (test?.[metric] ?? cv?.[metric] ?? null) !== null)
    .map((metric) => {
      const folds = cv?.[metric];
      return [
        capitalised(metricName(metric, view.run)),
        ...(fitted ? [score(fitted[metric])] : []),
        ...(cv ? [html`${score(folds?.mean)}${folds && html` <small>± ${score(folds.std)}</small>`}`] : []),
        ...(test ? [score(test[metric])] : []),
      ];
    });
  const headings = ['Metric', fitted && 'Training rows', cv && 'Cross-validated', test && 'Test'].filter(Boolean);
  return html`<div class="inner">${folded(html`Every metric of trial ${code(id)}`, table(headings, rows))}</div>`;
}

function description(view: RunView, trial: CompletedTrial): Html {
  const { params, features, mcNemar, unconvergedFits } = trial;
  const { model, rest } = pipelineInWords(trial);
  const members = isEnsemble(params) ? view.ranked.filter(({ id }) => params.model.members.includes(id)) : [];
  const verdict =
    mcNemar !== null &&
    (mcNemar < SIGNIFICANCE ? 'differs from the winner’s by more than chance' : 'is within chance of the winner’s');
  return paragraph(
    html`${capitalised(model)}${rest}${
      members.length > 0 &&
      html`: ${listedHtml(
        members.map((member) => pipelineInWords(member).model),
        12,
      )}`
    }.`,
    trial.kind === 'fitted' && `It has about ${counted(Math.round(rounded(features)), 'feature')}.`,
    params.model.type === 'predictions' &&
      'Its predictions were made elsewhere, so textsweep cannot know what it was trained on.',
    trial !== view.best &&
      mcNemar !== null &&
      `Its count of test ${view.words.errors} ${verdict} (McNemar’s test, ${probability(mcNemar)}).`,
    unconvergedFits > 0 && `${count(unconvergedFits)} of its fits stopped before converging.`,
  );
}

function panel(view: RunView, trial: CompletedTrial, index: number): Html {
  const name = fileNameOf(view, trial);
  const { breakdown } = heldOutOf(trial);
  const body = [
    description(view, trial),
    breakdown && sectionsFor(view.run.data).finalist(view, trial, breakdown),
    strongestTerms(view, trial, name),
    allMetrics(view, trial),
  ];
  return folded(
    html`${view.nameOf(trial)} <small>${unbrokenOptions(view.optionsOf(trial))}</small>`,
    body,
    index === 0,
  );
}

function overview({ run }: RunView): Html {
  const { source, metrics, rows } = finalistScores(run);
  const spread = source === 'test' ? '95% interval' : '± the folds’ standard deviation';
  const below = (at: number, text: Content): Content => at === 0 && text && html` <small class="below">${text}</small>`;
  return table(
    [
      'Model',
      ...metrics.map(({ title }, at) => [
        title,
        below(at, rows.some(({ interval, std }) => interval ?? std !== null) && spread),
      ]),
    ],
    rows.map(({ model, scores, interval, std }) => [
      model,
      ...metrics.map(({ metric }, at) => [
        score(scores[metric]),
        below(at, interval ? range(interval) : std !== null && `± ${score(std)}`),
      ]),
    ]),
  );
}

export function models(view: RunView): Content {
  const { run, finalists } = view;
  if (finalists.length === 0) return false;
  const onTest = finalists.some(({ test }) => test);
  const basis = onTest
    ? `Each${finalists.some(({ params }) => params.model.type === 'predictions') ? ' that ran here' : ''} was fitted on all ${counted(run.split.trainingRows, 'training row')}, and is judged here on the ${counted(run.split.testRows, 'test row')}.`
    : 'These have no test score, so every row is judged here by the fold that held it out.';
  const learners = finalists.filter(({ params }) => params.model.type !== 'majority' || finalists.length === 1);
  const { cv } = finalists[0].breakdown;
  const judged = cv ? sectionsFor(cv).tally(cv).rows : 0;
  const repeats = onTest ? 1 : Math.round(judged / run.split.trainingRows);
  const counting = repeats > 1 && `The folds were cut ${repeats} times over, so each row counts ${repeats} times.`;
  return [
    paragraph(basis, counting),
    overview(view),
    sectionsFor(run.data).acrossFinalists?.(view),
    learners.map((trial, index) => panel(view, trial, index)),
  ];
}
