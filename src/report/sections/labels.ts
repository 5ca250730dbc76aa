// What a multi-label run shows in place of confusion matrices and curves.

import type { DoubtedRow } from '../../analysis/audit/result.js';
import type { Breakdown, ClassScores, CompletedTrial } from '../../analysis/run/summary.js';
import type { Mistake } from '../../fit/result.js';
import { total } from '../../support/arrays.js';
import { stackedBars } from '../charts/counts.js';
import { labelSizeChart } from '../charts/labels.js';
import { classTable } from '../page/data-table.js';
import { beside } from '../page/figures.js';
import { type Content, type Html, html, joined, listedHtml, paragraph, quotedHtml } from '../page/html.js';
import { count, counted, percent, rounded, score } from '../text/format.js';
import { Examples, markedLabels, pairsFigure, tableFigure } from './examples.js';
import { heldOutOf, type RunView } from './view.js';

const PAIRS_SHOWN = 12;
/** Past this many labels a row, rows share a bar. */
const MAX_SIZE_SHOWN = 8;
const CONFUSED = {
  headings: ['Missed', 'Extra'],
  caption: 'A label that the winner missed, and the highest-scoring extra label of the same row.',
  width: 'half',
};

type OfLabels<T> = Extract<T, { readonly kind: 'multiLabel' }>;

export const namedLabels = (names: readonly string[]): Content =>
  names.length === 0 ? 'nothing' : listedHtml(names.map(quotedHtml));

const rightOf = ({ recall, rows }: ClassScores): number => Math.round(recall * rows);
const missedOf = (scores: ClassScores): number => scores.rows - rightOf(scores);
const wrongOf = (scores: ClassScores): number => (scores.predicted ?? 0) - rightOf(scores);

/** Those with the most errors first. */
function labelScores(view: RunView, trial: CompletedTrial, { perClass }: Breakdown): Html {
  const examples = new Examples(view, trial);
  const rows = [...perClass.entries()]
    .filter(([, { rows, predicted }]) => rows > 0 || predicted)
    .sort(([, a], [, b]) => missedOf(b) + wrongOf(b) - missedOf(a) - wrongOf(a))
    .map(([label, own]) => [
      examples.ofClass(label),
      ...[own.rows, missedOf(own), wrongOf(own)].map(count),
      ...[own.precision, own.recall, own.f1].map(score),
    ]);
  const body = classTable(['Label', 'Rows', 'Missed', 'Extra', 'Precision', 'Recall', 'F1'], rows, 1, 'labels');
  const caption =
    'An extra label was given to a row that does not have it. The labels with the most errors come first.';
  return examples.around('Scores and mistakes by label', caption, body);
}

function scoresBySize({ run, figures }: RunView, { perClass }: Breakdown, where: string): Html {
  const dots = perClass
    .filter(({ rows }) => rows > 0)
    .map((scores) => ({ ...scores, size: run.data.classes[scores.label] }));
  const unfound = dots.filter(({ f1 }) => f1 === 0);
  const share = total(unfound.map(({ rows }) => rows)) / total(dots.map(({ rows }) => rows));
  const caption = [
    `Each dot is one of the ${counted(dots.length, 'label')} among the ${where}.`,
    unfound.length > 0 &&
      ` It never finds ${count(unfound.length)} of them, which make ${percent(share)} of those rows’ labels.`,
  ];
  return figures.add(
    {
      name: 'f1-by-label-size',
      paper: 'f1-by-label-size',
      title: 'The winner’s F1 by the size of a label',
      fullTitle: 'The best model’s F1 on each label, by the label’s size',
      caption,
    },
    labelSizeChart(dots),
  );
}

function together({ run, details }: RunView): Content {
  const sizeOf = (label: number): number => run.data.classes[run.classes[label]];
  const rows = details?.profile.labelSets?.pairs.slice(0, PAIRS_SHOWN).map(([one, other, both]) => {
    const [rarer, commoner] = sizeOf(one) <= sizeOf(other) ? [one, other] : [other, one];
    return [run.classes[rarer], run.classes[commoner], count(both), percent(both / sizeOf(rarer))];
  });
  const caption = 'The commonest pairs in the data. The share is of the first label’s rows.';
  return (
    !!rows?.length &&
    tableFigure('Labels that occur together', caption, classTable(['Label', 'With', 'Rows', 'Share'], rows, 2), 'half')
  );
}

function labelsPerRow({ run, details, figures }: RunView): Content {
  const sizes = details?.profile.labelSets?.rowsBySize;
  if (!sizes) return false;
  const bars = sizes.slice(0, MAX_SIZE_SHOWN + 1).map((rows, size) => {
    const isRest = size === MAX_SIZE_SHOWN && sizes.length > size + 1;
    return { value: isRest ? `${size} or more` : String(size), counts: [isRest ? total(sizes.slice(size)) : rows] };
  });
  const caption = `A row has ${run.data.multiLabel?.labelsPerRow.toFixed(2)} labels on average.`;
  return figures.add(
    { name: 'labels-per-row', title: 'Labels in a row', caption, width: 'half' },
    stackedBars(bars, [''], false),
  );
}

function byLabel(view: RunView): Content {
  if (!view.best) return false;
  const { breakdown, rows: where } = heldOutOf(view.best);
  if (!breakdown) return false;
  const { perClass } = breakdown;
  const [own, missed, wrong] = [({ rows }: ClassScores) => rows, missedOf, wrongOf].map((part) =>
    total(perClass.map(part)),
  );
  const [worst] = perClass.toSorted((a, b) => missedOf(b) - missedOf(a));
  return [
    paragraph(
      `Of the ${counted(own, 'label')} on the ${where}, the winner misses ${count(missed)}, and it gives ${count(wrong)} that do not belong.`,
      missed > 0 && html`It most often misses ${quotedHtml(worst.label)}.`,
    ),
    scoresBySize(view, breakdown, where),
    labelScores(view, view.best, breakdown),
    beside(pairsFigure(view, view.best, breakdown, CONFUSED), together(view)),
  ];
}

function labelError(
  { label, labels, given, probability, margin }: OfLabels<Mistake>,
  classes: readonly string[],
): Html {
  const isMissed = labels.includes(label);
  const score =
    probability === null
      ? margin !== 0 && `, at a margin of ${rounded(isMissed ? -margin : margin, 2)}`
      : `, at a probability of ${percent(Math.min(probability, 0.9999))}`;
  // A tuned threshold, `atLeastOne` and `topK` can each give a label whose own score is against it, or withhold one.
  const byRule = margin < 0 && `. The model’s threshold or rule ${isMissed ? 'withheld' : 'gave'} it all the same`;
  return html`<b>${isMissed ? 'Missed' : 'Extra'}</b> ${quotedHtml(classes[label])}${score}${byRule}<br>${markedLabels({ labels, given }, classes)}`;
}

export const labelSections = {
  // The winner's scores have a section of their own.
  finalist: (view: RunView, trial: CompletedTrial, breakdown: Breakdown): Content =>
    trial !== view.best && labelScores(view, trial, breakdown),
  byLabel,
  dataFigure: labelsPerRow,
  tally: ({ rows, exactMatches }: OfLabels<Breakdown>) => ({ rows, right: exactMatches }),
  mistake: labelError,
  suggestion: ({ add, remove }: OfLabels<DoubtedRow>): Content =>
    joined(
      [add.length > 0 && html`add ${namedLabels(add)}`, remove.length > 0 && html`remove ${namedLabels(remove)}`],
      '; ',
    ),
};
