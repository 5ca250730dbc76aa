import { type RunSummary, trialName, varyingOptions } from '../../api/stored/results.js';
import { type JudgedRow, judgedRows, type RowTexts, sameLabels } from '../../api/stored/rows.js';
import type { Page } from '../../report/page/document.js';
import { type Content, folded, html, joined, paragraph, quotedHtml } from '../../report/page/html.js';
import { notice } from '../../report/sections/answer.js';
import { count, counted } from '../../report/text/format.js';
import { COUNTS_BY_KIND } from './confusion.js';
import { factsOf } from './run.js';
import { type Column, linkedTable, sorted } from './table.js';
import type { View } from './view.js';

const UNFOLDED_CHARACTERS = 400;

const NO_ROWS: Readonly<Record<string, string | undefined>> = {
  running: 'Its rows come when it has finished.',
  interrupted: 'It was stopped before it stored any predictions. Run it again: its finished fits are in the cache.',
};

export interface RowSources {
  readonly run: RunSummary;
  /** Or why there are none. */
  readonly texts: RowTexts | string;
  /** Other runs on the same rows: each one's id, and how to open it. */
  readonly rivals: readonly { readonly id: string; open(): RunSummary }[];
}

function hasWords(text: string, words: readonly string[]): boolean {
  const lower = text.toLowerCase();
  return words.every((word) => lower.includes(word));
}

function textCell(text: string): Content {
  if (text.length <= UNFOLDED_CHARACTERS) return html`<bdi>${text}</bdi>`;
  const cut = text.slice(0, UNFOLDED_CHARACTERS).replace(/[\ud800-\udbff]$/, '').length;
  return html`<bdi>${text.slice(0, cut)}…</bdi><div class="inner">${folded('The rest', html`<bdi>${text.slice(cut)}</bdi>`)}</div>`;
}

/** With one class chosen, a mistake is one about that class. */
function isWrong({ truth, predicted }: JudgedRow, label: number, given: number): boolean {
  if (label >= 0 && given < 0) return !predicted.includes(label);
  if (given >= 0 && label < 0) return !truth.includes(given);
  return !sameLabels(truth, predicted);
}

/** How far the margins are on the wrong side: of the chosen label, or else in the row's worst mistake. */
function wrongBy({ truth, predicted, marginOf }: JudgedRow, isExclusive: boolean, chosen: number): number | null {
  const sides = [...predicted, ...truth].flatMap((label) => {
    const [isGiven, margin] = [predicted.includes(label), marginOf(label)];
    const counts = isGiven !== truth.includes(label) && (isExclusive || chosen < 0 || label === chosen);
    return counts && margin !== null ? [isGiven ? margin : -margin] : [];
  });
  if (isExclusive) return sides.length === 2 ? sides[0] + sides[1] : null;
  return sides.length > 0 ? Math.max(...sides) : null;
}

function secondOpinion(other: string, { run, rivals }: RowSources): Map<number, readonly number[]> | null {
  if (other === '') return null;
  const rival = rivals.find(({ id }) => id === other)?.open();
  const { rows } = rival ? judgedRows(rival, rival.best ?? '') : judgedRows(run, other);
  return new Map(rows.map(({ row, predicted }) => [row, predicted]));
}

export function rowsPage(view: View, sources: RowSources): Page {
  const { run, texts, rivals } = sources;
  const page = { kind: 'Rows', title: run.name, facts: factsOf(run) };
  if (run.best === null || (run.status !== 'completed' && run.finalists.length === 0)) {
    const reason = NO_ROWS[run.status] ?? 'No trial has been completed, so there are no predictions.';
    return { ...page, sections: [{ id: 'rows', title: '', body: paragraph(reason) }] };
  }
  const trial = view.get('trial') || run.best;
  const { rows, source, isExclusive } = judgedRows(run, trial, view.get('slice'));
  const second = secondOpinion(view.get('other'), sources);
  const differs = ({ row, predicted }: JudgedRow): boolean => !sameLabels(predicted, second?.get(row) ?? predicted);
  const [label, given] = ['label', 'predicted'].map((name) => (view.get(name) === '' ? -1 : Number(view.get(name))));
  const words = (
    view
      .get('q')
      .toLowerCase()
      .match(/"[^"]+"|\S+/g) ?? []
  ).map((word) => word.replace(/^"(.+)"$/, '$1'));
  const hasTexts = typeof texts !== 'string';
  const chosen = rows.filter(
    (own) =>
      (label < 0 || own.truth.includes(label)) &&
      (given < 0 || own.predicted.includes(given)) &&
      (view.get('show') !== 'wrong' || isWrong(own, label, given)) &&
      (!second || differs(own)),
  );
  const found = chosen.filter(
    ({ row }) => !hasTexts || words.length === 0 || hasWords(`${texts.ids[row]} ${texts.textAt(row)}`, words),
  );

  const varying = varyingOptions(run.trials);
  const finalists = run.trials
    .filter(({ id }) => run.finalists.includes(id) || id === run.best)
    .map((own) => [own.id, trialName(own, varying)] as const);
  const others = [
    ...finalists.filter(([id]) => id !== trial),
    ...rivals.map(({ id }) => [id, `the winner of ${id}`] as const),
  ];
  const classes = [['', 'any'] as const, ...run.classes.map((name, at) => [String(at), name] as const)];
  const slices = (run.slices ?? []).flatMap(({ by, groups }, at) =>
    groups.map(({ value }, group) => [`${at}.${group}`, `${by}: ${value}`] as const),
  );
  const form = html`<form action="/rows#rows" class="fields">${view.keep('run', 'sort', 'reverse')}
    ${view.select('Model', 'trial', finalists, trial)}${view.select('Where it disagrees with', 'other', [['', 'no other'], ...others])}
    ${view.select('True', 'label', classes)}${view.select('Predicted', 'predicted', classes)}
    ${slices.length > 0 && view.select('Slice', 'slice', [['', 'any'], ...slices])}
    ${view.select('Rows', 'show', [
      ['', 'all'],
      ['wrong', 'mistakes'],
    ])}
    ${hasTexts && view.search('Search the texts', 'Search the texts')}<button>Show</button></form>`;

  const marked = (at: number, mark: string | false): Content =>
    html`<span class="label ${mark}">${quotedHtml(run.classes[at])}${mark && !isExclusive && html` <small>${mark}</small>`}</span>`;
  const labels = (own: readonly number[] = [], truth?: readonly number[]): Content => {
    const missed = isExclusive ? [] : (truth ?? []).filter((at) => !own.includes(at));
    const given = own.map((at) => marked(at, truth !== undefined && (truth.includes(at) ? 'right' : 'extra')));
    return own.length + missed.length > 0
      ? joined([...given, ...missed.map((at) => marked(at, 'missed'))], ' ')
      : 'none';
  };
  const marginOf = (own: JudgedRow): number | null =>
    wrongBy(own, isExclusive, label === given ? -1 : Math.max(label, given));
  const offered: (Column<JudgedRow> | false)[] = [
    {
      name: 'row',
      heading: hasTexts ? 'Id' : 'Row',
      cell: ({ row }) => (hasTexts ? html`<small>${texts.ids[row]}</small>` : count(row + 1)),
      style: hasTexts ? 'wide' : undefined,
    },
    hasTexts && { name: 'text', heading: 'Text', cell: ({ row }) => textCell(texts.textAt(row)), style: 'text' },
    { name: 'truth', heading: 'True', cell: ({ truth }) => labels(truth), style: isExclusive ? undefined : 'wide' },
    { name: 'predicted', heading: 'Predicted', cell: ({ truth, predicted }) => labels(predicted, truth) },
    second !== null && {
      name: 'other',
      heading: 'The other',
      cell: ({ row, truth }) => labels(second.get(row), truth),
    },
    {
      ...{ name: 'margin', heading: 'Wrong by', key: marginOf, descending: true, style: 'number wide' },
      cell: (own) => marginOf(own)?.toFixed(2),
    },
  ];
  const columns = offered.filter((own) => own !== false);
  const split = rows.filter(differs);
  const rightIn = (of: (row: JudgedRow) => readonly number[] | undefined): string =>
    count(split.filter((own) => sameLabels(own.truth, of(own) ?? [])).length);
  const disagreement =
    second &&
    paragraph(
      `They disagree on ${count(split.length)} of the ${counted(rows.filter(({ row }) => second.has(row)).length, 'row')} that both held out.`,
      `This model is right on ${rightIn(({ predicted }) => predicted)} of them, and the other on ${rightIn(({ row }) => second.get(row))}.`,
    );
  const { shown, pager } = view.paged(sorted(view, found, columns), 'rows');
  return {
    ...page,
    preface: paragraph(
      `Predictions for ${counted(rows.length, 'row')}, ${source === 'test' ? 'of the test set' : 'each from the fit that held it out'}.`,
    ),
    sections: [
      {
        id: 'confusion',
        title: '',
        body: COUNTS_BY_KIND[run.data.kind](view, rows, run.classes, run.data.kind),
      },
      {
        id: 'rows',
        title: '',
        body: [
          form,
          !hasTexts && notice('The texts are not shown', [texts]),
          disagreement,
          hasTexts && view.matches(found.length, chosen.length, 'row'),
          found.length > 0 &&
            html`<p class="aside">“Wrong by” is how sure the model was of a mistake: ${isExclusive ? 'the margin of its answer less that of the true class' : 'the margin of an extra label, or minus that of a missed one'}. Below 0, a threshold or a rule made the mistake.</p>`,
          linkedTable(view, shown, columns),
          pager,
        ],
      },
    ],
  };
}
