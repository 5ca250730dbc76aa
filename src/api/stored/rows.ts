// A finalist's held-out rows, with their texts.

import type { TrialPredictions } from '../../analysis/run/predictions.js';
import type { RunSummary } from '../../analysis/run/summary.js';
import { classesIn } from '../../data/labels.js';
import { rowIds } from '../../data/row-ids.js';
import { marksAbsence } from '../../predict/decisions/absent-classes.js';
import { givenTo } from '../../predict/decisions/label-lists.js';
import { readPredictions, readSliceRows } from '../../store/predictions.js';
import { InputError } from '../../support/errors.js';
import { stringAt } from '../../support/strings.js';
import { type ReopenOptions, reopenRun } from './reopen.js';

/** Classes are numbers into the run's `classes`: one each, unless a row can have several. */
export interface JudgedRow {
  /** Its place in the data, from 0. */
  readonly row: number;
  readonly truth: readonly number[];
  readonly predicted: readonly number[];
  /** How strongly the model's margins speak for a class. Null where they tell nothing. */
  marginOf(label: number): number | null;
}

export interface RowTexts {
  readonly ids: readonly string[];
  textAt(row: number): string;
}

/** A slice is the places of its slicing and its group, as in `0.2`. The winner's rows may then be the folds' too. */
export function judgedRows(
  run: RunSummary,
  trial: string,
  slice = '',
): { source: TrialPredictions['source']; isExclusive: boolean; rows: JudgedRow[] } {
  const sliced = slice === '' ? undefined : readSliceRows(run.dir);
  const [by, group] = slice.split('.').map(Number);
  const members = sliced?.places[by]?.[group]?.map((place) => sliced.rows[place]);
  if (slice !== '' && !members) throw new InputError(`Run ${run.id} has no slice "${slice}". Choose one on its page.`);
  const stored =
    sliced?.trial === trial ? sliced : [run.best, ...run.finalists].includes(trial) && readPredictions(run.dir, trial);
  if (!stored) throw new InputError(`Run ${run.id} keeps no predictions of trial "${trial}". Choose a finalist.`);
  const { labels, predictions, source } = stored;
  const { margins, lists, isBare } = predictions;
  const width = margins.length / labels.length;
  const marginOf = (at: number, label: number): number | null => {
    const place = lists ? lists.labels.indexOf(label, lists.starts[at]) : at * width + label;
    if (isBare || width === 0 || (lists && !(place >= 0 && place < lists.starts[at + 1]))) return null;
    const margin = !lists && width === 1 ? (label - 0.5) * margins[at] : margins[place];
    return marksAbsence(margin) ? null : margin;
  };
  const rows = Array.from(stored.rows, (row, at) => ({
    row,
    truth: classesIn(stored, labels[at]),
    predicted: predictions.lists ? [...givenTo(predictions.lists, at)] : [predictions.predicted[at]],
    marginOf: (label: number) => marginOf(at, label),
  }));
  const kept = members && new Set(members);
  return { source, isExclusive: !lists, rows: kept ? rows.filter(({ row }) => kept.has(row)) : rows };
}

export const sameLabels = (a: readonly number[], b: readonly number[]): boolean =>
  a.length === b.length && a.every((label) => b.includes(label));

/** Reads the run's data again. Throws InputError if it has gone or changed. */
export async function rowTexts(run: RunSummary, options: ReopenOptions): Promise<RowTexts> {
  const { dataset } = await reopenRun(run, options);
  const { texts } = dataset;
  return { ids: rowIds(dataset), textAt: (row) => stringAt(texts, row) };
}
