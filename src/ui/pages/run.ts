import { basename } from 'node:path';
import type { ReadyModel } from '../../api/models/serve.js';
import {
  bestTrial,
  familyOf,
  type RunSummary,
  type SuiteSummary,
  trialOptions,
  varyingOptions,
  wordsFor,
} from '../../api/stored/results.js';
import type { Page } from '../../report/page/document.js';
import { type Content, code, html, listedHtml, paragraph, quotedHtml, table } from '../../report/page/html.js';
import { notice } from '../../report/sections/answer.js';
import { willItHold } from '../../report/sections/checks.js';
import { decisionWords } from '../../report/sections/decision.js';
import { classCount } from '../../report/sections/view.js';
import {
  capitalised,
  counted,
  metricName,
  modelTitle,
  moment,
  percent,
  range,
  score,
} from '../../report/text/format.js';
import { rivalVerdicts } from '../../report/text/rivals.js';
import { address, type View } from './view.js';

const SHOWN_CLASSES = 5;
const SHOWN_WORDS = 6;

export function tagForm(view: View, { id, status, tags, note }: RunSummary | SuiteSummary): Content {
  if (status === 'running') return paragraph('They can be edited once it has finished.');
  return html`<form method="post" action="${address('/tag', { run: id })}" class="stacked">
    <input type="hidden" name="shownTags" value="${tags.join('\n')}"><input type="hidden" name="shownNote" value="${note}">
    <label>Tags, one a line <textarea name="tags" rows="2">${tags.join('\n')}</textarea></label>
    <label>Note <textarea name="note" rows="2">${note}</textarea></label>
    <div><button>Save</button> ${view.query.has('saved') && html`<output>Saved.</output>`}</div></form>`;
}

const sideColumnsIn = (run: RunSummary): readonly string[] =>
  bestTrial(run)?.params.features?.columns.flatMap(({ column }) => (typeof column === 'string' ? column : [])) ?? [];

export function tryForm(run: RunSummary, fields = new URLSearchParams(), sideColumns = sideColumnsIn(run)): Content {
  const side = [...new Set(sideColumns)].map(
    (name) => html`<label>${name} <input name="side:${name}" value="${fields.get(`side:${name}`)}"></label>`,
  );
  return html`<form method="post" action="${address('/try', { run: run.id })}#try" class="stacked">
    <label>A text <textarea name="text" rows="3" required>${fields.get('text')}</textarea></label>${side}<button>Classify</button></form>`;
}

/** The form again, with what the model makes of it. A side column that is left empty counts as missing. */
export function tried(run: RunSummary, { stored, model, facts }: ReadyModel, fields: URLSearchParams): Content {
  const row = Object.fromEntries([
    ...facts.textColumns.map((name, at) => [name, at === 0 ? fields.get('text') : '']),
    ...facts.sideColumns.map((name) => [name, fields.get(`side:${name}`) ?? '']),
  ]);
  const [prediction] = model.predict([row], { confidence: true, words: SHOWN_WORDS });
  const { label, labels, confidence = 0, probabilities = {}, words = [], noKnownWord } = prediction;
  const given = (labels ?? [label]).map((own) => model.classes.indexOf(own));
  const named = (own: number): Content => quotedHtml(run.classes[own] ?? model.classes[own]);
  const chanceOf = (own: number): number => probabilities[model.classes[own]];
  const { how, column } = decisionWords(stored, prediction, named);
  const shown = [...model.classes.keys()]
    .sort((a, b) => chanceOf(b) - chanceOf(a))
    .filter((own, place) => place < SHOWN_CLASSES || given.includes(own))
    .map((own) => [
      html`${named(own)} ${given.includes(own) && html`<small>given</small>`}`,
      percent(chanceOf(own)),
      ...(column ? [column.cell(own)] : []),
    ]);
  const side = facts.sideColumns.map(
    (name) => html`${quotedHtml(name)}${row[name] === '' && ' (left empty, so missing)'}`,
  );
  return [
    tryForm(run, fields, facts.sideColumns),
    html`<p class="verdict" role="status">${given.length > 0 ? listedHtml(given.map(named), 20) : 'No label'}, with a confidence of ${percent(confidence)}.</p>`,
    paragraph(
      labels
        ? 'The confidence is the chance that this answer is exactly right, with no label missed or extra. Each probability is the chance that one label applies, so they need not add up to 100%.'
        : 'The confidence is the chance that this answer is right, judging by rows that the model had not seen.',
      how,
    ),
    paragraph(
      noKnownWord && 'The model knows no word of this text.',
      words.length > 0 &&
        html`Of the words, it rests most on ${listedHtml(words.map(({ word }) => quotedHtml(word)))}.`,
      side.length > 0 && html`Every number here also depends on ${listedHtml(side)}, which can outweigh the text.`,
    ),
    table([capitalised(wordsFor(run.data).noun), 'Probability', ...(column ? [column.heading] : [])], shown),
  ];
}

function finalists(run: RunSummary): Content {
  if (!bestTrial(run))
    return paragraph(run.status === 'running' ? 'Its results come when it has finished.' : 'No trial was completed.');
  const varying = varyingOptions(run.trials);
  const rows = [...new Set([...run.finalists, run.best ?? ''])].flatMap((id) => {
    const trial = run.trials.find((own) => own.id === id);
    if (trial?.status !== 'completed') return [];
    const test = html`${score(trial.test?.[run.metric])}${trial.testInterval && html` <small class="below">${range(trial.testInterval)}</small>`}`;
    const name = html`<a href="${address('/rows', { run: run.id, trial: id })}">${capitalised(modelTitle(familyOf(trial.params)))}</a> <small class="below">${trialOptions(trial, varying)}</small>`;
    return [[name, id === run.best ? 'best' : trial.versusBest?.verdict, score(trial.cv?.[run.metric]?.mean), test]];
  });
  return [
    paragraph(
      `Each model’s best trial, by ${metricName(run.metric, run)}. The report says what to expect on new rows.`,
    ),
    table(['Trial', 'Against the best', 'CV', 'Test'], rows, 2),
  ];
}

export const factsOf = (run: RunSummary): Content[] => [
  moment(run.startedAt),
  basename(run.data.path),
  counted(run.data.rows, 'text'),
  classCount(run),
  run.status !== 'completed' && run.status,
];

export function overviewPage(view: View, run: RunSummary, trying: Content = tryForm(run)): Page {
  return {
    kind: 'Run',
    title: run.name,
    facts: [...factsOf(run), code(run.id)],
    sections: [
      {
        id: 'finalists',
        title: '',
        body: [
          rivalVerdicts(run).map(({ headline }) => paragraph(headline)),
          finalists(run),
          notice('Warnings', run.warnings),
        ],
      },
      {
        id: 'checks',
        title: 'Will it hold?',
        body: willItHold(run, (by, group) => `${address('/rows', { run: run.id, slice: `${by}.${group}` })}#rows`),
      },
      {
        id: 'try',
        title: 'Try the winner',
        body: run.best !== null && [
          html`<p class="aside">The first try fits it again, which takes a moment.</p>`,
          trying,
        ],
      },
      { id: 'tags', title: 'Tags and note', body: tagForm(view, run) },
    ],
  };
}
