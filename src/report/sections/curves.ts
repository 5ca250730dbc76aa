import { weakestFirst } from '../../analysis/run/breakdown.js';
import type { TrialPredictions } from '../../analysis/run/predictions.js';
import { classesOfRun } from '../../analysis/run/scores.js';
import type { Breakdown, CompletedTrial } from '../../analysis/run/summary.js';
import { type CalibrationPoint, curves, type PrecisionRecallPoint } from '../../metrics/curves.js';
import { probabilities } from '../../predict/decisions/predictions.js';
import { total } from '../../support/arrays.js';
import { squareChart } from '../charts/curves.js';
import { PALETTE } from '../charts/theme.js';
import { beside } from '../page/figures.js';
import { type Content, html, paragraph, quotedHtml } from '../page/html.js';
import { percent, score } from '../text/format.js';
import { fileNameOf, type RunView } from './view.js';

const MAX_CLASSES = 50;
/** A bin with fewer rows is mostly noise. */
const MIN_ROWS = 5;

/** With many classes most probabilities are near 0 and right, so only the predicted class's is judged. */
function confidenceBins({ labels, predictions }: TrialPredictions, classCount: number): readonly CalibrationPoint[] {
  const { predicted } = predictions;
  const chances = probabilities(predictions, classCount);
  if (!chances) return [];
  const margins = Float32Array.from(predicted, (label, row) => {
    const chance = Math.min(chances[row * classCount + label], 1 - 1e-9);
    return Math.log(chance / (1 - chance));
  });
  const isRight = labels.map((label, row) => Number(label === predicted[row]));
  return curves(isRight, { ...predictions, margins }, 2, [1], 1)[0].calibration ?? [];
}

/** Precision has no meaning at a recall of 0, so the first real value is carried back to it. */
function fromLeftEdge(line: readonly PrecisionRecallPoint[]): [number, number][] {
  const points = line
    .filter(({ recall }) => recall > 0)
    .map(({ recall, precision }): [number, number] => [recall, precision]);
  return points.length > 0 ? [[0, points[0][1]], ...points] : [];
}

function calibrationCaption(bins: readonly CalibrationPoint[]): string {
  const error =
    total(bins.map(({ predicted, observed, rows }) => rows * Math.abs(predicted - observed))) /
    total(bins.map(({ rows }) => rows));
  return `True probabilities lie on the diagonal. These are off by ${score(error)} on average.`;
}

/** With two classes the positive one's curves; with more, each class against the rest. */
export function curveFigures(view: RunView, trial: CompletedTrial, breakdown: Breakdown): Content {
  const name = fileNameOf(view, trial);
  const { classes, data } = view.run;
  const stored = view.predictions.get(trial.id);
  if (!stored || stored.predictions.isBare) return false;
  const positive = classesOfRun(view.run).isBinary ? classes.indexOf(data.positive ?? classes[1]) : null;
  const weakest = weakestFirst(breakdown);
  const wanted = positive === null ? weakest.slice(0, MAX_CLASSES).sort((a, b) => a - b) : [positive];
  const points = wanted.length > PALETTE.length ? 12 : wanted.length > 1 ? 40 : 100;
  const found = curves(stored.labels, stored.predictions, classes.length, wanted, points).map((curve, index) => ({
    ...curve,
    label: classes[wanted[index]],
  }));
  if (found.every(({ roc }) => roc.length === 0)) return false;
  const bins = positive === null ? confidenceBins(stored, classes.length) : (found[0].calibration ?? []);
  const steady = bins.filter(({ rows }) => rows >= MIN_ROWS);
  const width = steady.length > 0 ? 'third' : 'half';
  const area = (metric: 'rocAuc' | 'prAuc'): number | null =>
    (stored.source === 'test' ? trial.test?.[metric] : trial.cv?.[metric]?.mean) ?? null;
  const areaText = (metric: 'rocAuc' | 'prAuc'): string =>
    area(metric) === null ? '' : `${positive === null ? 'Mean area' : 'Area'} ${score(area(metric))}. `;
  const share =
    positive === null ? null : stored.labels.filter((label) => label === positive).length / stored.labels.length;
  const rows = stored.source === 'test' ? 'test rows' : 'held-out predictions';
  const classesShown =
    positive === null
      ? `each ${classes.length > MAX_CLASSES ? `of the ${MAX_CLASSES} weakest classes` : 'class'} against the rest`
      : `positive class “${classes[positive]}”`;
  const alone = (what: string, scope = classesShown) => ({
    fullTitle: `${view.nameOf(trial)}: ${what}`,
    subtitle: `${rows}, ${scope}`,
  });
  const roc = view.figures.add(
    {
      name: `roc-${name}`,
      title: 'ROC curve',
      ...alone('ROC curve'),
      caption: `${areaText('rocAuc')}Guessing gives the diagonal, with area 0.5.`,
      width,
    },
    squareChart(
      found.map(({ label, roc: line }) => ({
        label,
        points: line.map((point) => [point.falsePositiveRate, point.truePositiveRate]),
      })),
      { x: 'False positive rate', y: 'True positive rate', reference: [0, 1] },
    ),
  );
  const guessing = share === null ? 'Higher is better.' : `Guessing gives a precision of ${percent(share)}.`;
  const precisionRecall = view.figures.add(
    {
      name: `precision-recall-${name}`,
      paper: trial === view.best && positive !== null && 'precision-recall',
      title: 'Precision and recall',
      ...alone('precision and recall'),
      caption: areaText('prAuc') + guessing,
      width,
    },
    squareChart(
      found.map(({ label, precisionRecall: line }) => ({
        label,
        points: fromLeftEdge(line),
      })),
      { x: 'Recall', y: 'Precision', reference: share === null ? null : [share, share] },
    ),
  );
  const calibration =
    steady.length > 0 &&
    view.figures.add(
      {
        name: `calibration-${name}`,
        title: 'Calibration',
        ...alone('calibration', positive === null ? 'the predicted class' : classesShown),
        caption: calibrationCaption(bins),
        width,
      },
      squareChart(
        [
          {
            label: positive === null ? 'The predicted class' : classes[positive],
            points: steady.map((bin) => [bin.predicted, bin.observed]),
          },
        ],
        { x: 'Predicted probability', y: 'Observed share', reference: [0, 1], dots: true },
      ),
    );
  const note = paragraph(
    positive === null
      ? `Each line is one class against the rest.${steady.length > 0 ? ' Calibration is that of the predicted class.' : ''}`
      : html`The curves take ${quotedHtml(classes[positive])} as the positive class.`,
    classes.length > MAX_CLASSES && `They cover the ${MAX_CLASSES} weakest classes.`,
    bins.length === 0 && 'This model gives no probabilities, so there is no calibration chart.',
  );
  return [beside(roc, precisionRecall, calibration), html`<div class="aside">${note}</div>`];
}
