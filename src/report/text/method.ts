// A run's method in one paragraph. A sentence is given only where the stored run bears it out.

import { basename } from 'node:path';
import * as z from 'zod';
import { bestTrial, rankedTrials } from '../../analysis/run/scores.js';
import type { RunSummary, Trial } from '../../analysis/run/summary.js';
import {
  flatOptions,
  formatOptions,
  formatValue,
  shortOption,
  valueKey,
  varyingOptions,
} from '../../analysis/run/trial-names.js';
import { type SplitOptions, splitOptions } from '../../data/split-options.js';
import { familyOf, isFitted } from '../../experiment/trial.js';
import { resolveFeatures } from '../../features/options.js';
import { resolveModel } from '../../models/registry.js';
import { groupBy } from '../../support/arrays.js';
import type { Conventions } from '../../support/options.js';
import { count, counted, metricName, titleOfTrial } from './format.js';
import { wordsFor } from './kinds.js';
import { featuresInWords, pipelineInWords } from './pipeline.js';

const MAX_VALUES = 6;

type Sentence = string | false | null | undefined;
type Split = Partial<SplitOptions>;

/** A part that is missing, or that a later textsweep wrote, is left unsaid. */
const storedSettings = z.object({
  seed: z.number().optional().catch(undefined),
  conventions: z.enum(['sklearn', 'spark']).catch('sklearn'),
  split: splitOptions.partial().catch({}),
  search: z.object({ budget: z.number().optional() }).catch({}),
});

const named = (column: string | number | undefined): string =>
  typeof column === 'string' ? `the column “${column}”` : `column ${column}`;

function theData({ data, classes, split: sizes }: RunSummary, { test, duplicates, time }: Split): Sentence[] {
  const files = [data.path, ...(typeof test === 'object' && 'path' in test ? [test.path] : [])];
  const { preposition, noun, plural, caveat } = wordsFor(data);
  const targets = `${preposition} ${counted(classes.length, noun, plural)}${caveat}`;
  const unused = data.rows - sizes.trainingRows - sizes.testRows;
  const reasons = [
    duplicates === 'drop' && 'repeating an earlier text',
    time !== undefined && 'having no time',
    typeof test === 'object' && 'run' in test && 'sharing a text or group with the test set',
  ];
  const why = reasons.some(Boolean) ? ` for ${reasons.filter(Boolean).join(' or ')}` : '';
  return [
    `The data (${files.map((path) => basename(path)).join(' and ')}) held ${counted(data.rows, 'usable text')} ${targets}.`,
    data.corrected !== undefined && `We corrected the labels of ${count(data.corrected)} of them.`,
    unused > 0 && `We left out ${count(unused)} of them${why}.`,
  ];
}

function theTestSet({ split: { testRows }, data }: RunSummary, { test, strategy, time }: Split): Sentence {
  if (testRows === 0) return 'There was no separate test set.';
  const start = `The test set was ${counted(testRows, 'text')}`;
  if (typeof test === 'object' && 'run' in test) return `${start}, kept from an earlier run.`;
  if (typeof test === 'object')
    return `${start} ${'path' in test ? 'from the second file' : `marked in ${named(test.column)}`}.`;
  if (strategy === undefined) return `${start}.`;
  if (strategy === 'time') return `${start}, the latest by ${named(time)}.`;
  return `${start} drawn at random${strategy === 'random' ? '' : `, stratified by ${wordsFor(data).noun}`}.`;
}

function theFolds({ split: sizes }: RunSummary, { folds, strategy, repeats = 1, time }: Split): Sentence {
  const texts = `${sizes.testRows > 0 ? 'the other' : 'the'} ${counted(sizes.trainingRows, 'text')}`;
  if (sizes.folds === 0) return `We trained on ${texts}, without cross-validation.`;
  const start = `We cross-validated on ${texts} in`;
  const all = counted(sizes.folds, 'fold');
  if (typeof folds === 'object') return `${start} the ${all} given by ${named(folds.column)}.`;
  if (typeof folds !== 'number' || strategy === undefined) return `${start} ${all}.`;
  if (strategy === 'time')
    return `${start} ${all} ordered by ${named(time)}, each scored by a fit to earlier texts only.`;
  if (strategy === 'interleaved') return `${start} ${all}, assigned in turn by position.`;
  return `${start} ${folds} ${strategy} folds${repeats > 1 ? `, repeated ${repeats} times with new folds` : ''}.`;
}

/** Only a split that is drawn at random keeps rows together. */
function theGroups({ test, folds, strategy, duplicates, group = 'none' }: Split): Sentence {
  const drawn = [
    typeof test === 'number' && strategy !== 'time' && 'the test set',
    typeof folds === 'number' && (strategy === 'stratified' || strategy === 'random') && 'the folds',
  ].filter(Boolean);
  const kept = [
    duplicates === 'group' && 'identical texts',
    duplicates === 'similar' && 'identical and near-identical texts',
    group !== 'none' && `texts that share a value in ${named(group)}`,
  ].filter(Boolean);
  if (drawn.length === 0 || kept.length === 0) return false;
  return `In drawing ${drawn.join(' and ')}, ${kept[0]} were kept together${kept[1] ? `, as were ${kept[1]}` : ''}.`;
}

const inWords = (items: readonly string[], separator = ', '): string =>
  [items.slice(0, -1).join(separator), items.at(-1)]
    .filter(Boolean)
    .join(`${separator === ', ' ? ' ' : separator}and `);

/** Such as `C (0.1, 1, 10)`. A long list of numbers is given by its ends. */
function sweptValues(trials: readonly Trial[], path: string): string {
  const given = trials.map(({ params }) => flatOptions(params).get(path)).filter((value) => value !== undefined);
  const isNumeric = given.every((value) => typeof value === 'number');
  const texts = [...new Set((isNumeric ? given.sort((a, b) => a - b) : given).map(formatValue))];
  const isLong = isNumeric && texts.length > MAX_VALUES;
  return `${shortOption(path)} (${isLong ? `${texts.length} values from ${texts[0]} to ${texts.at(-1)}` : texts.join(', ')})`;
}

function theModels({ trials }: RunSummary): Sentence[] {
  const { shared, byModel } = varyingOptions(trials);
  const swept = (own: readonly Trial[], paths: readonly string[] = []): string =>
    inWords(paths.map((path) => sweptValues(own, path)));
  const features = trials.flatMap(({ params }) =>
    params.features && params.model.type !== 'majority' ? featuresInWords(params.features) : [],
  );
  const models = Array.from(groupBy(trials, titleOfTrial), ([title, own]) => {
    const options = swept(own, varyingOptions(own).byModel.get(familyOf(own[0].params)));
    return title + (options && `, varying ${options}`);
  });
  const separator = [...byModel.values()].flat().length > 0 ? '; ' : ', ';
  return [
    features.length > 0 && `Texts were represented by ${[...new Set(features)].join(', or by ')}.`,
    models.length > 0 && `The ${models.length > 1 ? 'models were' : 'model was'} ${inWords(models, separator)}.`,
    shared.length > 0 && `The search covered ${swept(trials, shared)}.`,
  ];
}

/** With the options that were swept or are not the defaults, so that a reader can build it again. */
function theWinner(run: RunSummary, conventions: Conventions): Sentence {
  const best = bestTrial(run);
  if (!best) return false;
  const { params } = best;
  const { model, rest } = pipelineInWords(best);
  const { shared, byModel } = varyingOptions(run.trials);
  const paths = new Set([...(byModel.get(familyOf(params)) ?? []), ...shared]);
  if (isFitted(params)) {
    const usual = flatOptions({
      features: resolveFeatures({ weighting: params.features.weighting }, conventions),
      resampling: 'none',
      model: resolveModel({ type: params.model.type }, conventions),
    });
    for (const [path, value] of flatOptions(params)) if (valueKey(value) !== valueKey(usual.get(path))) paths.add(path);
  }
  const options = formatOptions(params, [...paths]);
  return `The chosen configuration was ${model}${rest}${options && ` (${options})`}.`;
}

function theSearch(run: RunSummary, budget: number | undefined): Sentence[] {
  const having = (status: Trial['status']): number => run.trials.filter((trial) => trial.status === status).length;
  const lost = [
    having('eliminated') > 0 && `successive halving dropped ${count(having('eliminated'))} early`,
    having('failed') > 0 && `${count(having('failed'))} failed`,
    having('interrupted') > 0 && `${count(having('interrupted'))} did not finish`,
  ].filter(Boolean);
  const search = budget === undefined ? '' : `, using random search with a budget of ${count(budget)}`;
  const ranked = rankedTrials(run.trials).filter(({ testOnly }) => !testOnly).length;
  const metric = metricName(run.metric, run);
  const basis = run.rankedBy === 'cv' ? `mean ${metric} over the folds` : `${metric} on the test set`;
  return [
    run.trials.length > 0 &&
      `We tried ${counted(run.trials.length, 'configuration')}${search}${lost.length > 0 ? `; ${lost.join(', and ')}` : ''}.`,
    ranked === 1 && `The measure was ${basis}.`,
    ranked > 1 &&
      `The winner was the one with the best ${basis}${run.rankedBy === 'test' ? ', so its test score is optimistic' : ''}.`,
    ranked > 1 &&
      run.correctedScore &&
      'Its expected score was corrected for that choice by resampling the held-out predictions.',
    run.status !== 'completed' && 'The run did not complete.',
  ];
}

function theFits(run: RunSummary): Sentence[] {
  const ranked = rankedTrials(run.trials);
  const isGiven = ({ params }: Trial): boolean => params.model.type === 'predictions';
  const own = ranked.filter((trial) => run.finalists.includes(trial.id) && !isGiven(trial));
  const isRefitted = run.rankedBy === 'cv' && own.length > 0 && own.every(({ test }) => test);
  const subject = own.length > 1 ? 'The best configuration of each model' : 'The chosen configuration';
  return [
    isRefitted &&
      `${subject}${ranked.some(isGiven) ? ' that we trained' : ''} was then refitted on all training texts and scored on the test set, which had no part in the choice.`,
    ranked.some(isGiven) && 'Some predictions were made elsewhere, and were scored as given.',
  ];
}

function theTests(run: RunSummary): Sentence[] {
  const rivals = rankedTrials(run.trials).filter(({ id }) => id !== run.best);
  const paired =
    run.rankedBy === 'cv'
      ? 'Nadeau and Bengio’s corrected t-test over the folds'
      : 'a paired jackknife on the test set';
  const tests = [
    rivals.some(({ versusBest }) => versusBest) && paired,
    rivals.some(({ mcNemar }) => mcNemar !== null) && 'McNemar’s exact test on the test errors',
  ].filter(Boolean);
  return [
    bestTrial(run)?.testInterval && 'Intervals for test scores are 95% jackknife intervals.',
    tests.length > 0 && `Differences from the winner were tested with ${tests.join(', and with ')}.`,
  ];
}

/** Plain text. It names files and columns, and quotes no cell of the data. */
export function methodParagraph(run: RunSummary, experiment: unknown = {}): string {
  const { seed, conventions, split, search } = storedSettings.parse(experiment);
  const sentences = [
    ...theData(run, split),
    theTestSet(run, split),
    theFolds(run, split),
    theGroups(split),
    ...theModels(run),
    ...theSearch(run, search.budget),
    theWinner(run, conventions),
    ...theFits(run),
    ...theTests(run),
    `We used textsweep ${run.provenance.versions.textsweep}${seed === undefined ? '' : ` with seed ${seed}`}.`,
  ];
  return sentences.filter(Boolean).join(' ');
}
