import { cellsOf } from '../../analysis/run/breakdown.js';
import { metricsOfRun } from '../../analysis/run/scores.js';
import type { Breakdown, CompletedTrial } from '../../analysis/run/summary.js';
import { isEnsemble } from '../../experiment/trial.js';
import { SIGNIFICANCE } from '../../metrics/significance.js';
import { largestBy, total } from '../../support/arrays.js';
import { heatChart } from '../charts/grids.js';
import { classTable } from '../page/data-table.js';
import { beside } from '../page/figures.js';
import { type Content, code, folded, type Html, html, listedHtml, paragraph, quotedHtml, table } from '../page/html.js';
import { finalistScores } from '../text/finalists.js';
import { capitalised, count, counted, metricName, percent, probability, rounded, score } from '../text/format.js';
import { curveFigures } from './curves.js';
import { labelScores } from './labels.js';
import { pipelineInWords, unbrokenOptions } from './pipeline.js';
import { finalistsRoc } from './roc.js';
import { termLists } from './terms.js';
import { fileNameOf, heldOutOf, type RunView } from './view.js';

const MAX_CLASSES_BESIDE = 6;
const MAX_CLASSES_IN_MATRIX = 50;

function commonestError(breakdown: Breakdown, classes: readonly string[]): Content {
  const errors = cellsOf(breakdown).filter(([label, predicted]) => label !== predicted);
  if (errors.length === 0) return 'It makes no errors.';
  const [label, predicted, rows] = largestBy(errors, (cell) => cell[2]);
  return html`It most often mistakes ${quotedHtml(classes[label])} for ${quotedHtml(classes[predicted])}: ${counted(rows, 'row')}, or ${percent(rows / breakdown.perClass[label].rows)} of that class.`;
}

function confusionFigure(view: RunView, trial: CompletedTrial, breakdown: Breakdown, width: 'half' | 'full'): Html {
  const { classes } = view.run;
  const sizes = breakdown.perClass.map(({ rows }) => rows);
  const shown = [...classes.keys()]
    .sort((a, b) => sizes[b] - sizes[a])
    .slice(0, MAX_CLASSES_IN_MATRIX)
    .sort((a, b) => a - b);
  const cells = shown.flatMap((label) =>
    shown.flatMap((predicted) => {
      const rows = breakdown.confusion[label][predicted];
      if (rows === 0 && label !== predicted && shown.length > 10) return [];
      const heat = rows / (sizes[label] || 1);
      const place = { x: [classes[predicted], predicted], y: [classes[label], label] } as const;
      return [{ ...place, heat, text: count(rows), detail: `${count(rows)} (${percent(heat)})` }];
    }),
  );
  const caption = [
    commonestError(breakdown, classes),
    shown.length < classes.length && ` The ${shown.length} largest classes are shown.`,
  ];
  return view.figures.add(
    {
      name: `confusion-${fileNameOf(view, trial)}`,
      title: 'Confusion matrix',
      fullTitle: `${view.nameOf(trial)}: confusion matrix`,
      subtitle: heldOutOf(trial).rows,
      caption,
      width,
    },
    heatChart(cells, { x: 'Predicted class', y: 'True class', value: 'Rows' }),
  );
}

function classScores({ perClass }: Breakdown, width: string): Html {
  const present = perClass.filter(({ rows }) => rows > 0);
  const [easiest, hardest] = [1, -1].map((way) => largestBy(present, ({ f1 }) => way * f1));
  const caption =
    easiest.f1 - hardest.f1 < 0.02
      ? 'It does about as well on every class.'
      : html`It does best on ${quotedHtml(easiest.label)} and worst on ${quotedHtml(hardest.label)}.`;
  const rows = perClass.map(({ label, precision, recall, f1, rows: size }) => [
    label,
    score(precision),
    score(recall),
    score(f1),
    count(size),
  ]);
  return html`<figure class="${width}"><figcaption><b>Scores by class</b> <span>${caption}</span></figcaption>
    ${classTable(['Class', 'Precision', 'Recall', 'F1', 'Rows'], rows)}</figure>`;
}

function strongestTerms(view: RunView, trial: CompletedTrial, name: string): Content {
  const terms = view.details?.explanations.find((found) => found.trial === trial.id)?.terms;
  const source = view.run.split.testRows > 0 ? 'the refit on all training rows' : 'the first fold’s fit';
  return (
    terms &&
    termLists(view.figures, view.run.classes, {
      name: `terms-${name}`,
      title: 'Strongest terms',
      caption: `The terms that weigh most towards each ${view.run.data.multiLabel ? 'label' : 'class'}, strongest first, in ${source}.`,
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
      `Its count of test ${view.run.data.multiLabel ? 'rows with an error' : 'errors'} ${verdict} (McNemar’s test, ${probability(mcNemar)}).`,
    unconvergedFits > 0 && `${count(unconvergedFits)} of its fits stopped before converging.`,
  );
}

function panel(view: RunView, trial: CompletedTrial, index: number): Html {
  const name = fileNameOf(view, trial);
  const { breakdown } = heldOutOf(trial);
  const width = view.run.classes.length <= MAX_CLASSES_BESIDE ? 'half' : 'full';
  const body = [
    description(view, trial),
    breakdown &&
      (view.run.data.multiLabel
        ? trial !== view.best && labelScores(breakdown)
        : [
            beside(confusionFigure(view, trial, breakdown, width), classScores(breakdown, width)),
            curveFigures(view, trial, name),
          ]),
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
  const { metrics, rows } = finalistScores(run);
  return table(
    ['Model', ...metrics.map(({ title }) => title)],
    rows.map(({ model, scores }) => [model, ...metrics.map(({ metric }) => score(scores[metric]))]),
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
  const judged =
    finalists[0].breakdown.cv?.rows ?? total(finalists[0].breakdown.cv?.perClass.map(({ rows }) => rows) ?? []);
  const repeats = onTest ? 1 : Math.round(judged / run.split.trainingRows);
  const counting = repeats > 1 && `The folds were cut ${repeats} times over, so each row counts ${repeats} times.`;
  return [
    paragraph(basis, counting),
    overview(view),
    finalistsRoc(view),
    learners.map((trial, index) => panel(view, trial, index)),
  ];
}
