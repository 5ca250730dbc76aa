import type { CompletedTrial } from '../../analysis/run/summary.js';
import { flatOptions, formatValue, shortOption, valueKey } from '../../analysis/run/trial-names.js';
import { familyOf } from '../../experiment/trial.js';
import { direction } from '../../metrics/direction.js';
import { groupBy } from '../../support/arrays.js';
import { heatChart, optionChart } from '../charts/grids.js';
import { beside } from '../page/figures.js';
import { type Content, code, type Html, html, listedHtml } from '../page/html.js';
import { capitalised, modelTitle, score } from '../text/format.js';
import type { RunView } from './view.js';

const MAX_SIDE = 8;
/** A random search leaves most cells of a heat map empty. */
const MIN_FILLED = 0.6;
/** Scores that are all close get colours that are all close. */
const MIN_SPAN = 0.03;

/** One swept option of a model: its values in order, each with its best trial. */
interface Axis {
  readonly name: string;
  readonly valueOf: (trial: CompletedTrial) => unknown;
  readonly leaders: readonly CompletedTrial[];
  readonly spread: number;
}

/** `trials` come best first. */
function bestOfEach(trials: readonly CompletedTrial[], key: (trial: CompletedTrial) => string): CompletedTrial[] {
  return Array.from(groupBy(trials, key).values(), ([best]) => best);
}

function axisOf(view: RunView, trials: readonly CompletedTrial[], path: string): Axis {
  const read = (trial: CompletedTrial): unknown => flatOptions(trial.params).get(path);
  const leaders = bestOfEach(trials, (trial) => valueKey(read(trial)));
  const spread = Math.abs(Number(view.scoreOf(leaders[0])) - Number(view.scoreOf(leaders[leaders.length - 1])));
  leaders.sort((a, b) => Number(read(a)) - Number(read(b)) || (valueKey(read(a)) < valueKey(read(b)) ? -1 : 1));
  return { name: shortOption(path), valueOf: read, leaders, spread };
}

const setting = ({ name, valueOf: read }: Axis, trial: CompletedTrial): Html =>
  code(`${name}=${formatValue(read(trial))}`);

const basisOf = ({ run }: RunView): string => (run.rankedBy === 'cv' ? 'cross-validated' : 'test rows');

function curve(view: RunView, axis: Axis, best: CompletedTrial): Html {
  const type = familyOf(best.params);
  const points = axis.leaders.map((trial) => ({
    value: axis.valueOf(trial),
    name: formatValue(axis.valueOf(trial)),
    score: Number(view.scoreOf(trial)),
    std: trial.cv?.[view.run.metric]?.std ?? 0,
  }));
  const isFlat = axis.spread < 0.0005;
  const caption = isFlat
    ? 'The values all score alike.'
    : html`Best at ${setting(axis, best)}; the worst value costs ${score(axis.spread)}.`;
  return view.figures.add(
    {
      name: `grid-${type}-${axis.name}`,
      title: `${capitalised(modelTitle(type))}: ${axis.name}`,
      fullTitle: `${capitalised(modelTitle(type))}: best ${view.metric} by ${axis.name}`,
      subtitle: basisOf(view),
      caption,
      width: 'half',
    },
    optionChart(points, { x: axis.name, y: capitalised(view.metric) }),
  );
}

function heatMap(view: RunView, leaders: readonly CompletedTrial[], [y, x]: readonly Axis[]): Html {
  const [best] = leaders;
  const type = familyOf(best.params);
  const scores = leaders.map((trial) => direction(view.run.metric) * Number(view.scoreOf(trial)));
  const span = scores[0] - scores[scores.length - 1];
  const place = ({ valueOf: read, leaders: steps }: Axis, trial: CompletedTrial): [string, number] => [
    formatValue(read(trial)),
    steps.findIndex((step) => valueKey(read(step)) === valueKey(read(trial))),
  ];
  const cells = leaders.map((trial, index) => {
    const text = score(view.scoreOf(trial));
    // Squared, so that the good cells differ in colour even when one cell is very bad.
    const heat = 0.9 * (1 - (scores[0] - scores[index]) / Math.max(span, MIN_SPAN)) ** 2;
    return { x: place(x, trial), y: place(y, trial), heat, text, detail: `${text} (${view.optionsOf(trial)})` };
  });
  const caption = html`Best at ${listedHtml([setting(y, best), setting(x, best)])}; the worst cell costs ${score(span)}.`;
  return view.figures.add(
    {
      name: `grid-${type}`,
      title: `${capitalised(modelTitle(type))}: ${y.name} and ${x.name}`,
      fullTitle: `${capitalised(modelTitle(type))}: best ${view.metric} by ${y.name} and ${x.name}`,
      subtitle: basisOf(view),
      caption,
      width: 'half',
    },
    heatChart(cells, { x: x.name, y: y.name, value: capitalised(view.metric) }),
  );
}

/** A heat map of the two options that matter most, where they form a grid, and a curve for each of the others. */
function gridOf(view: RunView, type: string, paths: readonly string[]): Html[] {
  const trials = view.ranked.filter((trial) => familyOf(trial.params) === type && view.scoreOf(trial) !== null);
  if (trials.length < 2) return [];
  const axes = paths
    .map((path) => axisOf(view, trials, path))
    .filter(({ leaders }) => leaders.length > 1)
    .sort((a, b) => b.spread - a.spread);
  const pair = axes.slice(0, 2).sort((a, b) => b.leaders.length - a.leaders.length);
  const cells = bestOfEach(trials, (trial) => valueKey(pair.map((axis) => axis.valueOf(trial))));
  const isGrid =
    pair.length === 2 &&
    pair[0].leaders.length <= 2 * MAX_SIDE &&
    pair[1].leaders.length <= MAX_SIDE &&
    cells.length >= MIN_FILLED * pair[0].leaders.length * pair[1].leaders.length;
  const curves = axes.slice(isGrid ? 2 : 0).map((axis) => curve(view, axis, trials[0]));
  return isGrid ? [heatMap(view, cells, pair), ...curves] : curves;
}

export function grids(view: RunView): Content {
  const figures = [...view.varying.byModel].flatMap(([type, paths]) => gridOf(view, type, paths));
  const lines =
    view.run.rankedBy === 'cv' &&
    ' A vertical line, where drawn, spans one standard deviation of the folds, either way.';
  return (
    figures.length > 0 &&
    html`<h3>Each model’s own options</h3>
    <p>Each point or cell is the best ${view.metric} reached with that setting.${lines}</p>${beside(figures)}`
  );
}
