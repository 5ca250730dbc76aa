import { type RunSummary, trialName, varyingOptions } from '../../api/stored/results.js';
import { type JudgedRow, judgedRows, type RowTexts, sameLabels } from '../../api/stored/rows.js';
import type { Page } from '../../report/page/document.js';
import { type Content, folded, html, joined, paragraph, quotedHtml } from '../../report/page/html.js';
import { notice } from '../../report/sections/answer.js';
import { count, counted } from '../../report/text/format.js';
import { COUNTS_BY_KIND } from './confusion.js';
import { factsOf } from './run.js';
import { type Column, linkedTable } from './table.js';
import { hasWords, type View } from './view.js';

const UNFOLDED_CHARACTERS = 400;

export interface RowSources {
  readonly run: RunSummary;
  /** Or why there are none. */
  readonly texts: RowTexts | string;
  /** Other runs on the same rows: each one's id, and how to open it. */
  readonly rivals: readonly { readonly id: string; open(): RunSummary }[];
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

function secondOpinion(other: string, { run, rivals }: RowSources): Map<number, readonly number[]> | null {
  if (other === '') return null;
  const rival = rivals.find(({ id }) => id === other)?.open();
  const { rows } = rival ? judgedRows(rival, rival.best ?? '') : judgedRows(run, other);
  return new Map(rows.map(({ row, predicted }) => [row, predicted]));
}

export function rowsPage(view: View, sources: RowSources): Page {
  const { run, texts, rivals } = sources;
  const page = { kind: 'Rows', title: run.name, facts: factsOf(run) };
  if (run.best === null)
    return {
      ...page,
      sections: [
        { id: 'rows', title: '', body: paragraph('No trial has been completed, so there are no predictions.') },
      ],
    };
  const trial = view.get('trial') || run.best;
  const { rows, source } = judgedRows(run, trial);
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
  const found = rows.filter(
    (own) =>
      (label < 0 || own.truth.includes(label)) &&
      (given < 0 || own.predicted.includes(given)) &&
      (view.get('show') !== 'wrong' || isWrong(own, label, given)) &&
      (!second || differs(own)) &&
      (!hasTexts || words.length === 0 || hasWords(`${texts.ids[own.row]} ${texts.textAt(own.row)}`, words)),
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
  const form = html`<form action="/rows#rows" class="fields">${view.keep('run')}
    ${view.select('Model', 'trial', finalists, trial)}${view.select('Where it disagrees with', 'other', [['', 'no other'], ...others])}
    ${view.select('True', 'label', classes)}${view.select('Predicted', 'predicted', classes)}
    ${view.select('Rows', 'show', [
      ['', 'all'],
      ['wrong', 'mistakes'],
    ])}
    ${hasTexts && view.search('Search the texts', 'Search the texts')}<button>Show</button></form>`;

  const labels = (own: readonly number[] = [], truth = own): Content =>
    html`<span class="${sameLabels(own, truth) ? 'labels' : 'labels wrong'}">${
      own.length > 0
        ? joined(
            own.map((at) => quotedHtml(run.classes[at])),
            ' ',
          )
        : 'none'
    }</span>`;
  const columns: (Column<JudgedRow> | false)[] = [
    {
      name: 'row',
      heading: hasTexts ? 'Id' : 'Row',
      cell: ({ row }) => (hasTexts ? html`<small>${texts.ids[row]}</small>` : count(row + 1)),
      style: hasTexts ? 'wide' : undefined,
    },
    hasTexts && { name: 'text', heading: 'Text', cell: ({ row }) => textCell(texts.textAt(row)), style: 'text' },
    { name: 'truth', heading: 'True', cell: ({ truth }) => labels(truth) },
    { name: 'predicted', heading: 'Predicted', cell: ({ truth, predicted }) => labels(predicted, truth) },
    second !== null && {
      name: 'other',
      heading: 'The other',
      cell: ({ row, truth }) => labels(second.get(row), truth),
    },
  ];
  const split = rows.filter(differs);
  const rightIn = (of: (row: JudgedRow) => readonly number[] | undefined): string =>
    count(split.filter((own) => sameLabels(own.truth, of(own) ?? [])).length);
  const disagreement =
    second &&
    paragraph(
      `They disagree on ${count(split.length)} of the ${counted(rows.filter(({ row }) => second.has(row)).length, 'row')} that both held out.`,
      `This model is right on ${rightIn(({ predicted }) => predicted)} of them, and the other on ${rightIn(({ row }) => second.get(row))}.`,
    );
  const { shown, pager } = view.paged(found, 'rows');
  return {
    ...page,
    preface: paragraph(
      `Predictions for ${counted(rows.length, 'row')}, ${source === 'test' ? 'of the test set' : 'each from the fold that held it out'}.`,
    ),
    sections: [
      {
        id: 'confusion',
        title: '',
        body: COUNTS_BY_KIND[run.data.kind](view, rows, run.classes),
      },
      {
        id: 'rows',
        title: '',
        body: [
          form,
          !hasTexts && notice('The texts are not shown', [texts]),
          disagreement,
          linkedTable(
            view,
            shown,
            columns.filter((own) => own !== false),
          ),
          pager,
        ],
      },
    ],
  };
}
