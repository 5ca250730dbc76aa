// Predictions that give a row a list of labels. With hundreds of labels nearly every margin is far below 0, so a row lists only some.

import { marksAbsence } from './absent-classes.js';

/** Row r lists `labels` from `starts[r]` to `starts[r + 1]`. The first `given[r]` are its predictions, surest first. */
export interface LabelLists {
  readonly starts: Int32Array;
  readonly labels: Uint16Array;
  readonly given: Uint16Array;
}

/** What such predictions hold, beside their kind. */
export interface Listed {
  /** Each row's highest label, whether it is given or not. */
  readonly predicted: Uint16Array;
  /** One for each of `lists.labels`. */
  readonly margins: Float32Array;
  readonly lists: LabelLists;
}

export interface ListedRow {
  readonly top: number;
  readonly labels: ArrayLike<number>;
  readonly margins: ArrayLike<number>;
  readonly given: number;
}

/** With no more labels than this, a run keeps every margin. */
export const MAX_LABELS_IN_FULL = 50;
/** With more, it keeps this many of a row's highest, and those of its given and its true labels. */
export const HIGHEST_KEPT = 20;

export const marginsKept = (labelCount: number): number =>
  labelCount <= MAX_LABELS_IN_FULL ? labelCount : HIGHEST_KEPT;

export const givenTo = ({ starts, labels, given }: LabelLists, row: number): Uint16Array =>
  labels.subarray(starts[row], starts[row] + given[row]);

export function listedRow({ predicted, margins, lists }: Listed, row: number): ListedRow {
  const [start, end] = [lists.starts[row], lists.starts[row + 1]];
  const labels = lists.labels.subarray(start, end);
  return { top: predicted[row], labels, margins: margins.subarray(start, end), given: lists.given[row] };
}

export function listRows(count: number, rowAt: (row: number) => ListedRow): Listed {
  const rows = Array.from({ length: count }, (_, row) => rowAt(row));
  const starts = new Int32Array(count + 1);
  for (let row = 0; row < count; row++) starts[row + 1] = starts[row] + rows[row].labels.length;
  const [labels, margins] = [new Uint16Array(starts[count]), new Float32Array(starts[count])];
  for (let row = 0; row < count; row++) {
    labels.set(rows[row].labels, starts[row]);
    margins.set(rows[row].margins, starts[row]);
  }
  const given = Uint16Array.from(rows, (row) => row.given);
  return { predicted: Uint16Array.from(rows, ({ top }) => top), margins, lists: { starts, labels, given } };
}

/** Each label's margins; undefined unless every one is listed. */
export function marginsByLabel({ predicted, margins, lists }: Listed, labelCount: number): Float32Array[] | undefined {
  if (margins.length !== predicted.length * labelCount) return undefined;
  const columns = Array.from({ length: labelCount }, () => new Float32Array(predicted.length));
  for (let at = 0; at < margins.length; at++) columns[lists.labels[at]][Math.floor(at / labelCount)] = margins[at];
  return columns;
}

/** Each row's `count` highest labels, end to end; of equal ones, the first. */
export function highestLabels(columns: readonly Float32Array[], count: number): Uint16Array {
  const rows = columns[0].length;
  const labels = new Uint16Array(rows * count);
  const best = new Float32Array(rows * count).fill(Number.NEGATIVE_INFINITY);
  const floors = new Float32Array(rows).fill(Number.NEGATIVE_INFINITY);
  for (let label = 0; label < columns.length; label++) {
    const column = columns[label];
    for (let row = 0; row < rows; row++) {
      if (!(column[row] > floors[row])) continue;
      const [first, last] = [row * count, (row + 1) * count - 1];
      let place = last;
      for (; place > first && best[place - 1] < column[row]; place--) {
        best[place] = best[place - 1];
        labels[place] = labels[place - 1];
      }
      best[place] = column[row];
      labels[place] = label;
      floors[row] = best[last];
    }
  }
  return labels;
}

export interface LabelRule {
  /** A label is given where its margin and its offset add up to more than 0. */
  readonly offsets: readonly number[] | null;
  /** The highest label is given too. */
  readonly atLeastOne: boolean;
  /** In place of the rest: so many of the highest are given. */
  readonly topK: number | null;
}

/** `columns` has each label's margins. A row lists its given labels, its `kept` highest, and `alsoKept(row)`. */
export function chooseLabels(
  columns: readonly Float32Array[],
  { offsets, atLeastOne, topK }: LabelRule,
  kept: number,
  alsoKept: (row: number) => readonly number[] = () => [],
): Listed {
  const rows = columns[0].length;
  const isComplete = kept >= columns.length;
  const count = Math.min(columns.length, Math.max(1, topK ?? 0, isComplete ? 0 : kept));
  const highest = highestLabels(columns, count);
  const passing = Array.from({ length: rows }, (): number[] => []);
  for (let label = 0; label < columns.length && topK === null; label++) {
    const [column, cut] = [columns[label], -(offsets?.[label] ?? 0)];
    for (let row = 0; row < rows; row++) if (column[row] > cut) passing[row].push(label);
  }
  const everyLabel = [...columns.keys()];
  const listedIn = new Int32Array(columns.length).fill(-1);
  return listRows(rows, (row) => {
    const labels: number[] = [];
    const list = (label: number): void => {
      if (listedIn[label] !== row) labels.push(label);
      listedIn[label] = row;
    };
    const best = highest.subarray(row * count, (row + 1) * count);
    for (let place = 0; place < Math.min(count, topK ?? Number(atLeastOne)); place++) {
      const margin = columns[best[place]][row];
      if (margin > 0 || !marksAbsence(margin)) list(best[place]);
    }
    passing[row].sort((a, b) => columns[b][row] - columns[a][row]).forEach(list);
    const given = labels.length;
    if (kept > 0) for (const others of isComplete ? [everyLabel] : [best, alsoKept(row)]) others.forEach(list);
    return { top: best[0], labels, margins: labels.map((label) => columns[label][row]), given };
  });
}
