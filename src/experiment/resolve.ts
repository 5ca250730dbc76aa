import * as z from 'zod';
import { SPLIT_DEFAULTS, type SplitOptions } from '../data/split-options.js';
import { featureOptions, resamplingOptions } from '../features/options.js';
import { METRICS } from '../metrics/table.js';
import { isOutsideType, OUTSIDE_TYPES } from '../models/outside.js';
import { MODEL_TYPES, type ModelType, optionsOf } from '../models/registry.js';
import { InputError } from '../support/errors.js';
import { isMapping, type Mapping } from '../support/mapping.js';
import { type CheckContext, check } from './check.js';
import { describeGiven, proseList } from './describe.js';
import type { ExperimentDocument } from './document.js';
import type { Experiment, Search } from './experiment.js';
import { type Issue, issuesError, type Locate, type Path } from './option-path.js';
import { sweepOutside } from './outside-entries.js';
import { reportOptions } from './report-options.js';
import {
  DEFAULT_CURVE,
  DEFAULT_HALVING_FACTOR,
  DEFAULT_METRIC,
  DEFAULT_SEED,
  type ExperimentSettings,
  settings,
} from './schema.js';
import type { Space } from './space.js';
import { modelKnownAs, suggestionFor } from './suggestions.js';
import { type SweptOption, sweep, sweepOptions } from './swept-options.js';

export interface Entry {
  readonly path: Path;
  readonly space: Space;
}

/** An experiment that has passed its checks, with the values that each of its entries sweeps. */
export interface ResolvedExperiment {
  readonly experiment: Experiment;
  /** Without the defaults. */
  readonly givenSplit: Partial<SplitOptions>;
  readonly features: readonly Entry[];
  readonly resampling: Space;
  readonly models: readonly Entry[];
  readonly locate: Locate;
  /** About how its file was read. */
  readonly warnings?: readonly string[];
}

export const ENSEMBLE_NEEDS_FOLDS = 'needs 3 folds or more, to choose its members away from the rows that score it';

const anything = z.unknown().optional();
const topLevel = settings.extend({ features: anything, resampling: anything, models: anything });
const modelType = z.enum([...MODEL_TYPES, ...OUTSIDE_TYPES]);
const NOTHING: SweptOption = { written: {}, space: { kind: 'either', choices: [] } };

function sweepEntries(
  written: unknown,
  path: Path,
  sweepEntry: (entry: unknown, path: Path) => SweptOption,
): (Entry & SweptOption)[] {
  if (!Array.isArray(written)) return [{ path, ...sweepEntry(written, path) }];
  return written.map((entry, index) => ({ path: [...path, index], ...sweepEntry(entry, [...path, index]) }));
}

function sweepFeatures(entry: unknown, path: Path, checking: CheckContext): SweptOption {
  const options = entry ?? {};
  if (isMapping(options)) return sweepOptions(featureOptions.partial(), options, path, checking);
  checking.issues.push({ path, message: `must be a mapping such as { ngrams: 1-2 }, not ${describeGiven(entry)}` });
  return NOTHING;
}

function sweepModel(entry: unknown, path: Path, checking: CheckContext): SweptOption {
  const written: Mapping = isMapping(entry) ? entry : typeof entry === 'function' ? { fit: entry } : { type: entry };
  const options = typeof written.fit === 'function' ? { type: 'module', ...written } : written;
  if (isOutsideType(options.type)) return sweepOutside(options, path, checking);
  const before = checking.issues.length;
  const typePath = isMapping(entry) ? [...path, 'type'] : path;
  const meant = typeof options.type === 'string' && modelKnownAs(options.type);
  if (meant) {
    checking.issues.push({ path: typePath, message: `"${options.type}" is not a choice here. Did you mean ${meant}?` });
  } else if (options.type === undefined) {
    const message = `needs type, as in { type: naiveBayes }. The types are ${proseList(modelType.options, 'and')}.`;
    checking.issues.push({ path, message });
  } else if (Array.isArray(options.type)) {
    checking.issues.push({ path: typePath, message: 'give each model an entry of its own under models' });
  } else {
    check(modelType, options.type, typePath, checking);
  }
  if (checking.issues.length > before) return NOTHING;
  return sweepOptions(
    optionsOf(options.type as ModelType)
      .partial()
      .extend({ type: modelType }),
    options,
    path,
    checking,
  );
}

function resolveSearch(written: ExperimentSettings['search'] = 'grid', issues: Issue[]): Search {
  const { method, budget, factor } =
    typeof written === 'string' ? { method: written, budget: undefined, factor: undefined } : written;
  const refuse = (option: string, message: string): unknown => issues.push({ path: ['search', option], message });
  if (method !== 'halving' && factor !== undefined) refuse('factor', 'only halving takes a factor');
  if (method === 'halving') return { method, factor: factor ?? DEFAULT_HALVING_FACTOR, ...(budget && { budget }) };
  if (method === 'grid') {
    if (budget !== undefined) refuse('budget', 'a grid tries every trial. Use method: random or halving for a budget.');
    return { method };
  }
  if (budget === undefined) refuse('budget', 'a random search needs one, as in search: { method: random, budget: 50 }');
  return { method, budget: budget ?? 0 };
}

/** Options that are each valid, but not together. */
function conflictsOf({ split, search, ensemble, models, published = [] }: Experiment): Issue[] {
  const byTime = split.strategy === 'time';
  const fixedFolds = typeof split.folds !== 'number' || split.strategy === 'interleaved' || byTime;
  const tooFewFolds = split.folds === 'none' || split.folds === 2;
  const rules: [broken: boolean, path: Path, message: string][] = [
    [models.length === 0, ['models'], 'name at least one model, as in models: [naiveBayes, linearSvc]'],
    [
      split.test === 'none' && split.folds === 'none',
      ['split', 'folds'],
      'with neither folds nor a test set, nothing can be scored',
    ],
    [
      split.repeats > 1 && fixedFolds,
      ['split', 'repeats'],
      'needs folds drawn at random: a count of folds, stratified or random',
    ],
    [
      byTime && split.time === undefined,
      ['split', 'strategy'],
      'time needs a column of dates or numbers, as in split.time: date',
    ],
    [!byTime && split.time !== undefined, ['split', 'time'], 'needs strategy: time'],
    [!byTime && split.dateOrder !== undefined, ['split', 'dateOrder'], 'needs strategy: time'],
    [
      byTime && typeof split.folds === 'object',
      ['split', 'folds'],
      'with strategy: time, give a count of folds, or none',
    ],
    [
      byTime && ensemble !== 'none',
      ['ensemble'],
      'would choose its members on later rows than it predicts, so it cannot go with strategy: time',
    ],
    [
      published.some(({ figures }) => figures.some((figure) => METRICS.some((metric) => isMapping(figure[metric])))),
      ['published'],
      'a score for each data set needs datasets. Give one number',
    ],
    [search.method === 'halving' && split.folds === 'none', ['search'], 'halving needs folds, and split.folds is none'],
    [ensemble !== 'none' && tooFewFolds, ['ensemble'], ENSEMBLE_NEEDS_FOLDS],
    [
      ensemble !== 'none' && models.filter(({ type }) => type !== 'majority').length < 2,
      ['ensemble'],
      'needs two or more entries under models, other than majority',
    ],
  ];
  return rules.flatMap(([broken, path, message]) => (broken ? { path, message } : []));
}

/** Checks an experiment and fills in its defaults. Throws one InputError that lists what is wrong, and where. */
export function resolveExperiment(
  { value, locate, warnings }: ExperimentDocument,
  defaultName: string,
): ResolvedExperiment {
  if (!isMapping(value)) {
    const place = locate([]) ?? 'the experiment';
    throw new InputError(
      `${place}: an experiment is a mapping with data and models, but this is ${describeGiven(value)}`,
    );
  }
  if (value.datasets !== undefined) {
    const message = 'this command takes one data set. Give it one of those files, or an experiment with data';
    throw issuesError([{ path: ['datasets'], message }], locate);
  }
  const checking: CheckContext = { issues: [], suggestionFor };
  const given = check(topLevel, value, [], checking) as ExperimentSettings;
  const features = sweepEntries(value.features, ['features'], (...entry) => sweepFeatures(...entry, checking));
  if (features.length === 0)
    checking.issues.push({ path: ['features'], message: 'an empty list leaves nothing to try' });
  const resampling = sweep(resamplingOptions, value.resampling ?? 'none', ['resampling'], checking);
  const models = sweepEntries(value.models ?? [], ['models'], (...entry) => sweepModel(...entry, checking));
  if (checking.issues.length > 0) throw issuesError(checking.issues, locate);

  const curve = given.learningCurve === true ? DEFAULT_CURVE : given.learningCurve || [];
  const experiment: Experiment = {
    name: given.name ?? defaultName,
    seed: given.seed ?? DEFAULT_SEED,
    conventions: given.conventions ?? 'sklearn',
    metric: given.metric ?? (given.costs ? 'cost' : DEFAULT_METRIC),
    ...(given.costs && { costs: given.costs }),
    tags: [...new Set(given.tags)],
    ...(given.note && { note: given.note }),
    data: typeof given.data === 'string' ? { path: given.data } : given.data,
    split: { ...SPLIT_DEFAULTS, ...(given.split?.time !== undefined && { strategy: 'time' }), ...given.split },
    features: features.map(({ written }) => written) as Experiment['features'],
    resampling: [resampling.written].flat() as Experiment['resampling'],
    models: models.map(({ written }) => written) as Experiment['models'],
    search: resolveSearch(given.search, checking.issues),
    learningCurve: [...new Set(curve)].sort((a, b) => a - b),
    ensemble: given.ensemble ?? 'none',
    ...(given.published?.length && { published: given.published }),
    explore: given.explore ?? [],
    ...(given.slices && { slices: given.slices }),
    report: reportOptions.parse(given.report ?? {}),
  };
  checking.issues.push(...conflictsOf(experiment));
  if (checking.issues.length > 0) throw issuesError(checking.issues, locate);
  return {
    experiment,
    givenSplit: given.split ?? {},
    features,
    resampling: resampling.space,
    models,
    locate,
    warnings,
  };
}
