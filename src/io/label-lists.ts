// Tells a cell that lists several labels from a label that happens to hold a comma.

import { labelKey } from './label-keys.js';

const MARKS = [',', ';', '|', '#'];
/** These are common inside one label, so they count only where the parts are also labels alone. */
const WEAK_MARKS = ['/', '+', '&', ' '];
const INTERVAL = /^\([\d.]+, ?[\d.]+\]$|^\[[\d.]+, ?[\d.]+\)$/;

export const isBracketed = (label: string): boolean => /^[[({].*[\])}]$/s.test(label) && !INTERVAL.test(label);

export interface ListGuess {
  /** Null for lists in brackets. */
  readonly separator: string | null;
  readonly example: string;
}

/** `doubtful` are the labels that the user has not vouched for. */
export function guessLists(all: readonly string[], doubtful: readonly string[]): ListGuess | undefined {
  const bracketed = doubtful.find((label) => isBracketed(label) && /[,\s]/.test(label));
  if (bracketed !== undefined) return { separator: null, example: bracketed };
  const keys = new Set(all.map((label) => labelKey(label)));
  for (const separator of [...MARKS, ...WEAK_MARKS]) {
    const partsOf = (label: string): string[] =>
      label
        .split(separator)
        .map((part) => labelKey(part))
        .filter(Boolean);
    const isJoined = (label: string): boolean => partsOf(label).length > 1 && !/^\d+,5$/.test(label);
    const joined = [...new Set(all.filter(isJoined))];
    const ofLabels = joined.filter((label) => partsOf(label).every((part) => keys.has(part)));
    const isMostlyLists = joined.length >= 5 && new Set(joined.flatMap(partsOf)).size < joined.length;
    const lists = MARKS.includes(separator)
      ? isMostlyLists
        ? joined
        : ofLabels
      : ofLabels.length >= 2 && ofLabels.length >= 0.8 * joined.length
        ? ofLabels
        : [];
    const example = lists.find((label) => doubtful.includes(label));
    if (example !== undefined) return { separator, example };
  }
  return undefined;
}
