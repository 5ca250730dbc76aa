import type { Check } from '../../analysis/run/checks.js';
import { type SliceGroup, type Slicing, sliceFindings } from '../../analysis/run/slices.js';
import type { RunSummary } from '../../analysis/run/summary.js';
import { total } from '../../support/arrays.js';
import { type Content, folded, html, joined, paragraph, quotedHtml, table } from '../page/html.js';
import { finalistsOf } from '../text/finalists.js';
import { capitalised, count, counted, metricName, range, score } from '../text/format.js';

const TITLES: Readonly<Record<Check['name'], string>> = {
  leak: 'Leaks',
  shift: 'Test rows against training rows',
  testGap: 'Test score against the folds',
  copies: 'Copies',
  baseline: 'Baseline',
};

const BUILT_IN: Readonly<Record<string, string>> = {
  length: 'By length',
  novelty: 'By novelty: the share of a text’s words and word pairs that the model had not seen',
};

function checkList(checks: readonly Check[]): Content {
  const items = checks.map(
    ({ name, status, message }) =>
      html`<li><b>${TITLES[name] ?? name}: <span${status === 'warning' && html` class="wrong"`}>${status}</span>.</b> ${message}</li>`,
  );
  return html`<ul>${items}</ul>`;
}

/** `rowsAt` gives the address of a group's rows, where there is a page of them. */
export function willItHold(run: RunSummary, rowsAt?: (slicing: number, group: number) => string): Content {
  const { checks, slices = [] } = run;
  if (!checks) return false;
  const { finalists, nameOf } = finalistsOf(run);
  const metric = metricName(run.metric, run);
  const remarks = ({ verdict, hardClass, betterTrial }: SliceGroup): Content => {
    const rival = finalists.find(({ id }) => id === betterTrial?.trial);
    return [
      verdict === 'worse' ? html`<b class="wrong">worse</b>` : verdict,
      hardClass &&
        html`<small class="below">More mistakes, but mostly as it has more of ${quotedHtml(hardClass)}</small>`,
      rival && html`<small class="below">${nameOf(rival)} does better: ${score(betterTrial?.score)}</small>`,
    ];
  };
  const sliceTable = ({ by, isBuiltIn, groups }: Slicing, at: number): Content => {
    const rows = groups.map((group, place) => [
      rowsAt ? html`<a href="${rowsAt(at, place)}"><bdi>${group.value}</bdi></a>` : html`<bdi>${group.value}</bdi>`,
      remarks(group),
      count(group.rows),
      html`${score(group.score)}${group.interval && html` <small class="below">${range(group.interval)}</small>`}`,
      score(group.expected),
    ]);
    return folded(
      isBuiltIn ? BUILT_IN[by] : html`By ${quotedHtml(by)}`,
      table(['Slice', 'Verdict', 'Rows', capitalised(metric), 'Other rows'], rows, 2),
      groups.some(({ verdict, betterTrial }) => verdict === 'worse' || betterTrial),
    );
  };
  const weak = sliceFindings(slices).weak.map(
    (own) => html`where ${own.by} is ${quotedHtml(own.value)} (${score(own.score)} against ${score(own.expected)})`,
  );
  const rows = Math.max(
    0,
    ...slices.flatMap(({ isBuiltIn, groups }) => (isBuiltIn ? total(groups.map((own) => own.rows)) : [])),
  );
  const basis =
    rows > run.split.testRows
      ? `${counted(rows, 'row')}, each predicted by a fit that had not seen it`
      : 'the test rows';
  return [
    checkList(checks),
    slices.length > 0 &&
      paragraph(
        weak.length > 0
          ? html`<b>The winner is weaker</b> ${joined(weak, ', and ')}.`
          : 'No slice was found to be much weaker than the rest.',
        `The tables give its ${metric} and a 95% interval, from ${basis}.`,
        '“Other rows” is the score of as many rows from outside the slice, with the same classes. A verdict compares the two, and allows for the number of slices.',
      ),
    slices.map(sliceTable),
  ];
}
