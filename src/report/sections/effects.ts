import type { Effect } from '../../analysis/run/summary.js';
import { flatOptions, formatOptions, formatValue, shortOption, valueKey } from '../../analysis/run/trial-names.js';
import { direction } from '../../metrics/direction.js';
import { SIGNIFICANCE } from '../../metrics/significance.js';
import type { Difference } from '../../metrics/types.js';
import { groupBy, largestBy } from '../../support/arrays.js';
import { changesChart, type EffectRow } from '../charts/scores.js';
import { type Content, code, type Html, html, listedHtml, paragraph } from '../page/html.js';
import { modelTitle, score } from '../text/format.js';
import { pipelineInWords } from '../text/pipeline.js';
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
  if (option === 'model.type') return html`the built-in model`;
  return html`${code(shortOption(option))}${model && ` (${modelTitle(model)})`}`;
}

/** A row of the chart: one value of an option against its first. */
interface Change extends EffectRow {
  readonly effect: Effect;
  readonly value: unknown;
}

function comparison({ run }: RunView, { effect, value, difference }: Change): Html {
  const names = [value, effect.values[0].value].map((own) =>
    effect.option === 'model.type' ? valueName(effect, own) : code(valueName(effect, own)),
  );
  const [better, worse] = direction(run.metric) * difference >= 0 ? names : names.reverse();
  return html`${better} scored ${score(Math.abs(difference))} better than ${worse}`;
}

/** Every figure here is a row of the chart, so that the two cannot disagree. `changes` come largest first. */
function findings(view: RunView, changes: readonly Change[]): Html {
  const largest = (among: readonly Change[]): Change[] =>
    Array.from(groupBy(among, ({ effect }) => effect).values(), ([change]) => change);
  const [first, second, ...rest] = largest(changes.filter(({ clear }) => clear));
  const others = largest(changes).filter(({ effect }) => !changes.some((own) => own.effect === effect && own.clear));
  const [unclear, untested] = [others.filter(({ interval }) => interval), others.filter(({ interval }) => !interval)];
  const subjects = (some: readonly Change[]): Html => listedHtml(some.map(({ effect }) => subject(effect)));
  // Values are tested against the first only, so two of the others may still differ.
  const fromFirst = ({ effect }: Change): Html =>
    html`${subject(effect)}${effect.values.length > 2 && ` from ${valueName(effect, effect.values[0].value)}`}`;
  return paragraph(
    first &&
      html`The ${second ? 'largest ' : ''}clear change in ${view.metric} came from ${subject(first.effect)}: ${comparison(view, first)} on average.`,
    second && html`Next came ${subject(second.effect)}, where ${comparison(view, second)}.`,
    rest.length > 0 && html`${rest.length > 1 ? 'Smaller effects' : 'A smaller effect'} came from ${subjects(rest)}.`,
    unclear.length > 0 && html`Changing ${listedHtml(unclear.map(fromFirst))} made no clear difference.`,
    untested.length > 0 &&
      html`Changes to ${subjects(untested)} were not tested, as a test needs scores from several folds.
      The largest came from ${subject(untested[0].effect)}: ${comparison(view, untested[0])}.`,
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

function changesOf(effect: Effect): Change[] {
  const [first, ...others] = effect.values;
  const prefix = effect.option === 'model.type' ? '' : `${shortOption(effect.option)}: `;
  const scope = effect.model ? ` (${modelTitle(effect.model)})` : '';
  return others.map(({ value, mean, versusFirst }) => ({
    effect,
    value,
    name: `${prefix}${valueName(effect, value)}\nvs. ${valueName(effect, first.value)}${scope}`,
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
  if (effects.length === 0) return false;
  const all = effects.flatMap(changesOf);
  const bySize = all.toSorted((a, b) => Math.abs(b.difference) - Math.abs(a.difference));
  const kept = bySize.toSorted((a, b) => Number(b.clear) - Number(a.clear)).slice(0, MAX_CHANGES);
  const isTested = kept.some(({ interval }) => interval);
  const caption = [
    `Each row compares trials that differ in that choice alone${isTested ? ', with a 95% interval' : ''}.`,
    ` ${direction(view.run.metric) < 0 ? 'Left' : 'Right'} of zero, the one named first is better.`,
    kept.length < all.length &&
      ` Of ${all.length} changes, these are the ${kept.length} largest, clear ones before others.`,
  ];
  const subtitle = `mean differences, ${isTested ? 'with 95% intervals' : 'not tested'}`;
  return [
    findings(view, bySize),
    exceptions(view, effects),
    view.figures.add(
      { name: 'effects-of-choices', paper: 'effects-of-choices', title: 'What each choice changed', subtitle, caption },
      changesChart(
        all.filter((change) => kept.includes(change)),
        `Change in ${view.metric}`,
      ),
    ),
  ];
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
  const { best } = view;
  const outsider =
    best &&
    best.kind !== 'fitted' &&
    html`The winner, ${pipelineInWords(best).model}, is not a single built-in model, so it is not compared with the other models here. The <a href="#leaderboard">leaderboard</a> does that.`;
  return parts.some(Boolean) && [paragraph(caveat, parts[0] && outsider), parts];
}
