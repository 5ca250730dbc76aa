// How much each unit of rows moves a score: the jackknife (Quenouille 1956; Tukey 1958). For ROC AUC it is DeLong's
// method. Intervals, paired tests and the winner's corrected score are all built from these influences.

import { classesIn } from '../data/label-sets.js';
import { marginsByLabel } from '../predict/decisions/label-lists.js';
import { isListed, type Predictions, probabilities } from '../predict/decisions/predictions.js';
import { addToTally, scoreTally, tallyRows } from './confusion.js';
import { needsMargins } from './direction.js';
import { addSetRow, type SetRow, scoreSetTally, setRowReader, tallySets } from './label-sets.js';
import { MAX_LOSS } from './log-loss.js';
import { classScorer } from './margins.js';
import type { Metric, ScoredRows } from './types.js';

export interface Units {
  /** Each row's unit, numbered from 0. */
  readonly of: Int32Array;
  readonly sizes: Int32Array;
}

export interface Influences {
  /** For each unit: the score, less the score without that unit. */
  readonly byUnit: Float64Array;
  /** What one more unit would add to the score, for each way in which it could be wrong or right. */
  ofNewUnit(rows: number): number[];
  /** By how much so few rows flatter the score. */
  readonly bias?: number;
}

export function unitsOf({ labels, units }: ScoredRows): Units {
  if (!units) return { of: labels.map((_, row) => row), sizes: new Int32Array(labels.length).fill(1) };
  const numbers = new Map<number, number>();
  const of = units.map((unit) => numbers.get(unit) ?? numbers.set(unit, numbers.size).size - 1);
  const sizes = new Int32Array(numbers.size);
  for (const unit of of) sizes[unit]++;
  return { of, sizes };
}

function labelInfluences(rows: ScoredRows, units: Units, predicted: Uint16Array, metric: Metric): Influences | null {
  const { labels, classes } = rows;
  const tally = tallyRows(rows, predicted);
  const score = scoreTally(tally, classes)[metric];
  if (score === null) return null;
  /** A cell of the confusion matrix is label x classes + prediction. */
  const changeFrom = (cells: readonly number[], weight: number): number => {
    const add = (sign: number): void => {
      for (const cell of cells)
        addToTally(tally, Math.floor(cell / classes.count), cell % classes.count, sign * weight);
    };
    add(1);
    const changed = scoreTally(tally, classes)[metric] ?? 0;
    add(-1);
    return changed - score;
  };

  const byUnit = new Float64Array(units.sizes.length);
  const byCell = new Map<number, number>();
  const groups = new Map<number, number[]>();
  for (let row = 0; row < labels.length; row++) {
    const unit = units.of[row];
    const cell = labels[row] * classes.count + predicted[row];
    if (units.sizes[unit] > 1) {
      if (!groups.get(unit)?.push(cell)) groups.set(unit, [cell]);
      continue;
    }
    if (!byCell.has(cell)) byCell.set(cell, -changeFrom([cell], -1));
    byUnit[unit] = byCell.get(cell) as number;
  }
  for (const [unit, cells] of groups) byUnit[unit] = -changeFrom(cells, -1);

  const ofNewUnit = (size: number): number[] => {
    const [largest, second] = [...tally.rows.keys()].sort((a, b) => tally.rows[b] - tally.rows[a]);
    const cells = [...tally.rows.keys()].flatMap((label) => {
      if (tally.rows[label] === 0 && label !== classes.positive) return [];
      const rival = label === largest ? second : largest;
      return [label * classes.count + label, label * classes.count + rival, rival * classes.count + label];
    });
    return [...new Set(cells)].map((cell) => changeFrom([cell], size));
  };
  return { byUnit, ofNewUnit };
}

function setInfluences(rows: ScoredRows, units: Units, predictions: Predictions, metric: Metric): Influences | null {
  const tally = tallySets(rows, predictions);
  const score = scoreSetTally(tally, rows.classes, metric);
  if (score === null) return null;
  const changeFrom = (some: readonly SetRow[], weight: number): number => {
    const { f1s } = tally;
    for (const row of some) addSetRow(tally, row, weight);
    const changed = scoreSetTally(tally, rows.classes, metric) ?? 0;
    for (const row of some) addSetRow(tally, row, -weight);
    tally.f1s = f1s;
    return changed - score;
  };
  const rowAt = setRowReader(rows, predictions);
  const members = Array.from(units.sizes, (): SetRow[] => []);
  units.of.forEach((unit, row) => void members[unit].push(rowAt(row)));

  const ofNewUnit = (size: number): number[] => {
    const [largest, second] = [...tally.rows.keys()].sort((a, b) => tally.rows[b] - tally.rows[a]);
    const ways = [...tally.rows.keys()].flatMap((label): SetRow[] => {
      if (tally.rows[label] === 0) return [];
      const rival = label === largest ? second : largest;
      const way = (own: number, given: number): SetRow => ({ truth: [own], given: [given], top: given });
      return [way(label, label), way(label, rival), way(rival, label)];
    });
    // Whole, so that the tally's counts come back exactly.
    return ways.map((way) => changeFrom([way], Math.round(size)));
  };
  return { byUnit: Float64Array.from(members, (own) => -changeFrom(own, -1)), ofNewUnit };
}

function lossInfluences({ labels, classes }: ScoredRows, units: Units, predictions: Predictions): Influences | null {
  const chances = probabilities(predictions, classes.count);
  if (!chances) return null;
  const lossAt = (chance: number): number => Math.min(MAX_LOSS, -Math.log(chance));
  const chanceOf = (row: number, label: number): number => chances[row * classes.count + label];
  const losses = Float64Array.from(labels, (label, row) => lossAt(chanceOf(row, label)));
  const mean = losses.reduce((sum, loss) => sum + loss, 0) / labels.length;
  const byUnit = new Float64Array(units.sizes.length);
  losses.forEach((loss, row) => {
    byUnit[units.of[row]] += (loss - mean) / Math.max(1, labels.length - units.sizes[units.of[row]]);
  });
  const ofNewUnit = (size: number): number[] => {
    // What a prediction as sure as these would cost, were it wrong.
    const ifWrong = predictions.predicted.reduce((sum, given, row) => sum + lossAt(1 - chanceOf(row, given)), 0);
    return [0, ifWrong / labels.length].map((loss) => ((loss - mean) * size) / (labels.length + size));
  };
  return { byUnit, ofNewUnit };
}

/** The rows from the highest score down, those with equal scores together. */
function* tiedRuns(scores: Float32Array): Generator<Int32Array> {
  const order = new Int32Array(scores.length).map((_, row) => row).sort((a, b) => scores[b] - scores[a]);
  for (let start = 0, end = 1; start < order.length; start = end++) {
    while (end < order.length && scores[order[end]] === scores[order[start]]) end++;
    yield order.subarray(start, end);
  }
}

/** One class's area, and each row's part in it, which is centred among the members and among the others. */
function classArea(
  isMember: Uint8Array,
  members: number,
  scores: Float32Array,
  isRoc: boolean,
): { area: number; parts: Float64Array; bias: number } {
  const others = isMember.length - members;
  const parts = new Float64Array(isMember.length);
  const runs: { run: Int32Array; tied: number; found: number; ranked: number }[] = [];
  let [found, ranked, area] = [0, 0, 0];
  for (const run of tiedRuns(scores)) {
    const tied = run.reduce((sum, row) => sum + isMember[row], 0);
    found += tied;
    ranked += run.length;
    const othersAbove = ranked - found - (run.length - tied) / 2;
    const ofMember = isRoc ? 1 - othersAbove / others : found / ranked;
    area += (tied * ofMember) / members;
    for (const row of run) parts[row] = isMember[row] ? ofMember : isRoc ? (found - tied / 2) / members : 0;
    if (!isRoc) runs.push({ run, tied, found, ranked });
  }
  if (isRoc) return { area, parts: parts.map((part) => part - area), bias: 0 };

  // A row also moves the precision at every member from its own place down.
  let [raises, lowers] = [0, 0];
  for (const { run, tied, found, ranked } of runs.reverse()) {
    raises += (tied * (ranked - found)) / ranked ** 2;
    lowers += (tied * found) / ranked ** 2;
    for (const row of run) parts[row] += isMember[row] ? raises - area : (-lowers * others) / members;
  }
  // Each member counts itself in its own precision, which is much where few rows rank above it.
  return { area, parts, bias: raises / members };
}

function areaInfluences(rows: ScoredRows, units: Units, predictions: Predictions, isRoc: boolean): Influences | null {
  const { labels, classes } = rows;
  const columns = isListed(predictions) ? marginsByLabel(predictions, classes.count) : null;
  if (columns === undefined) return null;
  const scoresOf = columns ? (label: number) => columns[label] : classScorer(predictions, classes.count);
  const sizes = (columns ? tallySets(rows, predictions) : tallyRows(rows, predictions.predicted)).rows;
  const scored = (classes.isBinary ? [classes.positive ?? 1] : [...sizes.keys()]).filter(
    (label) => sizes[label] > 0 && sizes[label] < labels.length,
  );
  if (scored.length === 0) return null;
  const byUnit = new Float64Array(units.sizes.length);
  let bias = 0;
  const areas = scored.map((label) => {
    const isMember = Uint8Array.from(labels, (own) =>
      Number(columns ? classesIn(classes, own).includes(label) : own === label),
    );
    const { area, parts, bias: own } = classArea(isMember, sizes[label], scoresOf(label), isRoc);
    bias += own / scored.length;
    const membersIn = new Int32Array(units.sizes.length);
    for (let row = 0; row < labels.length; row++) membersIn[units.of[row]] += isMember[row];
    for (let row = 0; row < labels.length; row++) {
      const unit = units.of[row];
      const membersLeft = sizes[label] - membersIn[unit];
      const left = isMember[row] ? membersLeft : labels.length - units.sizes[unit] - membersLeft;
      byUnit[unit] += parts[row] / Math.max(1, left) / scored.length;
    }
    return area;
  });
  const ofNewUnit = (size: number): number[] =>
    scored.flatMap((label, index) => {
      const side = isRoc ? Math.min(sizes[label], labels.length - sizes[label]) : sizes[label];
      // Wrong is a row that is ranked by chance, and not one that is ranked last.
      return [areas[index] / 2, 1].map((part) => ((part - areas[index]) * size) / (side + size) / scored.length);
    });
  return { byUnit, ofNewUnit, bias };
}

/** Null where the metric does not apply. */
export function influencesOf(
  rows: ScoredRows,
  units: Units,
  predictions: Predictions,
  metric: Metric,
): Influences | null {
  if (isListed(predictions) && !needsMargins(metric)) return setInfluences(rows, units, predictions, metric);
  if (!needsMargins(metric)) return labelInfluences(rows, units, predictions.predicted, metric);
  if (metric === 'logLoss') return lossInfluences(rows, units, predictions);
  return areaInfluences(rows, units, predictions, metric === 'rocAuc');
}
