// A reading must prove itself: these are the signs, in the labels that came out, of a wrong one.

import type { FileOptions } from '../../data/options.js';
import { listed, quoted } from '../../support/wording.js';
import { labelKey } from './keys.js';
import { guessLists, splitLabels } from './lists.js';

/** Another way to read the data. */
export interface Rereading {
  /** What was seen, as a sentence. */
  readonly sign: string;
  readonly options: Partial<FileOptions>;
  /** The option that keeps the first reading, as the end of a sentence. */
  readonly otherwise: string;
  readonly isDoubtful?: boolean;
}

const RARE_MARKS = ['\n', '\t', '，', '、', '；', '~', '^', '•', '·'];
/** These join the words of one label more often than they join labels. */
const INNER_MARKS = [' ', '_', '-', ':', ' and ', '/', '+', '&'];
const MIN_ROWS_TOGETHER = 4;

const piecesOf = (label: string, mark: string): string[] =>
  label
    .split(mark)
    .map((piece) => labelKey(piece))
    .filter(Boolean);

/** A class that is made of others, or of a few pieces that recur in any place, as the levels of a hierarchy do not. */
function combination(classes: readonly string[], mark: string): string | undefined {
  const lists = classes.map((label) => piecesOf(label, mark));
  const alone = new Set(lists.filter(({ length }) => length === 1).flat());
  const joined = lists.filter(({ length }) => length > 1);
  const [firsts, later] = [new Set(joined.map(([first]) => first)), new Set(joined.flatMap((list) => list.slice(1)))];
  const pieces = new Set(joined.flat());
  const ofClasses = joined.filter((list) => list.every((piece) => alone.has(piece)));
  const moving = [...firsts].filter((piece) => later.has(piece));
  const isCombined =
    (ofClasses.length >= 2 && ofClasses.length >= 0.8 * joined.length) ||
    (joined.length >= 5 && pieces.size < joined.length && moving.length >= pieces.size / 2);
  return isCombined && [...pieces].some((piece) => /\p{L}/u.test(piece))
    ? classes[lists.indexOf(joined[0])]
    : undefined;
}

/** What stands between two classes in a third, with that third. */
function marksBetween(classes: readonly string[]): [mark: string, joined: string][] {
  const known = new Set(classes);
  return classes.flatMap((label) =>
    [...label.matchAll(/[^\p{L}\p{M}\p{N}]+/gu)]
      .filter(({ 0: mark, index }) => known.has(label.slice(0, index)) && known.has(label.slice(index + mark.length)))
      .map(([mark]): [string, string] => [mark, label]),
  );
}

/** For cells that were each read as one class. */
export function otherLists(classes: readonly string[]): Rereading | undefined {
  const rereading = (example: string, options: Rereading['options']): Rereading => ({
    sign: `Cells such as ${quoted(example)} seem to list several labels.`,
    options,
    otherwise: 'if each is one label, set data.multiLabel to false',
  });
  const wrapped = classes.find((label) => (splitLabels(label, null)?.length ?? 0) > 1);
  if (wrapped !== undefined) return rereading(wrapped, { multiLabel: true });
  if (classes.length > 1 && classes.every((label) => /^[01]( [01]){2,}$/.test(label)))
    return rereading(classes[0], { labelSeparator: ' ' });
  // As in |a| and |a|b|, or [a] and [a b].
  const fenced = guessLists(classes.map((label) => label.replace(/^[,;|#[]+|[,;|#\]]+$/g, '')).filter(Boolean));
  if (fenced?.separator && (!fenced.isDoubtful || classes.every((label) => label.startsWith('['))))
    return rereading(fenced.example, { labelSeparator: fenced.separator });
  const marks = marksBetween(classes);
  // A comma may also be inside a label, as in "Bills, fees, Login" beside "Bills, fees" and "Login".
  const withCommas = marks.filter(([mark]) => mark.trim() === ',');
  if (withCommas.length > 1) return rereading(withCommas[0][1], { labelSeparator: ',' });
  for (const mark of new Set([
    ...RARE_MARKS,
    ...marks.map(([own]) => own).filter((own) => !/^[ _\-:/+&.>]*$/.test(own)),
  ])) {
    const example = combination(classes, mark);
    if (example !== undefined) return rereading(example, { labelSeparator: mark });
  }
  return undefined;
}

export function combinationWarning(classes: readonly string[]): string | undefined {
  const mark = [...INNER_MARKS, ...new Set(marksBetween(classes).map(([own]) => own))].find(
    (own) => combination(classes, own) !== undefined,
  );
  return (
    mark &&
    `Classes such as ${quoted(combination(classes, mark) ?? '')} are combinations of a few pieces. If each piece is a label, ` +
      `set data.labelSeparator to ${quoted(mark)}; if not, set data.multiLabel to false.`
  );
}

/** Pieces that only ever occur side by side are one label, which has the separator in it. Only the `free` ones may be joined. */
export function piecesTogether(
  cells: readonly string[],
  separator: string,
  free: readonly string[],
  rows: (piece: string) => number,
): Rereading | undefined {
  const [next, previous] = [new Map<string, string | null>(), new Map<string, string | null>()];
  for (const pieces of cells.map((cell) => splitLabels(cell, separator) ?? [])) {
    for (const [at, piece] of pieces.entries()) {
      for (const [neighbours, neighbour] of [
        [next, pieces[at + 1]],
        [previous, pieces[at - 1]],
      ] as const) {
        const own = neighbour?.trim() ?? null;
        neighbours.set(piece.trim(), neighbours.has(piece.trim()) && neighbours.get(piece.trim()) !== own ? null : own);
      }
    }
  }
  const isFree = new Set(free);
  const after = (piece: string): string | undefined => {
    const other = next.get(piece);
    return other &&
      other !== piece &&
      isFree.has(piece) &&
      isFree.has(other) &&
      previous.get(other) === piece &&
      rows(piece) >= MIN_ROWS_TOGETHER
      ? other
      : undefined;
  };
  const chain = (piece: string | undefined): string[] => (piece === undefined ? [] : [piece, ...chain(after(piece))]);
  const chains = [...next.keys()]
    .filter((piece) => after(piece) && after(previous.get(piece) ?? '') !== piece)
    .map(chain);
  if (chains.length === 0) return undefined;
  const whole = (pieces: readonly string[]): string =>
    pieces.join(cells.some((cell) => cell.includes(`${pieces[0]}${separator} `)) ? `${separator} ` : separator);
  return {
    sign: `The pieces of ${listed(chains.map(whole), 3)} only occur together, and so seem to be one label.`,
    options: { labels: Object.fromEntries(chains.flatMap((pieces) => pieces.map((piece) => [piece, whole(pieces)]))) },
    otherwise: `if each piece is a label, set data.labelSeparator to ${quoted(separator)}`,
  };
}

/** Why these labels cannot be the data's own, and what to do, as the end of a sentence about their column. */
export function faultIn(labels: readonly string[], cells: readonly string[], wereCut: boolean): string | undefined {
  const tuple = cells.find((cell) => /^[[(]+(\d+, ?\d+, ?["']\D|["'][^"']+["'], ?0\.\d)/.test(cell));
  if (tuple !== undefined)
    return `holds spans or scores beside its labels, as in ${quoted(tuple)}. Make a column of the labels alone.`;
  const count = (label: string, marks: RegExp): number => label.match(marks)?.length ?? 0;
  const tilt = (label: string): number => (/\p{L}/u.test(label) ? count(label, /[[({]/g) - count(label, /[\])}]/g) : 0);
  const object = labels.find((label) => /\{\s*u?["'][^"']*["']\s*:/.test(label));
  if (object !== undefined)
    return `holds objects, as in ${quoted(object)}. Name the field that is the label with a path in data.label, such as labels.name.`;
  const isHalfQuoted = (form: RegExp): boolean => labels.some((label) => form.test(label));
  const isTorn =
    wereCut &&
    ((labels.some((label) => tilt(label) > 0) && labels.some((label) => tilt(label) < 0)) ||
      (isHalfQuoted(/^["'][^"']+$/) && isHalfQuoted(/^[^"']+["']$/)));
  const torn = labels.find((label) =>
    isTorn ? tilt(label) !== 0 || count(label, /["']/g) === 1 : /^[[({]u?["']/.test(label) && tilt(label) > 0,
  );
  if (torn !== undefined) {
    return (
      `gives labels with unbalanced brackets or quotes, such as ${quoted(torn)}. If its lists are whole, name what stands between their labels ` +
      'in data.labelSeparator; if each cell is one label, set data.multiLabel to false.'
    );
  }
  return undefined;
}

/** The same for numbers that are no classes. */
export function measuresIn(labels: readonly string[], name: string): string | undefined {
  const numbers = labels.map((label) => Number(label.replace(',', '.').replace(/\s*%$/, 'e-2')));
  const fractions = labels.filter((_, at) => !Number.isInteger(numbers[at] * 2));
  const areShares = numbers.every((number) => number >= 0 && number <= 1) && labels.length > 3;
  const isScale = fractions.length > 9 && /score|rating|similar|mean|average/i.test(name);
  const areMeans =
    numbers.every(Number.isFinite) && (isScale || fractions.some((label) => /[.,]\d*(333|667)\d*$/.test(label)));
  if (fractions.length < 2 || !(areShares || areMeans)) return undefined;
  const cut = labels[0].endsWith('%')
    ? 50
    : areShares
      ? 0.5
      : Math.round((Math.min(...numbers) + Math.max(...numbers)) / 2);
  return `holds shares or measurements, such as ${listed(fractions, 2)}, and not classes. Cut them into classes, as with --set "data.cuts=[${cut}]"; or, if they are classes, name the column with --label.`;
}
