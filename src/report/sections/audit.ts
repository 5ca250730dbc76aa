import type { Audit, AuditedRow, DoubtedRow } from '../../analysis/audit/result.js';
import { copiesInWords, estimateInWords } from '../../analysis/audit/wording.js';
import { type Content, code, folded, type Html, html, paragraph } from '../page/html.js';
import { counted } from '../text/format.js';
import { sectionsFor } from './kinds.js';
import { namedLabels } from './labels.js';
import type { RunView } from './view.js';

const FIRST_ROWS = 5;

const named = (label: AuditedRow['given']): Content => namedLabels([label].flat());

const card = (row: DoubtedRow): Html => html`<div class="mistake">
  <p class="aside">Labelled ${named(row.given)} · suggested: ${sectionsFor(row).suggestion(row)} · score&nbsp;${row.score.toFixed(2)} · id&nbsp;<bdi>${row.id}</bdi></p>
  <p dir="auto">${row.text}</p></div>`;

function groupCard({ size, rows }: Audit['copies']['groups'][number]): Html {
  const lines = rows.map(
    ({ id, text, given }) => html`<p>${named(given)} <bdi>${text}</bdi> <small>id&nbsp;<bdi>${id}</bdi></small></p>`,
  );
  const more = size > rows.length && html`<p class="aside">And ${counted(size - rows.length, 'more row')}.</p>`;
  return html`<div class="mistake">${lines}${more}</div>`;
}

export function labelsToCheck({ run, details, sourceText, ranked, nameOf, words }: RunView): Content {
  const audit = details?.audit;
  if (!audit) return false;
  const { labels, copies } = audit;
  const judge = ranked.find(({ id }) => id === audit.trials[0]);
  const more = labels.slice(FIRST_ROWS);
  const groups = copies.groups.length < copies.count ? `The ${copies.groups.length} largest groups` : 'The near copies';
  // Older runs summed the doubts about every label, which counted nearly every row. The command works it out afresh.
  const isInflated = !words.isExclusive && !audit.rule && audit.estimate !== null;
  return [
    paragraph(...(isInflated ? [] : estimateInWords(audit))),
    paragraph(
      judge && html`Rows were scored by fits of ${nameOf(judge)} that had not seen them.`,
      labels.length > 0 && 'The likeliest come first. Read each text, as the given label may well be right.',
      !sourceText && 'The rows are not shown, as this report leaves out all source text.',
      html`${code(`textsweep audit ${run.id} --out sheet.csv`)} writes a sheet to correct.`,
      words.auditCaveat,
    ),
    labels.slice(0, FIRST_ROWS).map(card),
    more.length > 0 && html`<div class="screen">${folded(counted(more.length, 'more row'), more.map(card))}</div>`,
    paragraph(copiesInWords(audit)),
    copies.groups.length > 0 && html`<div class="screen">${folded(groups, copies.groups.map(groupCard))}</div>`,
  ];
}
