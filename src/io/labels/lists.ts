// Tells a cell that lists several labels from a label that happens to hold a comma.

import { EMPTY_LIST } from '../read/tables/values.js';
import { labelKey } from './keys.js';

const MARKS = [',', ';', '|', '#'];
/** These are common inside one label, so they count only where the parts are also labels alone. */
const WEAK_MARKS = ['/', '+', '&', ' '];
const BRACKETS = /^(?:\[(.*)\]|\{(.*)\}|c?\((.*)\))$/s;
const QUOTED = /"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'/gs;

function jsonList(cell: string): string[] | undefined {
  try {
    const items: unknown = JSON.parse(cell);
    return Array.isArray(items) && items.every((item) => typeof item !== 'object' || item === null)
      ? items.map((item) => String(item ?? ''))
      : undefined;
  } catch {
    return undefined;
  }
}

/** The items of a list as JSON, Python, NumPy, R or PostgreSQL writes it; undefined for other text, such as "(not set)". */
function bracketedItems(cell: string): string[] | undefined {
  const [, square, curly, round] = BRACKETS.exec(cell) ?? [];
  const inside = (square ?? curly ?? round)?.trim();
  if (inside === undefined) return undefined;
  const json = square === undefined ? undefined : jsonList(cell);
  if (json || inside === '') return json ?? [];
  if (/^[\s,]*$/.test(inside.replace(QUOTED, ''))) {
    return Array.from(inside.matchAll(QUOTED), ([, double, single]) => (double ?? single).replace(/\\(["'\\])/g, '$1'));
  }
  if (/^[\d\s,]+$/.test(inside)) return inside.split(/[\s,]+/).filter(Boolean);
  if (round !== undefined || !inside.includes(',')) return undefined;
  return (inside.match(/\s*"[^"]*"|[^,]+/g) ?? []).map((item) => item.trim().replace(/^"(.*)"$/s, '$1'));
}

/** A 0 or a 1 for every label, as in [0, 1, 0]. A list of the labels 0 and 1 would repeat neither. */
const isMultiHot = (items: readonly string[]): boolean =>
  items.length > 2 && items.every((item) => /^[01](\.0*)?$/.test(item));

/** A cell's labels; null where it is blank. With no separator, only a list in brackets has several. */
export function splitLabels(written: string, separator: string | null): string[] | null {
  const cell = written.trim();
  if (cell === '') return written === EMPTY_LIST ? [] : null;
  // JSON gives a list of one as its item, so among lists in brackets, "[a]" or "{a}" is such a list from elsewhere.
  const items = bracketedItems(cell) ?? (separator === null ? /^[[{](\S+)[\]}]$/.exec(cell)?.slice(1) : undefined);
  if (items) return isMultiHot(items) ? items.flatMap((item, at) => (Number(item) === 1 ? String(at) : [])) : items;
  return separator === null ? [cell] : cell.split(separator).filter((part) => part.trim() !== '');
}

export interface ListGuess {
  /** Null for lists in brackets. */
  readonly separator: string | null;
  readonly example: string;
  /** The mark is as common inside one label. */
  readonly isDoubtful: boolean;
}

/** `doubtful` are the labels that the user has not vouched for. */
export function guessLists(all: readonly string[], doubtful: readonly string[] = all): ListGuess | undefined {
  const bracketed = doubtful.find((label) => /[,\s]/.test(label) && bracketedItems(label));
  if (bracketed !== undefined) return { separator: null, example: bracketed, isDoubtful: false };
  const keys = new Set(all.map((label) => labelKey(label)));
  const unvouched = new Set(doubtful);
  const guessWith = (separator: string): (ListGuess & { readonly labels: number })[] => {
    const partsOf = (label: string): string[] =>
      label
        .split(separator)
        .map((part) => labelKey(part))
        .filter(Boolean);
    const isJoined = (label: string): boolean =>
      partsOf(label).length > 1 && !/^\d+,5$|^[[(][\d., ]+[\])]$/.test(label);
    const joined = [...new Set(all.filter((label) => label.includes(separator) && isJoined(label)))];
    const ofLabels = joined.filter((label) => partsOf(label).every((part) => keys.has(part)));
    const isMostlyLists = joined.length >= 5 && new Set(joined.flatMap(partsOf)).size < joined.length;
    const isDoubtful = WEAK_MARKS.includes(separator);
    const isMostlyOfLabels = ofLabels.length >= 2 && ofLabels.length >= 0.8 * joined.length;
    const lists = isDoubtful ? (isMostlyOfLabels ? ofLabels : []) : isMostlyLists ? joined : ofLabels;
    const example = lists.find((label) => unvouched.has(label));
    return example === undefined
      ? []
      : [{ separator, example, isDoubtful, labels: new Set(all.flatMap(partsOf)).size }];
  };
  // Cut at a mark inside labels, the lists fall into more different pieces than at the one between them.
  const [sure] = MARKS.flatMap(guessWith).sort((one, other) => one.labels - other.labels);
  return sure ?? WEAK_MARKS.flatMap(guessWith)[0];
}

/** For cells that the user calls lists, though too few look like one to tell. */
export const likeliestMark = (all: readonly string[]): string | null =>
  MARKS.find((mark) => all.some((label) => label.includes(mark))) ?? null;
