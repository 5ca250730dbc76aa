// Does a column, or some boilerplate, give the label away?

import { asPercent, type Finding } from '../analysis/run/checks.js';
import { scoredRows } from '../analysis/run/held-out-rows.js';
import { rankedTrials, rankingScore } from '../analysis/run/scores.js';
import type { CompletedTrial } from '../analysis/run/summary.js';
import type { Dataset } from '../data/dataset.js';
import { firstEqualRows } from '../data/equal-rows.js';
import type { SideColumn } from '../features/options.js';
import { rightRows } from '../metrics/evaluate.js';
import { withoutMailParts } from '../predict/text/mail.js';
import { commonest, groupBy, total } from '../support/arrays.js';
import { type Message, safe, say } from '../support/messages.js';
import { type Strings, stringAt } from '../support/strings.js';
import { listed, quoted } from '../support/wording.js';
import type { Boilerplate } from './boilerplate.js';
import { findBoilerplate, restTeller } from './boilerplate.js';
import { type Evidence, scoreInWords } from './evidence.js';
import { someRows } from './slices.js';

/** A column must spare this share of the mistakes that the commonest label makes. */
const TELLING = 0.9;
const NUMBER_RANGES = 50;
/** Fewer rows, or fewer mistakes, tell nothing. */
const FEWEST = 20;
/** Boilerplate matters if stamps are on this share of the rows, or if this share would be mistaken without it. */
const MATTERS = 0.02;
const TRIED_ROWS = 300;
const EXAMPLES = 3;

/** Equal cells share a key. So do close numbers, in a column of many. */
function keysOf(values: Strings, rows: Int32Array): Int32Array {
  const first = firstEqualRows(values);
  const keys = rows.map((row) => first[row]);
  const distinct = [...new Set(keys)];
  const amounts = new Map(distinct.map((key) => [key, Number(stringAt(values, key))]));
  if (distinct.length <= 2 * NUMBER_RANGES || [...amounts.values()].some(Number.isNaN)) return keys;
  distinct.sort((a, b) => (amounts.get(a) as number) - (amounts.get(b) as number));
  const ranges = new Map(distinct.map((key, rank) => [key, Math.floor((rank * NUMBER_RANGES) / distinct.length)]));
  return keys.map((key) => ranges.get(key) as number);
}

/** The share of rows whose label the column tells, if that is nearly all. Each half of the units teaches the other. */
function toldBy(values: Strings, { dataset, split, sample: { rows } }: Evidence): number | undefined {
  const labels = Array.from(rows, (row) => dataset.labels[row]);
  const keys = keysOf(values, rows);
  const halfOf = (at: number): number => Math.imul(split.units[rows[at]], 0x9e3779b1) >>> 31;
  const cells = groupBy([...labels.keys()], (at) => 2 * keys[at] + halfOf(at));
  const taught = new Map(Array.from(cells, ([cell, own]) => [cell ^ 1, commonest(own.map((at) => labels[at]))]));
  const usual = commonest(labels);
  const wrong = labels.filter((label, at) => label !== (taught.get(2 * keys[at] + halfOf(at)) ?? usual)).length;
  const blind = labels.filter((label) => label !== usual).length;
  return blind >= FEWEST && wrong <= (1 - TELLING) * blind ? 1 - wrong / labels.length : undefined;
}

const readsColumn = ({ params }: CompletedTrial, name: string): boolean =>
  (params.features?.columns ?? []).some(({ column }: SideColumn) => String(column) === name);

/** The columns that give the label away. `isRead`: by some trial. */
export function tellingColumns(evidence: Evidence): { name: string; share: number; isRead: boolean }[] {
  const { dataset, run } = evidence;
  const ranked = rankedTrials(run.trials);
  const sides = dataset.columns.filter(({ name }) => ranked.some((trial) => readsColumn(trial, name)));
  return [...sides, ...(dataset.otherColumns ?? [])].flatMap(({ name, values }, at) => {
    const share = toldBy(values, evidence);
    return share ? { name, share, isRead: at < sides.length || dataset.summary.text.includes(name) } : [];
  });
}

function columnLeak({ name, share }: { name: string; share: number }, { run, dataset }: Evidence): Message {
  const isText = dataset.summary.text.includes(name);
  const without = rankedTrials(run.trials).find(
    (trial) => !isText && trial.kind === 'fitted' && !readsColumn(trial, name),
  );
  const score = without && rankingScore(without, run.metric);
  return safe(
    `The column ${quoted(name)} gives the label away: it alone tells that of ${asPercent(share)} of the rows. ` +
      (score ? `The best trial without it has ${run.metric} ${score.toFixed(3)}. ` : '') +
      `Unless new rows will have it too, leave it out of ${isText ? 'data.text' : 'features.columns'}.`,
  );
}

function adviceOn(
  examples: readonly { phrase: string; row: number }[],
  { texts, summary, otherColumns = [] }: Dataset,
): string {
  const has = (text: string, phrase: string): boolean => text.toLowerCase().includes(phrase.toLowerCase());
  const [first] = examples;
  const column = otherColumns.find(
    ({ name, values }) => summary.text.includes(name) && has(stringAt(values, first.row), first.phrase),
  );
  if (column) return `leave the column ${quoted(column.name)} out of data.text`;
  return examples.some(
    ({ phrase, row }) => has(stringAt(texts, row), phrase) && !has(withoutMailParts(stringAt(texts, row)), phrase),
  )
    ? 'remove mail headers, quotes and signatures with features.stripMail: true'
    : 'remove it with features.replace';
}

/** Stamps that people would not write by chance: long ones, or a set with one for each of several classes. */
function isStamped({ phrases, texts }: Boilerplate): boolean {
  const rowsOf = (some: Boilerplate['phrases']): number => total(some.map(({ rows }) => rows)) / texts.length;
  const stamps = phrases.filter(({ isStamp }) => isStamp);
  // A house style, such as that of company reports, has many stock phrases for one class, and each on few rows.
  const isSet = 5 * rowsOf(stamps.filter(({ label }) => label !== stamps[0].label)) >= rowsOf(stamps);
  return rowsOf(stamps.filter((own) => isSet || (own.isLong && rowsOf([own]) >= MATTERS / 2))) >= MATTERS;
}

function boilerplateLeak(evidence: Evidence): Message | undefined {
  const { dataset, split, sample, heldOut } = evidence;
  const labelled = scoredRows({ data: dataset, units: split.units }, sample.rows);
  const found = findBoilerplate(sample, labelled);
  const textOf = new Int32Array(dataset.labels.length).fill(-1);
  for (const [text, row] of sample.rows.entries()) textOf[row] = text;
  const placesWith = (mark: number): Int32Array =>
    heldOut.rows.map((_, place) => place).filter((place) => found.texts[textOf[heldOut.rows[place]]] === mark);
  const [marked, clean] = [placesWith(1), placesWith(0)];
  const share = total([...found.texts]) / found.texts.length;
  if (share < MATTERS || share * found.texts.length < FEWEST) return undefined;
  if (!isStamped(found)) {
    // Stock phrases do no harm where the rest of the text tells the class as well.
    const [right, isTold] = [rightRows(heldOut.scored, heldOut.predictions), restTeller(sample, found, labelled)];
    const tried = marked.filter((_, at) => at % Math.ceil(marked.length / TRIED_ROWS) === 0);
    const lost = tried.reduce((sum, place) => sum + right[place] - Number(isTold(textOf[heldOut.rows[place]])), 0);
    if (lost < FEWEST / 2 || (share * lost) / tried.length < MATTERS) return undefined;
  }

  const examples = found.phrases.slice(0, EXAMPLES).map(({ label, example }) => ({ label, ...example() }));
  const shown = examples.map(({ phrase, label }) => `${quoted(phrase)} (${quoted(dataset.classes[label])})`);
  const scores =
    clean.length >= FEWEST
      ? `The best trial's ${heldOut.metric} is ${scoreInWords(someRows(heldOut, clean))} on the rows without it, and ${scoreInWords(heldOut, false)} on all.`
      : 'Too few rows lack it to tell the score without it.';
  return say`Boilerplate gives the label away in ${safe(asPercent(share))} of the rows, such as ${shown.join(', ')}. ${safe(scores)} Unless new texts will have it too, ${safe(adviceOn(examples, dataset))}.`;
}

export function leakCheck(evidence: Evidence, columns: ReturnType<typeof tellingColumns>): Finding {
  const read = columns.find(({ isRead }) => isRead);
  const leak = read ? columnLeak(read, evidence) : boilerplateLeak(evidence);
  if (leak) return ['warning', leak];
  const unread =
    columns.length > 0 ? ` ${listed(columns.map(({ name }) => name))} would, but no model reads that.` : '';
  return [
    'passed',
    safe(`No boilerplate, and no column that a model reads, was found to give the label away.${unread}`),
  ];
}
