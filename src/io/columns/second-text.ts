// Says when a second column of writing is left out, and when two are a pair.

import { total } from '../../support/arrays.js';
import type { Messages } from '../../support/messages.js';
import { listed, quoted } from '../../support/wording.js';
import { nameWords } from '../read/tables/column-names.js';
import type { Table } from '../read/tables/table.js';
import { isAboutTheText } from './guess.js';

const PAIRS = [
  /^hypothesis premise$/,
  /^claim evidence$/,
  /^(context|document|passage) (query|question)$/,
  /^(query|question) sentence$/,
  /^anchor (negative|positive|target)$/,
  /^paraphrase /,
  / paraphrase$/,
];
const WORDS = /\p{L}+/gu;

/** As sentence1 and sentence2, text_a and text_b, text and text_pair, or premise and hypothesis. */
function arePair(names: readonly string[]): boolean {
  const words = names.map((name) => nameWords(name.replace(/#?(\d+)/g, ' $1 ').trim()).filter(Boolean));
  const [one, other] = words.map((own) =>
    own.filter((word) => !/^([12ab]|first|second|left|right|pair)$/.test(word)).join(),
  );
  const ends = words
    .map((own) => own.at(-1))
    .sort()
    .join(' ');
  return (one === other && one !== 'column' && one !== 'q') || PAIRS.some((pair) => pair.test(ends));
}

/** The mean length of a column's cells if they are sentences, and 0 for names, dates, lists and codes. */
function writingIn({ preview }: Table, column: number): number {
  const cells = preview.map((row) => row[column]?.trim().slice(0, 1000) ?? '').filter(Boolean);
  const isSentence = (cell: string): boolean =>
    !/^[[{]/.test(cell) && (/\s\p{Ll}+\s+\p{Ll}/u.test(cell) || /\p{Lo}{3}.*\p{Lo}{3}/u.test(cell));
  const isWriting = new Set(cells).size > preview.length / 10 + 4 && cells.filter(isSentence).length > cells.length / 2;
  return isWriting ? total(cells.map(({ length }) => length)) / preview.length : 0;
}

/** Whether most words of one column are in the other, as in a text and its cleaned copy. */
function isCopy({ preview }: Table, copy: number, column: number): boolean {
  const found = preview.flatMap((row) => {
    const [own, text] = [copy, column].map((place) => row[place].slice(0, 1000).toLowerCase());
    return (own.match(WORDS) ?? []).slice(0, 20).map((word) => text.includes(word));
  });
  return found.filter(Boolean).length > 0.8 * found.length;
}

export function reportSecondText(
  table: Table,
  text: readonly number[],
  free: readonly number[],
  isGuessed: boolean,
  messages: Messages,
): void {
  const name = (column: number): string => table.columns[column];
  const others = free.filter((column) => writingIn(table, column) > 0);
  const [first, ...rest] = text;
  const worded = free.filter((column) => table.preview.some((row) => /\S \S|\p{Lo}{4}/u.test(row[column])));
  const partner = [...rest, ...worded].find((column) => arePair([name(first), name(column)]));
  if (partner !== undefined) {
    const pair = `${quoted(name(first))} and ${quoted(name(partner))} seem to be a pair of texts`;
    messages.warn(
      `${pair}, ${text.includes(partner) ? 'which were joined' : `and ${quoted(name(partner))} was left out`}. ` +
        'A model of joined texts cannot learn how they relate, as whether one follows from the other. ' +
        'If the label is about that, score a model of pairs as an outside model.',
    );
  } else if (isGuessed && others.length > 0) {
    const isRival = (column: number): boolean =>
      !isAboutTheText(name(column)) &&
      writingIn(table, column) > 0.7 * writingIn(table, first) &&
      !isCopy(table, column, first);
    (others.some(isRival) ? messages.warn : messages.note)(
      `Left out the writing in ${listed(others.map(name), 4)}. To join it to ${quoted(name(first))}, list both in data.text.`,
    );
  }
}
