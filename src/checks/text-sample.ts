// The words of a bounded sample of the rows, so that the checks cost about the same on any data.

import type { LabelledRows } from '../data/dataset.js';
import { HELD_OUT, rowsWith, TRAINING } from '../data/partition.js';
import type { Split } from '../data/split.js';
import { type CleaningOptions, cleaner, rewritesText } from '../predict/text/clean.js';
import { joinArrays } from '../support/arrays.js';
import { randomStream } from '../support/random.js';
import { stringAt } from '../support/strings.js';
import { chainHash, hashWords } from '../text/word-hashes.js';

/** Of a long text, the two ends are read: that is where headers and signatures are. */
const [HEAD, TAIL] = [700, 300];
/** Each row counts for this many characters more, which bounds the number of short ones. */
const ROW_COST = 100;
const CHARACTERS = { [TRAINING]: 2.4e6, [HELD_OUT]: 6e5 };
/** A table with 2 to this power entries tells nearly all the sample's words and pairs apart. */
export const HASH_BITS = 22;
export const slotOf = (hash: number): number => hash >>> (32 - HASH_BITS);

export interface TextSample {
  /** Indices into the data set, ascending. */
  readonly rows: Int32Array;
  readonly texts: readonly string[];
  /** Text i has the words from starts[i] to starts[i + 1]. */
  readonly starts: Int32Array;
  readonly hashes: Int32Array;
  /** 1 for a word that begins a sentence or a line. */
  readonly opens: Uint8Array;
}

/** The texts are cleaned as the winner's were, so that what it cannot see is not held against it. */
export function sampleTexts(
  { texts: all }: LabelledRows,
  split: Pick<Split, 'training' | 'test'>,
  cleaning: CleaningOptions | null,
  seed: number,
): TextSample {
  const random = randomStream(seed, 'checks');
  const cost = (row: number): number => ROW_COST + Math.min(HEAD + TAIL, all.offsets[row + 1] - all.offsets[row]);
  const sides = ([TRAINING, HELD_OUT] as const).map((role) => {
    const side = rowsWith(split.test ?? split.training, role);
    const share = CHARACTERS[role] / side.reduce((sum, row) => sum + cost(row), 0);
    return side.filter(() => random() < share);
  });
  const rows = joinArrays(Int32Array, sides).sort();
  const clean = cleaning && rewritesText(cleaning) && cleaner(cleaning);
  const texts = Array.from(rows, (row) => {
    const text = clean ? clean(stringAt(all, row)) : stringAt(all, row);
    return text.length > HEAD + TAIL ? `${text.slice(0, HEAD)} ${text.slice(-TAIL)}` : text;
  });
  const room = texts.reduce((sum, text) => sum + text.length, 0);
  const [starts, hashes, opens] = [new Int32Array(rows.length + 1), new Int32Array(room), new Uint8Array(room)];
  let count = 0;
  const add = (hash: number, _from: number, _to: number, isFirst: boolean): void => {
    hashes[count] = hash;
    opens[count++] = Number(isFirst);
  };
  texts.forEach((text, at) => {
    hashWords(text, add);
    starts[at + 1] = count;
  });
  return { rows, texts, starts, hashes: hashes.subarray(0, count), opens };
}

/** The sample's words from `first` up to `end`, as text `at` has them. */
export function wordsAt({ texts, starts }: TextSample, at: number, first: number, end: number): string {
  const bounds: number[][] = [];
  hashWords(texts[at], (_, from, to) => bounds.push([from, to]));
  return texts[at].slice(bounds[first - starts[at]][0], bounds[end - 1 - starts[at]][1]);
}

/** For each text, the share of its words and pairs of words that its model was not trained on. */
export function noveltyOf({ rows, starts, hashes }: TextSample, split: Split): Float64Array {
  const [UNSEEN, UNFOLDED, SEVERAL, TESTED] = [0, 1, 2, 3];
  const folds = split.folds.slice(0, split.foldsPerRepeat);
  const partOf = (row: number): number => {
    const fold = folds.findIndex((own) => own[row] === HELD_OUT);
    return split.training[row] !== TRAINING ? TESTED : fold < 0 ? UNFOLDED : TESTED + 1 + (fold % 250);
  };
  const parts = rows.map(partOf);
  const seenIn = new Uint8Array(2 ** HASH_BITS);
  // Two terms for each word: itself, and the pair that it ends. A text's first word ends none.
  const slots = new Int32Array(2 * hashes.length);
  for (let word = 0; word < hashes.length; word++) {
    slots[2 * word] = slotOf(chainHash(word > 0 ? hashes[word - 1] : 0, hashes[word]));
    slots[2 * word + 1] = slotOf(hashes[word]);
  }
  parts.forEach((part, at) => {
    for (let term = 2 * starts[at] + 1; part !== TESTED && term < 2 * starts[at + 1]; term++)
      seenIn[slots[term]] = seenIn[slots[term]] === UNSEEN || seenIn[slots[term]] === part ? part : SEVERAL;
  });
  return new Float64Array(parts).map((part, at) => {
    let fresh = 0;
    for (let term = 2 * starts[at] + 1; term < 2 * starts[at + 1]; term++)
      if (seenIn[slots[term]] === UNSEEN || seenIn[slots[term]] === part) fresh++;
    return fresh / Math.max(1, 2 * (starts[at + 1] - starts[at]) - 1);
  });
}
