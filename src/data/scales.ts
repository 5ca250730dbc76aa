// Tells classes that have an order, and how far apart they are.

import { quoted } from '../support/wording.js';
import type { Dataset } from './dataset.js';

/** From lowest to highest. Words with a slash between stand for the same step. */
const USUAL_SCALES = [
  'none, lowest/very low/trivial, low/minor, medium/med/mid/moderate/normal, high/major, very high/highest/urgent, critical/severe, blocker/emergency',
  'none, minimal, mild, moderate, severe, very severe/extreme',
  'very negative/extremely negative/strongly negative, negative/neg, somewhat negative/slightly negative, neutral/neu, somewhat positive/slightly positive, positive/pos, very positive/extremely positive/strongly positive',
  'strongly disagree, disagree, somewhat disagree, neutral/neither agree nor disagree, somewhat agree, agree, strongly agree',
  'very dissatisfied/very unsatisfied, dissatisfied/unsatisfied, neutral, satisfied, very satisfied',
  'terrible/awful/very bad/very poor, bad/poor, fair/ok/okay/average/neutral, good, very good/great, excellent',
  'never, rarely, sometimes, often, always',
  'very easy, easy/beginner/elementary, medium/intermediate, hard/difficult/advanced, very hard/expert',
  'small, medium, large',
  'a1, a2, b1, b2, c1, c2',
].map((scale) => scale.split(', ').map((step) => step.split('/')));

const RATING_WORDS =
  /(^| )(ratings?|stars?|score|overall|grade|severity|priority|urgency|level|likert|satisfaction|nps)( |$)/;
const RATING_CLASS = /^\S+ ?(stars?|\/ ?\d+|out of \d+)$/;
/** More numbers than these are amounts or codes, and no rating. */
const MAX_RATINGS = 21;

const inWords = (name: string): string =>
  name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[\s_]+|(?<=\p{L})[-./](?=\p{L})/gu, ' ')
    .trim();

const ifDistinct = (values: number[]): number[] | undefined =>
  values.every(Number.isFinite) && new Set(values).size === values.length ? values : undefined;

/** Each name's number, as in "4", "4.5" or "4 stars". Undefined unless each has its own. */
export const numbersIn = (names: readonly string[]): number[] | undefined =>
  ifDistinct(names.map((name) => Number(/^[-+]?\d+(\.\d+)?(?![\d.,])/.exec(name.trim())?.[0])));

/** Each name's rank on the first usual scale that has them all. */
export function usualRanks(names: readonly string[]): number[] | undefined {
  const words = names.map(inWords);
  const steps = USUAL_SCALES.map((scale) => words.map((word) => scale.findIndex((step) => step.includes(word)))).find(
    (own) => !own.includes(-1) && ifDistinct(own),
  );
  return steps?.map((step) => steps.filter((other) => other < step).length);
}

/** What the classes are called, where the file names its numbers. */
export const spokenNames = ({ classes, summary }: Dataset): string[] =>
  classes.map((name) => summary.classNames?.[name] ?? name);

/** A rating's name with numbers, or a usual scale. Numbers alone may be codes. */
export function isPlainlyOrdered(dataset: Dataset): boolean {
  const names = spokenNames(dataset);
  if (dataset.summary.kind !== 'singleLabel' || names.length < 3 || names.length > MAX_RATINGS) return false;
  const column = inWords(dataset.summary.label);
  const isRating =
    (RATING_WORDS.test(column) && !/ (id|code)$/.test(column)) ||
    names.every((name) => RATING_CLASS.test(inWords(name)));
  return (isRating && numbersIn(names) !== undefined) || usualRanks(names) !== undefined;
}

export const orderNote = (dataset: Dataset): string =>
  `Took the classes as ordered, from ${quoted(spokenNames(dataset)[0])} to ${quoted(String(spokenNames(dataset).at(-1)))}, so a far miss counts for more than a near one. If they have no order, set data.ordered to false.`;
