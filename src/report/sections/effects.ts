import type { Effect } from '../../analysis/run/summary.js';
import { flatOptions, formatOptions, formatValue, shortOption, valueKey } from '../../analysis/run/trial-names.js';
import { direction } from '../../metrics/direction.js';
import { SIGNIFICANCE } from '../../metrics/significance.js';
import type { Difference } from '../../metrics/types.js';
import { groupBy, largestBy } from '../../support/arrays.js';
import { changesChart, type EffectRow } from '../charts/scores.js';
import { type Content, code, type Html, html, listedHtml, paragraph } from '../page/html.js';
import { modelTitle, score } from '../text/format.js';
import { costs, learningCurveFigure } from './costs.js';
import { embeddings } from './embeddings.js';
import { grids } from './grids.js';
import type { RunView } from './view.js';

const MAX_CHANGES = 24;

const isClear = (difference: Difference | null): boolean => difference !== null && difference.pValue < SIGNIFICANCE;

function spread({ values }: Effect): number {
  const means = values.map(({ mean }) => mean);
  return Math.max(...means) - Math.min(...means);
}

function valueName({ option }: Effect, value: unknown): string {
  return option === 'model.type' ? modelTitle(String(value)) : formatValue(value);
}

function subject({ option, model }: Effect): Html {
  if (option === 'model.type') return html`the model`;
  return html`${code(shortOption(option))}${model && ` (${modelTitle(model)})`}`;
}

function comparison(view: RunView, effect: Effect): Html {
  const sign = direction(view.run.metric);
  const [best, worst] = [sign, -sign].map((way) => {
    const name = valueName(effect, largestBy(effect.values, ({ mean }) => way * mean).value);
    return effect.option === 'model.type' ? name : code(name);
  });
  return html`${best} beat ${worst} by ${score(spread(effect))}`;
}

function findings(view: RunView, effects: readonly Effect[]): Html {
  const clear = effects.filter(({ values }) => values.some(({ versusFirst }) => isClear(versusFirst)));
  const unclear = effects.filter((effect) => !clear.includes(effect));
  const [first, second, ...rest] = clear;
  return paragraph(
    first &&
      html`The choice of ${first.option === 'model.type' ? 'model' : subject(first)} moved ${view.metric}${effects.length > 1 && first === effects[0] && ' most'}: ${comparison(view, first)} on average.`,
    second && html`Next came ${subject(second)}, where ${comparison(view, second)}.`,
    rest.length > 0 &&
      html`${rest.length > 1 ? 'Smaller effects' : 'A smaller effect'} came from ${listedHtml(rest.map(subject))}.`,
    unclear.length > 0 && html`Changing ${listedHtml(unclear.map(subject))} made no clear difference.`,
  );
}

/** The winner need not be made of the values that do best on average. */
function exceptions({ best, run }: RunView, effects: readonly Effect[]): Content {
  if (!best?.params.features) return false;
  const options = flatOptions(best.params);
  const odd = effects.filter(({ option, model, values }) => {
    const own = values.find(({ value }) => valueKey(value) === valueKey(options.get(option)));
    const leader = largestBy(values, ({ mean }) => direction(run.metric) * mean);
    return (
      model === null &&
      option !== 'model.type' &&
      own &&
      own !== leader &&
      values.some(({ versusFirst }) => isClear(versusFirst))
    );
  });
  const named = odd.map(({ option }) => code(formatOptions(best.params, [option])));
  return (
    odd.length > 0 &&
    html`<p>Averages can hide a good combination: the winner has ${listedHtml(named)}, which did not do best on average.</p>`
  );
}

function changesOf(effect: Effect): EffectRow[] {
  const [first, ...others] = effect.values;
  const prefix = effect.option === 'model.type' ? '' : `${shortOption(effect.option)}: `;
  return others.map(({ value, mean, versusFirst }) => ({
    name: `${prefix}${valueName(effect, value)}\nvs. ${valueName(effect, first.value)}`,
    difference: versusFirst?.difference ?? mean - first.mean,
    interval: versusFirst?.interval ?? null,
    clear: isClear(versusFirst),
  }));
}

/** The majority baseline is no choice that anyone would make, and it would dwarf the others. */
function amongLearners(effect: Effect): Effect {
  if (effect.option !== 'model.type') return effect;
  return { ...effect, values: effect.values.filter(({ value }, index) => index === 0 || value !== 'majority') };
}

function effectsOfOptions(view: RunView): Content {
  const effects = view.run.effects
    .map(amongLearners)
    .filter(({ values }) => values.length > 1)
    .sort((a, b) => spread(b) - spread(a));
  const changes = effects.filter(({ model }) => model === null).flatMap(changesOf);
  const caption = `Each row compares trials that differ in that choice alone, with a 95% interval. ${direction(view.run.metric) < 0 ? 'Left' : 'Right'} of zero, the one named first is better.`;
  const figure = {
    name: 'effects-of-choices',
    title: 'What each choice changed',
    subtitle: 'mean differences, with 95% intervals',
    caption,
  };
  return (
    effects.length > 0 && [
      findings(view, effects),
      exceptions(view, effects),
      changes.length > 0 &&
        view.figures.add(figure, changesChart(changes.slice(0, MAX_CHANGES), `Change in ${view.metric}`)),
    ]
  );
}

/** Options that never change alone have no effect of their own, but their combinations can still be set side by side. */
function bundles({ run, ranked, varying, scoreOf }: RunView): Content {
  const paths = varying.shared.filter((path) => !run.effects.some(({ option }) => option === path));
  const learners = ranked.filter(({ params }) => params.features !== null);
  const leaders = [...groupBy(learners, ({ params }) => formatOptions(params, paths))];
  if (leaders.length < 2) return false;
  const [best, worst] = [leaders[0], leaders[leaders.length - 1]].map(
    ([options, [trial]]) => html`${score(scoreOf(trial))} with ${code(options)}`,
  );
  const names = listedHtml(paths.map((path) => code(shortOption(path))));
  return html`<p>${names} never changed alone, so ${paths.length > 1 ? 'their effects are' : 'its effect is'} mixed with others. The top score is ${best}, and ${worst}.</p>`;
}

export function whatMattered(view: RunView): Content {
  const parts = [
    effectsOfOptions(view),
    bundles(view),
    embeddings(view),
    grids(view),
    costs(view),
    learningCurveFigure(view),
  ];
  const isHalved = view.run.trials.some(({ status }) => status === 'eliminated');
  const caveat = isHalved && 'Only the trials that survived halving are compared here. The worst settings are missing.';
  return parts.some(Boolean) && [paragraph(caveat), parts];
}
