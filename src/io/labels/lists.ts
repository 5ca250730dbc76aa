// Tells a cell that lists several labels from a label that happens to hold a comma.

import { EMPTY_LIST } from '../read/tables/values.js';
import { labelKey } from './keys.js';

const MARKS = [',', ';', '|', '#'];
/** These are common inside one label, so they count only where the parts are also labels alone. */
const WEAK_MARKS = ['/', '+', '&', ' '];
const BRACKETS = /^(?:\[(.*)\]|\{(.*)\}|c?\((.*)\))$/s;
const QUOTED = /"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'/gs;

/** The calls that NumPy, PyTorch, Python, R and Spark print around a list, and around an item. */
const CALL = /^(?:np\.)?(?:array|tensor|frozenset|set|list|List|ArraySeq|WrappedArray)\((.*?)(?:,\s*dtype=[^()]*)?\)$/s;
const SCALAR = /\b(?:np|numpy)\.\w+\(("[^"]*"|'[^']*'|[^()]*)\)|\bnp\.(True|False)_|(?<=^[[({]|, )u(?=["'])/g;
const PLAIN_VALUES = /^[\s,]*(?:(?:\d+(?:\.\d*)?(?:e[+-]\d+)?|true|false)(?:[\s,]+|$))+$/i;
/** Each label in brackets of its own, as Stack Exchange writes <a><b>. */
const EACH_WRAPPED = /^(?:<[^<>]+>\s*)+$|^(?:\[[^[\]]+\]\s*){2,}$/;
/** A list under one key, as in Label Studio's {"choices": ["a", "b"]}; and an entry of {"a": 1, "b": 0}. */
const SOLE_FIELD = /^\{\s*["']\w+["']\s*:\s*(\[[^{}]*\])\s*\}$/;
const ENTRY = /(["'])([^"']*)\1\s*:\s*([^,\s]*)/g;
const FLAG = /^(?:[01](?:\.0*)?(?:e\+00)?|true|false)$/i;

function jsonList(cell: string): string[] | undefined {
  try {
    const parsed: unknown = JSON.parse(cell);
    const items: unknown[] | undefined = Array.isArray(parsed) ? parsed.flat() : undefined;
    return items?.every((item) => typeof item !== 'object' || item === null)
      ? items.map((item) => String(item ?? ''))
      : undefined;
  } catch {
    return undefined;
  }
}

/** The items of a list as JSON, Python, NumPy, R or PostgreSQL writes it; undefined for other text, such as "(not set)". */
function bracketedItems(written: string): string[] | undefined {
  const json = written.startsWith('[') ? jsonList(written) : undefined;
  if (json) return json;
  const field = SOLE_FIELD.exec(written)?.[1];
  if (field !== undefined) return bracketedItems(field);
  const called = CALL.exec(written)?.[1];
  const cell = (called === undefined ? written : BRACKETS.test(called) ? called : `[${called}]`).replace(
    SCALAR,
    '$1$2',
  );
  const [, square, curly, round] = BRACKETS.exec(cell) ?? [];
  const inside = (square ?? curly ?? round)?.trim();
  if (inside === undefined) return undefined;
  const entries = curly === undefined ? [] : [...inside.matchAll(ENTRY)];
  if (entries.length > 0) {
    const areMarks =
      entries.length > 1 && /^[\s,]*$/.test(inside.replace(ENTRY, '')) && areFlags(entries.map((entry) => entry[3]));
    return areMarks ? entries.flatMap(([, , name, flag]) => (/^[1t]/i.test(flag) ? name : [])) : undefined;
  }
  if (/^[\s,]*$/.test(inside.replace(QUOTED, ''))) {
    return Array.from(inside.matchAll(QUOTED), ([, double, single]) => (double ?? single).replace(/\\(["'\\])/g, '$1'));
  }
  if (square === undefined ? /^[\d\s,]+$/.test(inside) : PLAIN_VALUES.test(inside))
    return inside.split(/[\s,]+/).filter(Boolean);
  if (round !== undefined || !(inside.includes(',') || called)) return undefined;
  return (inside.match(/\s*"[^"]*"|[^,]+/g) ?? []).map((item) => item.trim().replace(/^"(.*)"$/s, '$1'));
}

export const areFlags = (items: readonly string[]): boolean => items.every((item) => FLAG.test(item.trim()));

/** Whether these cells have a 0 or a 1 for every label, as in [0, 1]. Undefined where only a cell's length can tell. */
function holdFlags(cells: readonly string[]): boolean | undefined {
  const lists = cells.map((cell) => bracketedItems(cell) ?? [cell]).filter(({ length }) => length > 0);
  if (lists.some((items) => items.length > 1 && !areFlags(items))) return false;
  return (lists.length > 1 && lists.every(({ length }) => length === 2)) || undefined;
}

/** A mark between brackets, as in "Fees (late, annual)", is part of a label. */
function cutAt(cell: string, separator: string): string[] {
  if (!cell.includes('(') || separator === '(') return cell.split(separator);
  const hidden = cell.replace(/\([\p{L}\d][^()]*\)/gu, (aside) => aside.replaceAll(separator, '\0'));
  return hidden.split(separator).map((part) => part.replaceAll('\0', separator));
}

/**
 * A cell's labels; null where it is blank. With no separator, only a list in brackets has several. A list of the labels
 * 0 and 1 would repeat neither, so unless `hasFlags` says, a longer one is a flag for each label.
 */
export function splitLabels(written: string, separator: string | null, hasFlags?: boolean): string[] | null {
  const cell = written.trim();
  if (cell === '') return written === EMPTY_LIST ? [] : null;
  if (separator === null && EACH_WRAPPED.test(cell)) return cell.slice(1, -1).split(/>\s*<|\]\s*\[/);
  // JSON gives a list of one as its item, so among lists in brackets, "[a]" or "{a}" is such a list from elsewhere.
  const listed = bracketedItems(cell) ?? (separator === null ? /^[[{](\S+)[\]}]$/.exec(cell)?.slice(1) : undefined);
  const items =
    listed ??
    (separator === null
      ? [cell]
      : cutAt(cell.replace(/^\[([^[\]]*)\]$/, '$1'), separator).filter((part) => part.trim() !== ''));
  const isMultiHot = (hasFlags ?? items.length > 2) && areFlags(items);
  return isMultiHot ? items.flatMap((item, at) => (/^\s*[1t]/i.test(item) ? String(at) : [])) : items;
}

export interface ListGuess {
  /** Null for lists in brackets. */
  readonly separator: string | null;
  readonly example: string;
  /** The mark is as common inside one label. */
  readonly isDoubtful: boolean;
  readonly hasFlags?: boolean;
}

/** `doubtful` are the labels that the user has not vouched for. */
export function guessLists(all: readonly string[], doubtful: readonly string[] = all): ListGuess | undefined {
  const bracketed = doubtful.find((label) => /[,\s]|^\[np\./.test(label) && bracketedItems(label));
  if (bracketed !== undefined)
    return { separator: null, example: bracketed, isDoubtful: false, hasFlags: holdFlags(all) };
  const keys = new Set(all.map((label) => labelKey(label)));
  const unvouched = new Set(doubtful);
  const guessWith = (separator: string): (ListGuess & { readonly labels: number })[] => {
    const partsOf = (label: string): string[] =>
      cutAt(label, separator)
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
