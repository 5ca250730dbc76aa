// Ways to pick a row's class other than by its largest margin.

import { fillLogOdds } from './log-odds.js';
import { probabilities } from './predictions.js';

export type Rule =
  /** The class of least expected loss (Elkan 2001). `losses` is by true class, then by predicted class. */
  | { readonly kind: 'leastLoss'; readonly losses: readonly (readonly number[])[] }
  /** The class is the number of ascending cuts that the row's expected place on the scale passes. */
  | { readonly kind: 'cuts'; readonly scale: readonly number[]; readonly cuts: readonly number[] }
  /** `label` where its log-odds reach `least`, and elsewhere the likeliest other class. */
  | { readonly kind: 'atLeast'; readonly label: number; readonly least: number };

/** For each row, the mean of `values` under the classes' probabilities. One list for each list of values. */
export function expectations(margins: Float32Array, lists: readonly (readonly number[])[]): Float64Array[] {
  const count = lists[0].length;
  const chances = probabilities({ margins, probabilistic: true }, count) as Float64Array;
  return lists.map((values) =>
    new Float64Array(chances.length / count).map((_, row) =>
      values.reduce((sum, value, label) => sum + chances[row * count + label] * value, 0),
    ),
  );
}

/** One class against the rest, row by row. */
export function logOddsFor(label: number, margins: Float32Array, count: number): Float32Array {
  if (count === 2) return margins.map((margin) => (label === 1 ? margin : -margin));
  const all = margins.slice();
  fillLogOdds(margins, count, all);
  return all.filter((_, at) => at % count === label);
}

/** Of equals, the first. */
function bestClass(count: number, meritOf: (label: number) => number): number {
  let best = 0;
  for (let label = 1; label < count; label++) if (meritOf(label) > meritOf(best)) best = label;
  return best;
}

export function applyRule(rule: Rule, margins: Float32Array, count: number): Uint16Array {
  if (rule.kind === 'cuts') {
    const [places] = expectations(margins, [rule.scale]);
    return Uint16Array.from(places, (place) => rule.cuts.filter((cut) => place > cut).length);
  }
  if (rule.kind === 'leastLoss') {
    const losses = expectations(
      margins,
      rule.losses.map((_, given) => rule.losses.map((own) => own[given])),
    );
    return Uint16Array.from(losses[0], (_, row) => bestClass(count, (given) => -losses[given][row]));
  }
  const other = (row: number): number =>
    count === 2
      ? 1 - rule.label
      : bestClass(count, (label) => (label === rule.label ? -Infinity : margins[row * count + label]));
  const logOdds = logOddsFor(rule.label, margins, count);
  const predicted = new Uint16Array(logOdds.length);
  for (let row = 0; row < logOdds.length; row++) predicted[row] = logOdds[row] >= rule.least ? rule.label : other(row);
  return predicted;
}
