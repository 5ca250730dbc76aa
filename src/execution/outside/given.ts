// Joins predictions that were made elsewhere to the data's rows. A subset of the rows is never scored.

import type { Dataset } from '../../data/dataset.js';
import { valuesOf } from '../../data/given-splits.js';
import { HELD_OUT, type Partition } from '../../data/partition.js';
import { repeatedId, rowIds, TEST_PREFIX } from '../../data/row-ids.js';
import type { Split } from '../../data/split.js';
import { splitLabels } from '../../io/labels/lists.js';
import { type PredictionRow, type PredictionsFile, readPredictionsFile } from '../../io/predictions-file.js';
import { findPath } from '../../io/read/locate.js';
import type { GivenPredictions } from '../../models/outside.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { InputError } from '../../support/errors.js';
import { type Messages, safe, say } from '../../support/messages.js';
import { isMissing } from '../../support/missing.js';
import { stringAt } from '../../support/strings.js';
import { counted, listed, quoted } from '../../support/wording.js';
import { targetOf } from '../../targets/kinds.js';
import { type ClassFinder, isProbability } from './answers.js';

export interface Joined {
  /** For every row of the data. Those that no fold or test set holds out mean nothing. */
  readonly predictions: Predictions;
  readonly isTestOnly: boolean;
}

export interface JoinSetting {
  readonly dataset: Dataset;
  readonly split: Split;
  readonly folders: readonly string[];
  readonly findClass: ClassFinder;
  readonly messages: Messages;
}

/** The file's row for each row of the data. */
function joinById(
  { rows }: PredictionsFile,
  ids: readonly string[],
  name: string,
  { warn }: Messages,
): (PredictionRow | undefined)[] {
  const twice = repeatedId(ids);
  if (twice !== undefined) {
    throw new InputError(
      `${name} cannot be joined: the data has the id ${quoted(twice)} twice. Name a column of unique ids in data.id, or none for row numbers.`,
    );
  }
  const rowOf = new Map(ids.map((id, row) => [id, row]));
  // A file made from a test file alone has that file's own ids.
  const prefixed = ids.filter((id) => id.startsWith(TEST_PREFIX)).length;
  const prefix = rows.length <= prefixed && rows.every(({ id }) => rowOf.has(TEST_PREFIX + id)) ? TEST_PREFIX : '';
  const joined = new Array<PredictionRow | undefined>(ids.length).fill(undefined);
  const [unknown, repeated, conflicting]: string[][] = [[], [], []];
  for (const given of rows) {
    // A spreadsheet's guard against formulas may have come along.
    const row = rowOf.get(prefix + given.id) ?? rowOf.get(prefix + given.id.replace(/^'/, ''));
    if (row === undefined) unknown.push(given.id);
    else if (!joined[row]) joined[row] = given;
    else (joined[row].prediction === given.prediction ? repeated : conflicting).push(given.id);
  }
  if (conflicting.length > 0) {
    throw new InputError(
      `${name} repeats ${counted(conflicting.length, 'id')} with another prediction: ${listed(conflicting, 5)}. Keep one row for each id.`,
    );
  }
  if (repeated.length > 0)
    warn(
      say`${safe(name)} repeats ${safe(counted(repeated.length, 'id'))}, and the first row of each was used: ${listed(repeated, 5)}.`,
    );
  if (unknown.length > 0)
    warn(
      say`${safe(name)} has ${safe(counted(unknown.length, 'unknown id'))}, which the data lacks: ${listed(unknown, 5)}.`,
    );
  return joined;
}

async function sourceOf(model: GivenPredictions, ids: readonly string[], { dataset, folders, messages }: JoinSetting) {
  if (model.column !== undefined) {
    const cells = valuesOf(dataset, model.column);
    const rows = ids.map((id, row) => ({ id, prediction: stringAt(cells, row), scores: [], place: `row ${id}` }));
    return { name: `The column ${quoted(model.column)}`, scored: [], rows };
  }
  const name = findPath(model.path ?? '', folders);
  if (name === undefined)
    throw new InputError(
      `Cannot find the predictions ${model.path}. textsweep splits writes the rows to make them for.`,
    );
  const file = await readPredictionsFile(name, dataset.summary.id, messages);
  return { name, scored: file.scored, rows: joinById(file, ids, name, messages) };
}

const heldOutBy = (partitions: readonly Partition[], rows: number): number[] =>
  [...new Array(rows).keys()].filter((row) => partitions.some((partition) => partition[row] === HELD_OUT));

export async function joinGivenPredictions(model: GivenPredictions, setting: JoinSetting): Promise<Joined> {
  const { dataset, split, findClass, messages } = setting;
  const { classes } = dataset;
  const ids = rowIds(dataset);
  const { name, scored, rows } = await sourceOf(model, ids, setting);
  const classOf = (written: string | number | boolean, what: string): number => {
    const label = findClass(written);
    if (label !== undefined) return label;
    throw new InputError(`${what} ${quoted(written)}, which is no class. The classes are ${listed(classes)}.`);
  };
  const target = targetOf(dataset);
  const namesIn = (row: number): string[] => {
    const written = rows[row]?.prediction ?? '';
    return target.isExclusive ? [written] : (splitLabels(written, dataset.summary.labelSeparator ?? null) ?? []);
  };
  const find = (written: string): number | undefined => findClass(written) ?? findClass(written.replace(/^'/, ''));
  const labelsOf = (row: number): number[] | undefined => {
    const labels = namesIn(row).map(find);
    return rows[row] && labels.every((label) => label !== undefined) ? labels : undefined;
  };
  const isEmpty = (row: number): boolean =>
    !rows[row]?.prediction || (labelsOf(row) === undefined && isMissing(rows[row].prediction));
  // Where a row can have several labels, an empty cell gives none.
  const isBlank = (row: number): boolean => labelsOf(row) === undefined && isEmpty(row);

  const [inFolds, inTest] = [split.folds, split.test ? [split.test] : []].map((own) => heldOutBy(own, ids.length));
  const isTestOnly = inFolds.length > 0 && inTest.length > 0 && inFolds.every(isEmpty);
  const needed = isTestOnly ? inTest : [...inFolds, ...inTest];
  const missing = needed.filter(isBlank);
  const strange = needed.filter((row) => !isBlank(row) && labelsOf(row) === undefined);
  const faults = [
    missing.length > 0 &&
      `is missing for ${counted(missing.length, 'row')} (ids ${listed(
        missing.map((row) => ids[row]),
        5,
      )})`,
    strange.length > 0 &&
      `is an unknown label in ${counted(strange.length, 'row')} (${listed([...new Set(strange.flatMap(namesIn).filter((name) => find(name) === undefined))], 5)})`,
  ].filter(Boolean);
  const fault = `${name}: of the ${counted(needed.length, 'row')} to score, the prediction ${faults.join(', and ')}.`;
  if (faults.length > 0 && (model.otherwise === undefined || missing.length === needed.length)) {
    throw new InputError(
      `${fault} Give one of the classes for every row, or for just the test rows; or set otherwise to the class that such rows get.`,
    );
  }
  const otherwise = model.otherwise === undefined ? 0 : classOf(model.otherwise, `otherwise, of ${model.name}, is`);
  if (faults.length > 0) messages.warn(`${fault} They were given ${quoted(classes[otherwise])}.`);

  const columns = scored.map((written) => classOf(written, `${name} has a probability for`));
  const given = ids.map((): number[] => (target.isExclusive ? [0] : []));
  const chances = scored.length > 0 ? new Float64Array(ids.length * classes.length) : null;
  for (const row of needed) {
    given[row] = labelsOf(row) ?? [otherwise];
    // A row with no prediction of its own gets equal probabilities.
    for (const [index, cell] of labelsOf(row) === undefined ? [] : (rows[row]?.scores.entries() ?? [])) {
      if (!isProbability(Number(cell)))
        throw new InputError(`${rows[row]?.place}: ${quoted(cell)} is no probability. Give a number from 0 to 1.`);
      if (chances) chances[row * classes.length + columns[index]] = Number(cell);
    }
  }
  // With two classes, one's probability tells the other's.
  for (const row of target.isExclusive && classes.length === 2 && columns.length === 1 ? needed : []) {
    if (chances && labelsOf(row) !== undefined)
      chances[2 * row + 1 - columns[0]] = Math.max(0, 1 - chances[2 * row + columns[0]]);
  }
  return { predictions: target.fromAnswers(given, chances), isTestOnly };
}
