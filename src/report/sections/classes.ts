// What a report shows where each row has one class.

import type { DoubtedRow } from '../../analysis/audit/result.js';
import { cellsOf } from '../../analysis/run/breakdown.js';
import type { Breakdown, CompletedTrial } from '../../analysis/run/summary.js';
import type { Mistake } from '../../fit/result.js';
import { largestBy, total } from '../../support/arrays.js';
import { heatChart } from '../charts/grids.js';
import { classTable } from '../page/data-table.js';
import { beside } from '../page/figures.js';
import { type Content, type Html, html, quotedHtml } from '../page/html.js';
import { count, counted, percent, rounded, score } from '../text/format.js';
import { curveFigures } from './curves.js';
import { finalistsRoc } from './roc.js';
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

function finalist(view: RunView, trial: CompletedTrial, breakdown: Breakdown): Content {
  const width = view.run.classes.length <= MAX_CLASSES_BESIDE ? 'half' : 'full';
  return [
    beside(confusionFigure(view, trial, breakdown, width), classScores(breakdown, width)),
    curveFigures(view, trial, fileNameOf(view, trial)),
  ];
}

function classError({ label, predicted, probability, margin }: Mistake, classes: readonly string[]): Html {
  const confidence =
    probability === null
      ? margin !== 0 && `by a margin of ${rounded(margin, 2)}`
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
