// What a score costs: in overfitting, in time, and in data.

import type { CompletedTrial, LearningCurve } from '../../analysis/run/summary.js';
import { familyOf } from '../../experiment/trial.js';
import { direction } from '../../metrics/direction.js';
import { largestBy } from '../../support/arrays.js';
import { learningChart, trialsChart } from '../charts/scores.js';
import { beside } from '../page/figures.js';
import { type Content, code, html, table } from '../page/html.js';
import { capitalised, count, duration, modelTitle, rounded, score, size } from '../text/format.js';
import { pipelineInWords } from '../text/pipeline.js';
import type { RunView } from './view.js';

const MAX_DOTS = 1000;
const MIN_GAIN = 0.002;

interface Measure {
  readonly value: (trial: CompletedTrial) => number | null | undefined;
  readonly text: (value: number) => string;
}

const typeOf = ({ params }: CompletedTrial): string => capitalised(modelTitle(familyOf(params)));

/** Every name that a legend may hold, in an order that gives each its colour. */
const modelsOf = (view: RunView): string[] => [
  ...new Set([...view.ranked.map(typeOf), ...view.finalists.map(view.nameOf)]),
];

function dotsOf(view: RunView, { value, text }: Measure) {
  const stride = Math.ceil(view.ranked.length / MAX_DOTS);
  return view.ranked.flatMap((trial, index) => {
    const [x, y] = [value(trial), view.scoreOf(trial)];
    const { type } = trial.params.model;
    if (index % stride !== 0 || type === 'majority' || typeof x !== 'number' || y === null) return [];
    return [{ model: typeOf(trial), options: view.optionsOf(trial), x, xText: text(x), y }];
  });
}

function overfitting(view: RunView, best: CompletedTrial): Content {
  const trainingOf = (trial: CompletedTrial) => trial.training[view.run.rankedBy]?.[view.run.metric];
  const dots = dotsOf(view, { value: trainingOf, text: score });
  if (dots.length < 2) return false;
  const own = trainingOf(best);
  const gap =
    typeof own === 'number' &&
    `The winner scores ${score(own)} on rows that it learned from and ${score(view.scoreOf(best))} on others. `;
  const caption = `${gap || ''}Only the held-out score says how a model will do.`;
  return view.figures.add(
    {
      name: 'training-against-held-out',
      title: 'Training against held-out score',
      subtitle: 'a dot for each trial',
      caption,
      width: 'half',
    },
    trialsChart(dots, modelsOf(view), { x: `Training ${view.metric}`, y: view.axis }),
  );
}

function fitTime(view: RunView, best: CompletedTrial): Content {
  const value = ({ fitSeconds }: CompletedTrial): number | null => (fitSeconds > 0 ? fitSeconds : null);
  const dots = dotsOf(view, { value, text: duration });
  if (dots.length < 2) return false;
  const close = view.ranked.filter(
    (trial) => trial === best || (trial.versusBest?.verdict === 'close' && trial.fitSeconds > 0),
  );
  const quickest = largestBy(close, ({ fitSeconds }) => -fitSeconds);
  const rival =
    quickest.fitSeconds < best.fitSeconds / 1.5
      ? `The quickest trial that is close to it, ${pipelineInWords(quickest).model}, takes ${duration(quickest.fitSeconds)} and scores ${score(view.scoreOf(quickest))}.`
      : 'Nothing that is known to be close to it is much quicker.';
  const caption = `The winner takes ${duration(best.fitSeconds)} a fit. ${rival}`;
  return view.figures.add(
    {
      name: 'score-against-cost',
      title: 'Score against cost',
      fullTitle: 'Each trial’s score against its time to fit',
      caption,
      width: 'half',
    },
    trialsChart(dots, modelsOf(view), { x: 'Seconds per fit (log scale)', y: view.axis, log: true }),
  );
}

function benchmarks({ bench, ranked, nameOf }: RunView): Content {
  const rows = ranked.flatMap((trial) => {
    const cost = bench?.trials.find((measured) => measured.trial === trial.id);
    if (!cost) return [];
    const { fitSeconds, textsPerSecond, latencyMilliseconds, modelBytes } = cost;
    return [
      [
        nameOf(trial),
        duration(fitSeconds),
        count(rounded(textsPerSecond)),
        duration(latencyMilliseconds / 1000),
        size(modelBytes),
      ],
    ];
  });
  return (
    rows.length > 0 &&
    html`<h3>What each model costs in use</h3>
    <p>Measured by ${code('textsweep bench')}, for each model alone and starting from raw text.</p>
    ${table(['Model', 'Fit', 'Texts a second', 'One text', 'Model file'], rows)}`
  );
}

export function costs(view: RunView): Content {
  const figures = view.best ? [overfitting(view, view.best), fitTime(view, view.best)] : [];
  const parts = [
    figures.some(Boolean) &&
      html`<h3>Overfitting and cost</h3>
<p>Each dot is a trial. Trials that are fitted together split their time between them, so one alone takes longer.</p>${beside(figures)}`,
    benchmarks(view),
  ];
  return parts.some(Boolean) && parts;
}

function outlook(view: RunView, trial: CompletedTrial, { points }: LearningCurve): string {
  const gains = points
    .slice(1)
    .map(({ heldOut }, step) => direction(view.run.metric) * (heldOut.mean - points[step].heldOut.mean));
  const [before, last] = points.slice(-2);
  const step = `Going from ${count(before.rows)} to ${count(last.rows)} training rows`;
  const whose = `the ${view.metric} of ${pipelineInWords(trial).model}`;
  const change = score(Math.abs(gains[gains.length - 1]));
  // One step up can be luck, so the step before it must agree.
  return gains.slice(-2).every((gain) => gain >= MIN_GAIN)
    ? `Probably. ${step} still improved ${whose} by ${change}.`
    : `Not clearly. ${step} changed ${whose} by ${change}, and the curve is no longer rising steadily.`;
}

export function learningCurveFigure(view: RunView): Content {
  const curves = view.ranked.flatMap((trial) => {
    const curve = view.run.learningCurves.find((found) => found.trial === trial.id && found.points.length > 1);
    return curve && trial.params.model.type !== 'majority' ? [{ trial, curve }] : [];
  });
  if (curves.length === 0) return false;
  const points = curves.flatMap(({ trial, curve }) =>
    curve.points.map(({ rows, heldOut, training }) => ({ model: view.nameOf(trial), rows, ...heldOut, training })),
  );
  const caption =
    'Each model’s best trial, fitted on part of its training rows. The band is the leader’s standard deviation over the folds.';
  return html`<h3>Would more data help?</h3><p>${outlook(view, curves[0].trial, curves[0].curve)}</p>
    ${view.figures.add({ name: 'learning-curves', paper: 'learning-curves', title: 'Learning curves', caption }, learningChart(points, modelsOf(view), view.axis))}`;
}
