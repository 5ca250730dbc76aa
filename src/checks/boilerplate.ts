// Finds wording that recurs letter for letter and gives a class away. A keyword does that too, but it is woven into its
// text. Boilerplate stands apart: a whole line or sentence, a tag at either end, or a long formula in a longer text.

import type { ScoredRows } from '../metrics/types.js';
import { frequencies, largestBy, total } from '../support/arrays.js';
import { lazy } from '../support/lazy.js';
import { chainHash } from '../text/word-hashes.js';
import { HASH_BITS, slotOf, type TextSample, wordsAt } from './text-sample.js';

const [SENTENCE, WHOLE, START, END, FORMULA] = [1, 2, 3, 4, 5];
const LONGEST_TAG = 8;
const FORMULA_WORDS = 5;
const FEWEST_ROWS = 4;
/** A common phrase is in ten rows or more, and in this share of all rows or of its class's. */
const COMMON = { rows: 10, ofAll: 0.005, ofClass: 0.5 };
/** A sentence of this many words is not written again and again by chance. */
const LONG_SENTENCE = 4;
/** Of the rows that have the phrase, this share must be of one class. */
const PURITY = 0.95;
/** And that must be e to this power times likelier than by the class's size. */
const EVIDENCE = 7;

interface Phrase {
  readonly kind: number;
  readonly length: number;
  /** The texts that have it, and its first word's place in each. */
  readonly texts: number[];
  readonly firsts: number[];
}

/** Four numbers for each phrase of each text: its hash, its kind, and where its words start and end. */
function allPhrases({ starts, hashes, opens }: TextSample): Int32Array {
  const found = new Int32Array(4 * (2 * hashes.length + 2 * Math.min(hashes.length, LONGEST_TAG * starts.length)));
  let size = 0;
  const add = (key: number, kind: number, first: number, end: number): void => {
    found[size++] = key;
    found[size++] = kind;
    found[size++] = first;
    found[size++] = end;
  };
  const addText = (start: number, end: number): void => {
    for (let word = start, first = start, key = SENTENCE; word < end; word++) {
      key = chainHash(key, hashes[word]);
      if (word + 1 < end && !opens[word + 1]) continue;
      if (word + 1 - first === end - start) add(~key, WHOLE, start, end);
      else add(key, SENTENCE, first, word + 1);
      first = word + 1;
      key = SENTENCE;
    }
    for (let length = 1, head = START, tail = END; length <= LONGEST_TAG && length < end - start; length++) {
      head = chainHash(head, hashes[start + length - 1]);
      tail = chainHash(tail, hashes[end - length]);
      add(head, START, start, start + length);
      add(tail, END, end - length, end);
    }
    for (let first = start; end - start >= 3 * FORMULA_WORDS && first + FORMULA_WORDS <= end; first++) {
      let key = FORMULA;
      for (let word = first; word < first + FORMULA_WORDS; word++) key = chainHash(key, hashes[word]);
      add(key, FORMULA, first, first + FORMULA_WORDS);
    }
  };
  for (let text = 1; text < starts.length; text++) addText(starts[text - 1], starts[text]);
  return found.subarray(0, size);
}

function recurringPhrases(sample: TextSample): Phrase[] {
  const all = allPhrases(sample);
  // Most phrases occur once, and a rough count keeps those out of the map.
  const counts = new Uint8ClampedArray(2 ** HASH_BITS);
  for (let at = 0; at < all.length; at += 4) counts[slotOf(all[at])]++;
  const phrases = new Map<number, Phrase>();
  for (let at = 0, text = 0; at < all.length; at += 4) {
    if (counts[slotOf(all[at])] < (all[at + 1] === SENTENCE ? FEWEST_ROWS : COMMON.rows)) continue;
    const first = all[at + 2];
    while (sample.starts[text + 1] <= first) text++;
    const phrase = phrases.get(all[at]) ?? { kind: all[at + 1], length: all[at + 3] - first, texts: [], firsts: [] };
    if (phrase.texts.length === 0) phrases.set(all[at], phrase);
    if (phrase.texts.at(-1) === text) continue;
    phrase.texts.push(text);
    phrase.firsts.push(first);
  }
  return [...phrases.values()];
}

/**
 * "Five Stars Great product" starts with a tag, and "How many people live here" does not. A tag is rarely found
 * elsewhere in a text, and without it the text begins or ends as sentences do.
 */
function tagTest({ hashes, opens }: TextSample): (phrase: Phrase, classSize: number) => boolean {
  const [all, opening, closing] = [0, 1, 2].map(() => new Int32Array(2 ** 18));
  let sentences = 0;
  hashes.forEach((hash, word) => {
    all[hash >>> 14]++;
    opening[hash >>> 14] += opens[word];
    closing[hash >>> 14] += word + 1 < hashes.length ? opens[word + 1] : 1;
    sentences += opens[word];
  });
  return ({ kind, length, firsts }, classSize) => {
    const neighbours = firsts.map((first) => hashes[kind === START ? first + length : first - 1] >>> 14);
    const edges = total(neighbours.map((word) => (kind === START ? opening : closing)[word] / all[word]));
    // Where a whole class is tagged, no text shows how its sentences begin. Then any word must be able to come next.
    const isOnAll = firsts.length >= 0.8 * classSize && new Set(neighbours).size >= Math.sqrt(4 * firsts.length);
    if (!isOnAll && edges / firsts.length < sentences / hashes.length / 2) return false;
    const words = hashes.subarray(firsts[0], firsts[0] + length);
    let anywhere = 0;
    for (let first = hashes.indexOf(words[0]); first >= 0; first = hashes.indexOf(words[0], first + 1))
      if (words.every((word, offset) => hashes[first + offset] === word)) anywhere++;
    return 3 * firsts.length >= 2 * anywhere;
  };
}

export interface Boilerplate {
  /** For each text of the sample, 1 if it has some; and for each word, 1 if it is part of some. */
  readonly texts: Uint8Array;
  readonly words: Uint8Array;
  /** The commonest first, each with the rows that no commoner one has. */
  readonly phrases: readonly {
    readonly rows: number;
    readonly label: number;
    /** It is common, and stands apart from its text. */
    readonly isStamp: boolean;
    readonly isLong: boolean;
    example(): { phrase: string; row: number };
  }[];
}

/** `labelled` has a row for each text of the sample. */
export function findBoilerplate(sample: TextSample, { labels, units, target }: Required<ScoredRows>): Boilerplate {
  const classesOf = (text: number): readonly number[] => target.classesIn(labels[text]);
  const sizes = frequencies([...labels.keys()].flatMap(classesOf));
  const isTag = lazy(() => tagTest(sample));
  const isMostlyCopies = lazy(() => 2 * new Set(sample.texts).size < labels.length);
  const found = { texts: new Uint8Array(labels.length), words: new Uint8Array(sample.hashes.length) };
  const candidates = recurringPhrases(sample).sort((a, b) => b.texts.length - a.texts.length || b.length - a.length);
  const phrases = candidates.flatMap((phrase) => {
    const { kind, texts, firsts, length } = phrase;
    const votes = [...frequencies(texts.flatMap(classesOf))];
    if (votes.length === 0) return [];
    const [label, hits] = largestBy(votes, ([, count]) => count);
    const size = sizes.get(label) as number;
    const [purity, usual] = [hits / texts.length, size / labels.length];
    if (purity < Math.max(PURITY, 1 - (1 - usual) / 5)) return [];
    // The split keeps the rows of a unit together, so what only they share cannot leak.
    const rows = kind === WHOLE ? texts.length : new Set(texts.map((text) => units[text])).size;
    const surprise = (share: number, expected: number): number => share && share * Math.log(share / expected);
    if (rows < FEWEST_ROWS || (rows - 1) * (surprise(purity, usual) + surprise(1 - purity, 1 - usual)) < EVIDENCE)
      return [];
    const isCommon = rows >= Math.max(COMMON.rows, Math.min(COMMON.ofAll * labels.length, COMMON.ofClass * size));
    if (kind !== SENTENCE && !isCommon) return [];
    if (
      kind === WHOLE
        ? isMostlyCopies() || rows < 2 * COMMON.ofAll * labels.length
        : (kind === START || kind === END) && !isTag()(phrase, size)
    )
      return [];

    const fresh = texts.filter((text) => !found.texts[text]).length;
    for (const text of texts) found.texts[text] = 1;
    for (const first of firsts) found.words.fill(1, first, first + length);
    const example = () => ({
      phrase: wordsAt(sample, texts[0], firsts[0], firsts[0] + length),
      row: sample.rows[texts[0]],
    });
    return { rows: fresh, label, isStamp: isCommon && kind !== FORMULA, isLong: length >= LONG_SENTENCE, example };
  });
  return { ...found, phrases: phrases.filter(({ rows }) => rows > 0).sort((a, b) => b.rows - a.rows) };
}

/** Tells whether naive Bayes, fitted to the other texts, gets a text right once all boilerplate is gone. */
export function restTeller(
  { starts, hashes }: TextSample,
  { words }: Boilerplate,
  { labels, target }: ScoredRows,
): (text: number) => boolean {
  const SMOOTHING = 0.1;
  const slots = Math.min(2 ** 16, Math.floor(2 ** HASH_BITS / target.count));
  const lastVisit = new Int32Array(slots);
  let visits = 0;
  const slotsOf = (text: number): number[] => {
    const own: number[] = [];
    visits++;
    for (let word = starts[text]; word < starts[text + 1]; word++) {
      const slot = (hashes[word] >>> 1) % slots;
      if (words[word] || lastVisit[slot] === visits) continue;
      lastVisit[slot] = visits;
      own.push(slot);
    }
    return own;
  };
  const [counts, totals, sizes] = [slots, 1, 1].map((width) => new Int32Array(width * target.count));
  const add = (text: number, own: readonly number[], weight: number): void => {
    for (const label of target.classesIn(labels[text])) {
      for (const slot of own) counts[slot * target.count + label] += weight;
      totals[label] += weight * own.length;
      sizes[label] += weight;
    }
  };
  for (const text of labels.keys()) add(text, slotsOf(text), 1);
  return (text) => {
    const own = slotsOf(text);
    add(text, own, -1);
    const fits = Array.from(sizes, (size, label) =>
      own.reduce(
        (sum, slot) =>
          sum + Math.log((counts[slot * target.count + label] + SMOOTHING) / (totals[label] + SMOOTHING * slots)),
        Math.log(size),
      ),
    );
    add(text, own, 1);
    return target.classesIn(labels[text]).includes(largestBy([...fits.keys()], (label) => fits[label]));
  };
}
