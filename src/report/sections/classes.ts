// What a report shows where each row has one class.

import type { DoubtedRow } from '../../analysis/audit/result.js';
import { cellsOf, confusedPairs, weakestFirst } from '../../analysis/run/breakdown.js';
import type { Breakdown, CompletedTrial } from '../../analysis/run/summary.js';
import type { Mistake } from '../../fit/result.js';
import { largestBy, total } from '../../support/arrays.js';
import { type HeatCell, heatChart } from '../charts/grids.js';
import { classTable, MAX_PLAIN_ROWS } from '../page/data-table.js';
import { beside } from '../page/figures.js';
import { type Content, type Html, html, quotedHtml } from '../page/html.js';
import { count, counted, percent, rounded, score } from '../text/format.js';
import { curveFigures } from './curves.js';
import { Examples, pairsFigure } from './examples.js';
import { finalistsRoc } from './roc.js';
import { fileNameOf, heldOutOf, type RunView } from './view.js';

const MAX_CLASSES_BESIDE = 6;
const MAX_CLASSES_IN_MATRIX = 50;
const WEAKEST_IN_MATRIX = 5;
const OTHERS = '(all others)';

function commonestError(breakdown: Breakdown, classes: readonly string[]): Content {
  const [worst] = confusedPairs(breakdown);
  if (!worst) return 'It makes no errors.';
  const [label, predicted, rows] = worst;
  return html`It most often mistakes ${quotedHtml(classes[label])} for ${quotedHtml(classes[predicted])}: ${counted(rows, 'row')}, or ${percent(rows / breakdown.perClass[label].rows)} of that class.`;
}

function wholeMatrix({ confusion, perClass }: Breakdown, classes: readonly string[]): HeatCell[] {
  return confusion.flatMap((row, label) =>
    row.flatMap((rows, predicted) => {
      if (rows === 0 && label !== predicted && classes.length > 10) return [];
      const heat = rows / (perClass[label].rows || 1);
      const place = { x: [classes[predicted], predicted], y: [classes[label], label] } as const;
      return [{ ...place, heat, text: count(rows), detail: `${count(rows)} (${percent(heat)})` }];
    }),
  );
}

/** The weakest classes and those of the most confused pairs. The rest share a row and a column, so every error is drawn. */
function errorMatrix(breakdown: Breakdown, classes: readonly string[]): HeatCell[] {
  const errors = confusedPairs(breakdown, Infinity);
  const confused = errors.flatMap((cell) => cell.slice(0, 2));
  const weakest = weakestFirst(breakdown);
  const chosen = new Set(
    [...new Set([...weakest.slice(0, WEAKEST_IN_MATRIX), ...confused, ...weakest])].slice(0, MAX_CLASSES_IN_MATRIX),
  );
  // In the order of the pairs, which puts a class beside the one that it is taken for.
  const shown = [...new Set([...confused, ...chosen])].filter((label) => chosen.has(label));
  const placeOf = (label: number): number => (chosen.has(label) ? shown.indexOf(label) : shown.length);
  const names = [...shown.map((label) => classes[label]), OTHERS];
  const sums = names.map(() => names.map(() => 0));
  for (const [label, given, rows] of errors) sums[placeOf(label)][placeOf(given)] += rows;
  return sums.flatMap((row, y) =>
    row.flatMap((rows, x): HeatCell[] => {
      const heat = Math.min(1, Math.sqrt(rows / (errors[0]?.[2] ?? 1)));
      const cell = {
        x: [names[x], x],
        y: [names[y], y],
        heat,
        text: count(rows),
        detail: counted(rows, 'error'),
      } as const;
      return rows > 0 || x === y ? [cell] : [];
    }),
  );
}

function confusionFigure(view: RunView, trial: CompletedTrial, breakdown: Breakdown, width: 'half' | 'full'): Html {
  const { classes } = view.run;
  const isWhole = classes.length <= MAX_CLASSES_IN_MATRIX;
  const cells = (isWhole ? wholeMatrix : errorMatrix)(breakdown, classes);
  const scope = 'errors only, for the weakest and most confused classes';
  const caption = [
    commonestError(breakdown, classes),
    !isWhole && ` Of ${count(classes.length)} classes it shows ${scope}. The last row and column hold all the others.`,
  ];
  return view.figures.add(
    {
      name: `confusion-${fileNameOf(view, trial)}`,
      paper: trial === view.best && 'confusion-matrix',
      title: 'Confusion matrix',
      fullTitle: `${view.nameOf(trial)}: confusion matrix`,
      subtitle: heldOutOf(trial).rows + (isWhole ? '' : `; ${scope}`),
      caption,
      width,
    },
    heatChart(cells, { x: 'Predicted class', y: 'True class', value: 'Rows' }),
  );
}

function classScores(view: RunView, trial: CompletedTrial, breakdown: Breakdown, width: string): Html {
  const { perClass } = breakdown;
  const present = perClass.filter(({ rows }) => rows > 0);
  const [easiest, hardest] = [1, -1].map((way) => largestBy(present, ({ f1 }) => way * f1));
  const caption =
    easiest.f1 - hardest.f1 < 0.02
      ? 'It does about as well on every class.'
      : html`It does best on ${quotedHtml(easiest.label)} and worst on ${quotedHtml(hardest.label)}.`;
  const examples = new Examples(view, trial);
  const isSorted = perClass.length > MAX_PLAIN_ROWS;
  const rows = (isSorted ? weakestFirst(breakdown) : [...perClass.keys()]).map((label) => {
    const { precision, recall, f1, rows: size } = perClass[label];
    return [examples.ofClass(label), ...[precision, recall, f1].map(score), count(size)];
  });
  const body = classTable(['Class', 'Precision', 'Recall', 'F1', 'Rows'], rows);
  return examples.around('Scores by class', [caption, isSorted && ' The weakest come first.'], body, width);
}

function finalist(view: RunView, trial: CompletedTrial, breakdown: Breakdown): Content {
  const width = view.run.classes.length <= MAX_CLASSES_BESIDE ? 'half' : 'full';
  const pairs = { headings: ['True class', 'Predicted'], caption: 'The share is of the true class’s rows.' };
  const [matrix, scores] = [confusionFigure, classScores].map((figure) => figure(view, trial, breakdown, width));
  return [
    width === 'half' ? beside(matrix, scores) : [pairsFigure(view, trial, breakdown, pairs), scores, matrix],
    curveFigures(view, trial, breakdown),
  ];
}

function classError({ label, predicted, probability, margin }: Mistake, classes: readonly string[]): Html {
  const confidence =
    probability === null
      ? margin > 0 && `by a margin of ${rounded(margin, 2)}`
      : `with probability ${percent(Math.min(probability, 0.9999))}`;
  // Mistakes are ordered by how far the label fell behind, which with two classes the probability already tells.
  const behind =
    probability !== null &&
    classes.length > 2 &&
    `, against ${percent(Math.max(probability * Math.exp(-margin), 1e-9))}`;
  return html`Labelled ${quotedHtml(classes[label])}, predicted ${quotedHtml(classes[predicted])} ${confidence}${behind}`;
}

export const classSections = {
  acrossFinalists: finalistsRoc,
  finalist,
  tally: (breakdown: Breakdown) => ({
    rows: total(breakdown.perClass.map(({ rows }) => rows)),
    right: total(cellsOf(breakdown).map(([label, given, rows]) => (label === given ? rows : 0))),
  }),
  mistake: classError,
  suggestion: ({ suggested }: DoubtedRow & { readonly suggested: string }): Content => quotedHtml(suggested),
};
