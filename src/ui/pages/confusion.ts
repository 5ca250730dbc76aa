// Counts of right and wrong rows, each a link to those rows. Tables, so that a keyboard can reach them.

import type { TargetKind } from '../../api/stored/results.js';
import type { JudgedRow } from '../../api/stored/rows.js';
import { classTable } from '../../report/page/data-table.js';
import { type Content, html } from '../../report/page/html.js';
import { count } from '../../report/text/format.js';
import { groupBy } from '../../support/arrays.js';
import { link, type View } from './view.js';

const MAX_CLASSES = 14;

const cellAddress = (view: View, label: number | null, predicted: number | null, show: string | null = null): string =>
  `${view.with({ label, predicted, show })}#rows`;

function confusionMatrix(view: View, rows: readonly JudgedRow[], classes: readonly string[]): Content {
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
  const part =
    shown.length < classes.length &&
    ` These are the ${shown.length} classes in the commonest mistakes; the lists below have them all.`;
  return html`<figure><figcaption><b>Confusion matrix</b> <span>True classes run down, and predictions across. Click a cell to read its rows.${part}</span></figcaption>
    <div class="scroll"><table class="matrix${shown.length > 5 && ' crowded'}"><thead><tr><td></td>${shown.map((own) => html`<th scope="col"><bdi>${classes[own]}</bdi></th>`)}</tr></thead>
    <tbody>${shown.map((label) => html`<tr><th scope="row"><bdi>${classes[label]}</bdi></th>${shown.map((predicted) => cell(label, predicted))}</tr>`)}</tbody></table></div></figure>`;
}

function labelCounts(view: View, rows: readonly JudgedRow[], classes: readonly string[]): Content {
  const tallies = classes.map((_, label) => ({ label, found: 0, missed: 0, wrong: 0 }));
  for (const { truth, predicted } of rows) {
    for (const label of truth) tallies[label][predicted.includes(label) ? 'found' : 'missed']++;
    for (const label of predicted) if (!truth.includes(label)) tallies[label].wrong++;
  }
  const cell = (size: number, to: string): Content => (size > 0 ? link(to, count(size)) : '0');
  const lines = tallies
    .sort((a, b) => b.missed + b.wrong - a.missed - a.wrong)
    .map(({ label, found, missed, wrong }) => [
      classes[label],
      cell(found, cellAddress(view, label, label)),
      cell(missed, cellAddress(view, label, null, 'wrong')),
      cell(wrong, cellAddress(view, null, label, 'wrong')),
    ]);
  return classTable(['Label', 'Found', 'Missed', 'Wrongly given'], lines, 1, 'labels');
}

export const COUNTS_BY_KIND: Readonly<Record<TargetKind, typeof confusionMatrix>> = {
  singleLabel: confusionMatrix,
  ordered: confusionMatrix,
  multiLabel: labelCounts,
};
