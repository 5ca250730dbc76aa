// Near copies: texts that are equal once case, spacing, punctuation, URLs, @mentions and "RT" before one are ignored.

import { asStrings, countOf, type Strings, stringAt } from '../support/strings.js';
import { firstEqualRows } from './equal-rows.js';

/** Most texts differ within this many letters, and need not be read further. */
const PREFIX = 40;
const URL_STARTS = ['http://', 'https://', 'www.'].map((start) => Buffer.from(start));
const RETWEET = Buffer.from('rt @');
const [AT, UNDERSCORE, H, R, W] = Buffer.from('@_hrw');
const NOT_ASCII = 0x80;

/** Each byte in lower case; 0 for ASCII that is no letter or digit. */
const LETTERS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  return byte >= NOT_ASCII ? byte : /[a-z\d]/i.test(character) ? character.toLowerCase().charCodeAt(0) : 0;
});

function startsWith(bytes: Uint8Array, at: number, end: number, start: Uint8Array): boolean {
  for (let index = 0; index < start.length; index++) {
    if (at + index >= end || (LETTERS[bytes[at + index]] || bytes[at + index]) !== start[index]) return false;
  }
  return true;
}

/** The end of the URL, mention or "RT" that starts at `at`; `at` if none does. */
function skipMarkup(bytes: Uint8Array, at: number, end: number): number {
  let next = at;
  if (bytes[at] === AT) {
    do next++;
    while (next < end && bytes[next] < NOT_ASCII && (LETTERS[bytes[next]] !== 0 || bytes[next] === UNDERSCORE));
  } else if (startsWith(bytes, at, end, RETWEET)) next += 2;
  else if (URL_STARTS.some((start) => startsWith(bytes, at, end, start))) {
    while (next < end && bytes[next] > 0x20 && bytes[next] < NOT_ASCII) next++;
  }
  return next;
}

/** Writes a 64-bit hash of the first `limit` letters to `key`, and returns all those letters ORed together. */
function hashLetters(bytes: Uint8Array, start: number, end: number, limit: number, key: Int32Array): number {
  let [low, high, seen, count] = [0x811c9dc5, 0x9e3779b9, 0, 0];
  for (let at = start; at < end && count < limit; ) {
    const letter = LETTERS[bytes[at]];
    const mayBeMarkup = letter === H || letter === R || letter === W || bytes[at] === AT;
    const startsWord = mayBeMarkup && (at === start || LETTERS[bytes[at - 1]] === 0 || bytes[at - 1] >= NOT_ASCII);
    const next = startsWord ? skipMarkup(bytes, at, end) : at;
    if (next === at && letter !== 0) {
      low = Math.imul(low ^ letter, 0x01000193);
      high = Math.imul((high << 13) | (high >>> 19), 0x85ebca6b) + letter;
      seen |= letter;
      count++;
    }
    at = Math.max(next, at + 1);
  }
  key[0] = low;
  key[1] = high;
  return seen;
}

/** Does for other scripts what LETTERS does for ASCII. Symbols, such as emoji, count as letters. */
const folded = (text: string): string =>
  text
    .normalize('NFKC')
    .toUpperCase()
    .toLowerCase()
    .replace(/ς/g, 'σ')
    .replace(/(?![\0-\x7f])[\p{P}\p{Z}\p{C}]|\ufe0f/gu, ' ');

function writeKey(texts: Strings, row: number, limit: number, key: Int32Array): void {
  const [start, end] = [texts.offsets[row], texts.offsets[row + 1]];
  // One letter more, as it may be an accent that belongs to the last.
  let seen = hashLetters(texts.bytes, start, end, limit + 1, key);
  if (seen >= NOT_ASCII) {
    const bytes = Buffer.from(folded(stringAt(texts, row)));
    seen = hashLetters(bytes, 0, bytes.length, limit, key);
  } else if (limit < Infinity) hashLetters(texts.bytes, start, end, limit, key);
  // Where nothing is left, as of a bare URL, what was ignored is the text.
  if (seen === 0) {
    const whole = Buffer.from(Buffer.from(stringAt(texts, row).trim().toLowerCase()).toString('hex'));
    hashLetters(whole, 0, whole.length, Infinity, key);
  }
}

function search(texts: Strings): Int32Array {
  const rows = countOf(texts);
  const keys = new Int32Array(2 * rows);
  const key = new Int32Array(2);
  const setKey = (row: number, limit: number): void => {
    writeKey(texts, row, limit, key);
    keys.set(key, 2 * row);
  };
  for (let row = 0; row < rows; row++) setKey(row, PREFIX);
  const startsAlike = new Uint8Array(rows);
  firstEqualRows(asStrings(keys, 2)).forEach((first, row) => {
    if (first !== row) startsAlike[first] = startsAlike[row] = 1;
  });
  for (let row = 0; row < rows; row++) if (startsAlike[row]) setKey(row, Infinity);
  return firstEqualRows(asStrings(keys, 2));
}

const known = new WeakMap<Strings, Int32Array>();

/** For each row, the first row whose text is the same or a near copy. */
export function firstSimilarRows(texts: Strings): Int32Array {
  const first = known.get(texts) ?? search(texts);
  known.set(texts, first);
  return first;
}
