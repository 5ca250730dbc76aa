// Counts of right and wrong rows, each a link to those rows. Tables, so that a keyboard can reach them.

import { type TargetKind, wordsFor } from '../../api/stored/results.js';
import type { JudgedRow } from '../../api/stored/rows.js';
import { classTable } from '../../report/page/data-table.js';
import { type Content, folded, html } from '../../report/page/html.js';
import { capitalised, count, percent } from '../../report/text/format.js';
import { groupBy } from '../../support/arrays.js';
import { link, type View } from './view.js';

const MAX_CLASSES = 14;

const MAX_PAIRS = 200;

/** The counts are of all the rows, so a link drops the search and the rival. Mistakes come surest first. */
function cellAddress(view: View, label: number | null, predicted: number | null): string {
  const [show, sort] = label === predicted ? [null, null] : ['wrong', 'margin'];
  return `${view.with({ label, predicted, show, sort, reverse: null, q: null, other: null })}#rows`;
}

function confusionMatrix(
  view: View,
  rows: readonly JudgedRow[],
  classes: readonly string[],
  kind: TargetKind,
): Content {
  const cells = groupBy(rows, ({ truth, predicted }) => `${truth[0]} ${predicted[0]}`);
  const sizes = groupBy(rows, ({ truth }) => truth[0]);
  // Of many classes, those in the commonest mistakes, which also puts each next to the one it is taken for.
  const mistakes = [...cells.values()]
    .filter(([{ truth, predicted }]) => truth[0] !== predicted[0])
    .sort((a, b) => b.length - a.length);
  const confused =
    classes.length > MAX_CLASSES ? mistakes.flatMap(([{ truth, predicted }]) => [truth[0], predicted[0]]) : [];
  const shown = [...new Set([...confused, ...classes.keys()])].slice(0, MAX_CLASSES);
  const cell = (label: number, predicted: number): Content => {
    const size = cells.get(`${label} ${predicted}`)?.length ?? 0;
    if (size === 0) return html`<td></td>`;
    const isChosen = view.get('label') === String(label) && view.get('predicted') === String(predicted);
    const heat = (0.08 + (0.45 * size) / (sizes.get(label)?.length ?? 1)).toFixed(2);
    return html`<td class="${label === predicted ? 'agrees' : 'errs'}" style="--heat:${heat}"><a href="${cellAddress(view, label, predicted)}"${isChosen && html` aria-current="true"`}
      aria-label="${size} of ${classes[label]} predicted as ${classes[predicted]}">${count(size)}</a></td>`;
  };
  const part = shown.length < classes.length && ` These are the ${shown.length} classes in the commonest mistakes.`;
  const matrix = html`<figure><figcaption><b>Confusion matrix</b> <span>True classes run down, and predictions across. Click a cell to read its rows, or a class to read its mistakes.${part}</span></figcaption>
    <div class="scroll"><table class="matrix${shown.length > 5 && ' crowded'}"><thead><tr><td></td>${shown.map((own) => html`<th scope="col"><bdi>${classes[own]}</bdi></th>`)}</tr></thead>
    <tbody>${shown.map((label) => html`<tr><th scope="row">${link(cellAddress(view, label, null), html`<bdi>${classes[label]}</bdi>`)}</th>${shown.map((predicted) => cell(label, predicted))}</tr>`)}</tbody></table></div></figure>`;
  if (classes.length <= MAX_CLASSES) return matrix;
  const pairs = mistakes.slice(0, MAX_PAIRS).map((own) => {
    const [[label], [predicted]] = [own[0].truth, own[0].predicted];
    const share = percent(own.length / (sizes.get(label)?.length ?? 1));
    return [classes[label], classes[predicted], link(cellAddress(view, label, predicted), count(own.length)), share];
  });
  return [
    pairs.length > 0 && [
      html`<h3>The ${mistakes.length > MAX_PAIRS && `${MAX_PAIRS} `}most confused pairs</h3>`,
      classTable(['True', 'Predicted', 'Rows', 'Of the class'], pairs, 2, 'pairs'),
    ],
    classCounts(view, rows, classes, kind),
    html`<div class="inner">${folded('The confusion matrix', matrix)}</div>`,
  ];
}

function classCounts(view: View, rows: readonly JudgedRow[], classes: readonly string[], kind: TargetKind): Content {
  const tallies = classes.map((_, label) => ({ label, found: 0, missed: 0, extra: 0 }));
  for (const { truth, predicted } of rows) {
    for (const label of truth) tallies[label][predicted.includes(label) ? 'found' : 'missed']++;
    for (const label of predicted) if (!truth.includes(label)) tallies[label].extra++;
  }
  const cell = (size: number, to: string): Content => (size > 0 ? link(to, count(size)) : '0');
  const lines = tallies
    .filter(({ found, missed, extra }) => found + missed + extra > 0)
    .map((own) => ({ ...own, f1: (2 * own.found) / (2 * own.found + own.missed + own.extra) }))
    .sort((a, b) => a.f1 - b.f1 || b.missed - a.missed)
    .map(({ label, found, missed, extra, f1 }) => [
      classes[label],
      f1.toFixed(2),
      cell(found, cellAddress(view, label, label)),
      cell(missed, cellAddress(view, label, null)),
      cell(extra, cellAddress(view, null, label)),
    ]);
  const { noun, plural } = wordsFor({ kind });
  return [
    html`<h3>Each ${noun}, the weakest first</h3>`,
    classTable([capitalised(noun), 'F1', 'Right', 'Missed', 'Extra'], lines, 1, plural),
  ];
}

export const COUNTS_BY_KIND: Readonly<Record<TargetKind, typeof confusionMatrix>> = {
  singleLabel: confusionMatrix,
  ordered: confusionMatrix,
  multiLabel: classCounts,
};
