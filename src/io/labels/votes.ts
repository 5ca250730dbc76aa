// Several annotators' labels for one row, and the one that they agree on.

import { frequencies, groupBy, total } from '../../support/arrays.js';
import { isMissing } from '../../support/missing.js';
import { labelKey } from './keys.js';
import { areFlags, splitLabels } from './lists.js';

const MIN_ROWS = 10;
const MAX_UNEVEN_VOTES = 10;
const MARKS = [null, ',', ';', '|'];

/** The label with most votes; none for a tie, or for no votes. */
export function plurality(counts: readonly (readonly [label: string, votes: number])[]): string[] {
  const [first, second] = counts.toSorted((one, other) => other[1] - one[1]);
  return first && first[1] > (second?.[1] ?? 0) ? [first[0]] : [];
}

/** From each annotator's labels. Where some gave several, a label needs over half of the annotators. */
export function majorityOfLists(lists: readonly (readonly string[])[]): string[] {
  const given = lists.flat().filter((label) => label.trim() !== '' && !isMissing(label.trim()));
  const counts = Array.from(groupBy(given, labelKey).values(), (own) => [own[0], own.length] as const);
  if (lists.every(({ length }) => length <= 1)) return plurality(counts);
  return counts.filter(([, votes]) => votes > lists.length / 2).map(([label]) => label);
}

/** Whether nearly all rows of numbers add up alike, as the votes of a fixed panel or their shares do. Flags are neither. */
export function areCounts(all: readonly (readonly number[])[]): boolean {
  const usual = all.map(total).sort((one, other) => one - other)[all.length >> 1];
  const rows = all.filter((row) => Math.abs(total(row) - usual) <= 0.021 * Math.min(usual, 50));
  const varies = (place: number): boolean => rows.some((row) => row[place] !== rows[0][place]);
  return (
    rows.length >= MIN_ROWS &&
    rows[0].length > 1 &&
    rows.length >= 0.9 * all.length &&
    rows.every((row) => row.length === rows[0].length && row.every((count) => count >= 0)) &&
    rows[0].every((_, place) => varies(place)) &&
    rows.some((row) => row.some((count) => count !== 0 && count !== 1))
  );
}

const listsOf = (cells: readonly string[], mark: string | null): string[][] =>
  cells.map((cell) => splitLabels(cell, mark, false) ?? []).filter(({ length }) => length > 0);

/** What stands between the votes in these cells; null for lists in brackets. */
export function voteMark(cells: readonly string[]): string | null {
  // 0,5 is a number, and "so so" one label.
  if (cells.every((cell) => /^(-?\d+(,\d+)?)?$/.test(cell.trim()))) return null;
  const mark = MARKS.find((own) => listsOf(cells, own).some(({ length }) => length > 1));
  const spaced = mark === undefined ? listsOf(cells, ' ') : [];
  return mark ?? (shareRepeating(spaced) > 0 && spaced.every(({ length }) => length === spaced[0].length) ? ' ' : null);
}

export const holdCounts = (cells: readonly string[]): boolean =>
  areCounts(listsOf(cells, voteMark(cells)).map((list) => list.map(Number)));

/** Of the lists with several items. A list of labels names none twice, and annotators often agree. */
export function shareRepeating(lists: readonly (readonly string[])[]): number {
  const several = lists.filter(({ length }) => length > 1);
  const repeating = several.filter((list) => frequencies(list.map((label) => label.trim())).size < list.length);
  return repeating.length < 3 ? 0 : repeating.length / several.length;
}

/** Whether these cells list votes; or repeat their labels in some other way, as a tag for each word does. */
export function repeatsIn(cells: readonly string[], name: string): 'votes' | 'other' | undefined {
  const lists = listsOf(cells, voteMark(cells));
  if (holdCounts(cells)) return 'votes';
  if (shareRepeating(lists) < 0.3) return undefined;
  const isEven = lists.every(({ length }) => length === lists[0].length);
  if (isEven && lists.every(areFlags) && !/vot|annotat|rater|rating|judg|respons|worker/i.test(name)) return undefined;
  return isEven || lists.every(({ length }) => length <= MAX_UNEVEN_VOTES) ? 'votes' : 'other';
}
