// Joins predictions that were made elsewhere to the data's rows.

import type { Dataset } from '../../data/dataset.js';
import { valuesOf } from '../../data/given-splits.js';
import { classesIn } from '../../data/labels.js';
import { HELD_OUT, type Partition } from '../../data/partition.js';
import { rowIds } from '../../data/row-ids.js';
import type { Split } from '../../data/split.js';
import { chanceIn, type PredictionRow, type PredictionsFile, readPredictionsFile } from '../../io/predictions-file.js';
import { findPath } from '../../io/read/locate.js';
import type { GivenPredictions } from '../../models/outside.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { pickPredictions } from '../../predict/decisions/predictions.js';
import { InputError } from '../../support/errors.js';
import { fullText, type Messages, safe, say } from '../../support/messages.js';
import { isMissing } from '../../support/missing.js';
import { stringAt } from '../../support/strings.js';
import { counted, formatCount, listed, Occurrences, quoted } from '../../support/wording.js';
import { targetOf } from '../../targets/kinds.js';
import { type ClassFinder, classNamed, isProbability, shareRemainder, wrongAnswers } from '../answers/answers.js';
import { replyReader } from '../answers/replies.js';
import { joinById } from './join-by-id.js';

export interface Joined {
  /** For every row of the data. Those that no fold or test set holds out mean nothing. */
  readonly predictions: Predictions;
  readonly coverage: Covered;
  /** Unless it answered for every row: the rows that it did answer for, with none of its answers replaced. */
  readonly own?: { readonly rows: Int32Array; readonly predictions: Predictions };
}

/** Which of the held-out rows a model has a prediction for. */
export type Covered = 'all' | 'test' | 'some';

export interface JoinSetting {
  readonly dataset: Dataset;
  readonly split: Split;
  readonly folders: readonly string[];
  readonly findClass: ClassFinder;
  readonly messages: Messages;
}

/** What a row was given, before its gaps are filled. */
interface Given extends PredictionRow {
  /** Undefined if the prediction is blank, or no class. */
  readonly labels: readonly number[] | undefined;
  /** For each class; NaN where it is unknown. */
  readonly chances: Float64Array;
}

function probabilityIn(cell: string, place: string): number {
  const chance = chanceIn(cell);
  if (Number.isNaN(chance) || isProbability(chance)) return chance as number;
  throw new InputError(`${place}: ${quoted(cell)} is no probability. Give a number from 0 to 1.`);
}

/** If more of the predictions are no class, they name the classes in some other way. */
const MOST_INVALID = 0.5;
const NUMBERED = /^label_(\d+)$/i;

/** Also finds LABEL_2, as transformers writes it: the class "2" if all such numbers are classes, else the third. */
function withNumbered({ findClass, dataset, messages }: JoinSetting, { scored, rows }: PredictionsFile): ClassFinder {
  const numberIn = (name: unknown): string | undefined =>
    findClass(name) === undefined ? NUMBERED.exec(String(name))?.[1] : undefined;
  const numbers = [...new Set([...scored, ...rows.map(({ prediction }) => prediction)])].flatMap(
    (name) => numberIn(name) ?? [],
  );
  const areNames = numbers.every((number) => findClass(number) !== undefined);
  if (!areNames) {
    messages.warn(
      say`Took LABEL_0, LABEL_1 and so on for ${safe(listed(dataset.classes, 4))}, in that order. If the model numbers them otherwise, write their names.`,
    );
  }
  return (name) => {
    const number = numberIn(name);
    if (number === undefined || areNames) return findClass(number ?? name);
    return Number(number) < dataset.classes.length ? Number(number) : undefined;
  };
}

function readRows(file: PredictionsFile, name: string, setting: JoinSetting): Given[] {
  const { classes, summary } = setting.dataset;
  const { isExclusive } = targetOf(setting.dataset);
  const find = withNumbered(setting, file);
  const columns = file.scored.map((written) => classNamed(written, `${name} has a probability for`, find, classes));
  const read = replyReader(classes, find, isExclusive, summary.labelSeparator ?? null);
  return file.rows.map((row) => {
    const chances = new Float64Array(columns.length > 0 ? classes.length : 0).fill(Number.NaN);
    for (const [at, cell] of row.scores.entries()) chances[columns[at]] = probabilityIn(cell, row.place);
    if (file.source !== 'scores') return { ...row, chances, labels: read(row.prediction) };
    if (chances.every(Number.isNaN)) return { ...row, chances, labels: undefined };
    const whole = chances.slice();
    shareRemainder(whole, isExclusive);
    const labels = isExclusive
      ? [whole.indexOf(Math.max(...whole))]
      : [...whole.keys()].filter((at) => whole[at] > 0.5);
    return { ...row, chances, labels, prediction: JSON.stringify(labels) };
  });
}

async function sourceOf(model: GivenPredictions, ids: readonly string[], setting: JoinSetting) {
  const { dataset, folders, findClass, messages } = setting;
  const { classes, summary, positive } = dataset;
  if (model.column !== undefined) {
    const name = `The column ${quoted(model.column)}`;
    const cells = valuesOf(dataset, model.column);
    const rows = ids.map((id, row) => ({ id, prediction: stringAt(cells, row), scores: [], place: `row ${id}` }));
    return { name, rows: readRows({ scored: [], rows, source: 'predictions' }, name, setting) };
  }
  const name = findPath(model.path ?? '', folders);
  if (name === undefined)
    throw new InputError(
      `Cannot find the predictions ${model.path}. textsweep splits writes the rows to make them for.`,
    );
  const known = {
    id: summary.id,
    label: summary.label,
    positive: classes.length === 2 && positive !== null ? classes[positive] : undefined,
    isClass: (written: string) => findClass(written) !== undefined || NUMBERED.test(written),
  };
  const file = await readPredictionsFile(name, known, messages);
  const isRight = ({ labels }: Given, row: number): boolean =>
    labels?.toSorted((a, b) => a - b).join() === classesIn(dataset, dataset.labels[row]).join();
  const join = (own: PredictionsFile) =>
    joinById(readRows(own, name, setting), { ids, areNumbers: summary.id === null, isRight }, name, messages);
  const rows = join(file);
  const isOwn = (given: Given | undefined, row: number) =>
    given && (NUMBERED.test(given.prediction) || !isRight(given, row));
  if (file.source !== 'labels' || rows.some(isOwn)) return { name, rows };
  if (file.scored.length > 0) {
    messages.note(`The labels in ${name} are the true ones, so its likeliest classes were taken as its predictions.`);
    return { name, rows: join({ ...file, source: 'scores' }) };
  }
  messages.warn(
    say`Every label in ${safe(name)} is the true one. If it has predictions too, name their column prediction.`,
  );
  return { name, rows };
}

/** Null unless every answer has them, since a gap filled with a guess would be scored as the model's own. */
function chancesOf(
  rows: readonly (Given | undefined)[],
  needed: readonly number[],
  name: string,
  { dataset, messages }: JoinSetting,
): Float64Array | null {
  const { count, isExclusive } = targetOf(dataset);
  if (!rows.some((row) => row?.chances.length)) return null;
  const chances = new Float64Array(rows.length * count);
  const unknown = new Occurrences();
  for (const row of needed) {
    // A row with no prediction of its own gets equal probabilities.
    const given = rows[row];
    if (given?.labels === undefined) continue;
    const own = chances.subarray(row * count, (row + 1) * count);
    own.set(given.chances);
    shareRemainder(own, isExclusive);
    const truth = dataset.labels[row];
    const isRuledOut = isExclusive && count > 2 && Number.isNaN(given.chances[truth]) && own[truth] < 1e-9;
    if (isRuledOut || given.chances.every(Number.isNaN)) unknown.add(given.place);
  }
  if (unknown.count === 0) return chances;
  messages.warn(
    say`${safe(name)} lacks a probability for the true class in ${unknown.describe('row')}, so it is scored on its labels alone, with no log loss or AUC.`,
  );
  return null;
}

const heldOutBy = (partitions: readonly Partition[], rows: number): number[] =>
  [...new Array(rows).keys()].filter((row) => partitions.some((partition) => partition[row] === HELD_OUT));

export async function joinGivenPredictions(model: GivenPredictions, setting: JoinSetting): Promise<Joined> {
  const { dataset, split, findClass, messages } = setting;
  const { classes } = dataset;
  const ids = rowIds(dataset);
  const { name, rows } = await sourceOf(model, ids, setting);
  const target = targetOf(dataset);
  const labelsOf = (row: number): readonly number[] | undefined => rows[row]?.labels;
  const isEmpty = (row: number): boolean =>
    !rows[row]?.prediction || (labelsOf(row) === undefined && isMissing(rows[row].prediction));
  // Where a row can have several labels, an empty cell gives none.
  const isBlank = (row: number): boolean => labelsOf(row) === undefined && isEmpty(row);

  const [inFolds, inTest] = [split.folds, split.test ? [split.test] : []].map((own) => heldOutBy(own, ids.length));
  const hasDefault = model.otherwise !== undefined;
  // Where a row can have several labels, a column that is empty on all the folds was not made for them.
  const isTestOnly = inFolds.length > 0 && inTest.length > 0 && inFolds.every(isEmpty);
  const needed = isTestOnly ? inTest : [...inFolds, ...inTest].sort((a, b) => a - b);
  const answered = needed.filter((row) => !isBlank(row));
  const strange = answered.filter((row) => labelsOf(row) === undefined);
  const replies = listed([...new Set(strange.map((row) => rows[row]?.prediction ?? ''))], 5);
  if (answered.length === 0) {
    throw new InputError(`${name} has no prediction for any of the rows to score. textsweep splits writes their ids.`);
  }
  if (!hasDefault && strange.length > MOST_INVALID * answered.length) {
    throw new InputError(
      `${name}: ${formatCount(strange.length)} of its ${counted(answered.length, 'prediction')} are no class (${replies}). The classes are ${listed(classes)}. Rename them, or set otherwise to the class that they stand for.`,
    );
  }
  const otherwise = hasDefault
    ? classNamed(model.otherwise, `otherwise, of ${model.name}, is`, findClass, classes)
    : undefined;
  const missing = needed.filter(isBlank);
  const fate = (without: string) =>
    safe(otherwise === undefined ? without : `They were given ${quoted(classes[otherwise])}.`);
  const ofAll = (own: readonly number[]) =>
    safe(`${formatCount(own.length)} of the ${counted(needed.length, 'row')} to score`);
  if (strange.length > 0)
    messages.warn(
      say`${safe(name)}: the prediction is no class in ${safe(counted(strange.length, 'row'))} (${replies}). ${fate('They count as wrong.')}`,
    );
  if (missing.length > 0) {
    const some = listed(missing.slice(0, 5).map((row) => ids[row]));
    const gap = say`${safe(name)}: the prediction is missing for ${ofAll(missing)}, such as ${some}. ${fate('It is judged on the others, and is not ranked.')}`;
    if (hasDefault) messages.warn(gap);
    else messages.note(fullText(gap));
  }
  const unjudged = rows.filter((row) => row?.prediction).length - answered.length;
  if (missing.length > 0 && unjudged > 0)
    messages.note(
      `${name}: ${counted(unjudged, 'prediction')} cannot be judged, as no fold or test set holds the row out.`,
    );

  const chances = chancesOf(rows, needed, name, setting);
  const wrongFor = wrongAnswers(dataset);
  const filled = (instead: (row: number) => number[]): Predictions =>
    target.fromAnswers(
      ids.map((_, row) => labelsOf(row) ?? instead(row)),
      chances,
    );
  const fair = filled(wrongFor);
  const coverage = missing.length > 0 && !hasDefault ? 'some' : isTestOnly ? 'test' : 'all';
  const own = Int32Array.from(answered);
  return {
    coverage,
    predictions: otherwise === undefined ? fair : filled(() => [otherwise]),
    ...((isTestOnly || missing.length > 0) && { own: { rows: own, predictions: pickPredictions(fair, own) } }),
  };
}
