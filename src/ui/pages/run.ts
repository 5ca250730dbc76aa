import { basename } from 'node:path';
import type { ReadyModel } from '../../api/models/open-model.js';
import {
  bestTrial,
  familyOf,
  type RunSummary,
  type SuiteSummary,
  trialOptions,
  varyingOptions,
} from '../../api/stored/results.js';
import type { Page } from '../../report/page/document.js';
import { type Content, code, html, listedHtml, paragraph, quotedHtml, table } from '../../report/page/html.js';
import { notice } from '../../report/sections/answer.js';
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
import { address } from './view.js';

const SHOWN_CLASSES = 5;
const SHOWN_WORDS = 6;

export function tagForm({ id, status, tags, note }: RunSummary | SuiteSummary): Content {
  if (status === 'running') return paragraph('They can be edited once it has finished.');
  return html`<form method="post" action="${address('/tag', { run: id })}" class="stacked">
    <input type="hidden" name="shownTags" value="${tags.join('\n')}"><input type="hidden" name="shownNote" value="${note}">
    <label>Tags, one a line <textarea name="tags" rows="2">${tags.join('\n')}</textarea></label>
    <label>Note <textarea name="note" rows="2">${note}</textarea></label><button>Save</button></form>`;
}

export function tryForm(run: RunSummary, fields = new URLSearchParams(), sideColumns: readonly string[] = []): Content {
  const side = sideColumns.map(
    (name, at) => html`<label>${name} <input name="side${at}" value="${fields.get(`side${at}`)}"></label>`,
  );
  return html`<form method="post" action="${address('/try', { run: run.id })}#try" class="stacked">
    <label>A text <textarea name="text" rows="3" required>${fields.get('text')}</textarea></label>${side}<button>Classify</button></form>`;
}

/** The form again, with what the model makes of it. A side column that is left empty counts as missing. */
export function tried(run: RunSummary, { model, facts }: ReadyModel, fields: URLSearchParams): Content {
  const row = Object.fromEntries([
    ...facts.textColumns.map((name, at) => [name, at === 0 ? fields.get('text') : '']),
    ...facts.sideColumns.map((name, at) => [name, fields.get(`side${at}`) ?? '']),
  ]);
  const [{ label, labels = [label], confidence = 0, probabilities = {}, words = [], noKnownWord }] = model.predict(
    [row],
    { confidence: true, words: SHOWN_WORDS },
  );
  const named = (own: string): Content => quotedHtml(run.classes[model.classes.indexOf(own)] ?? own);
  const likeliest = Object.entries(probabilities).sort((a, b) => b[1] - a[1]);
  return [
    tryForm(run, fields, facts.sideColumns),
    html`<p class="verdict" role="status">${labels.length > 0 ? listedHtml(labels.map(named), 20) : 'No label'}, with a confidence of ${percent(confidence)}.</p>`,
    paragraph(
      noKnownWord && 'The model knows no word of this text.',
      words.length > 0 && html`It rests most on ${listedHtml(words.map(({ word }) => quotedHtml(word)))}.`,
    ),
    table(
      ['Class', 'Probability'],
      likeliest.slice(0, SHOWN_CLASSES).map(([own, chance]) => [named(own), percent(chance)]),
    ),
  ];
}

function finalists(run: RunSummary): Content {
  if (!bestTrial(run))
    return paragraph(run.status === 'running' ? 'Its results come when it has finished.' : 'No trial was completed.');
  const varying = varyingOptions(run.trials);
  const rows = run.finalists.flatMap((id) => {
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

export function overviewPage(run: RunSummary, trying: Content = tryForm(run)): Page {
  return {
    kind: 'Run',
    title: run.name,
    facts: [...factsOf(run), code(run.id)],
    sections: [
      { id: 'finalists', title: '', body: [finalists(run), notice('Warnings', run.warnings)] },
      {
        id: 'try',
        title: 'Try the winner',
        body: run.best !== null && [
          html`<p class="aside">The first try fits it again, which takes a moment.</p>`,
          trying,
        ],
      },
      { id: 'tags', title: 'Tags and note', body: tagForm(run) },
    ],
  };
}
