import { familyOf } from '../experiment/trial.js';
import { direction } from '../metrics/direction.js';
import { metricEntry } from '../metrics/table.js';
import type { Metric } from '../metrics/types.js';
import { total } from '../support/arrays.js';
import { fullText, type Message, type MessageLists, safe, say } from '../support/messages.js';
import { counted } from '../support/wording.js';
import { targetOf } from '../targets/kinds.js';
import type { Grid, TrialPoint } from './effects.js';
import { rankingScore } from './run/scores.js';
import type { CompletedTrial, RunSummary } from './run/summary.js';
import { formatValue, shortOption } from './run/trial-names.js';
import { completedFits, errorOf, type SweepFits, type TrialFits } from './trial-fits.js';
import { blindName, degeneracyOf } from './winner.js';

/** A good model may well get fewer rows than these all right. */
const MANY_FLAWLESS_ROWS = 100;
/** If the last step of a grid gained less, the next is not worth a run. */
const WORTHWHILE_GAIN = 0.005;
/** Of two values, one is always at an edge. */
const MIN_GRID_VALUES = 3;
const MESSAGES_SHOWN = 5;
/** Values past which an option cannot go. So is 0, for every option. */
const LIMITS = new Map([
  ['features.minDf', 1],
  ['features.maxDf', 1],
  ['features.ngrams', 1],
  ['model.elasticNetParam', 1],
]);

const shown = (score: number): string => score.toFixed(4);
const typesOf = (trials: readonly TrialFits[]): string =>
  [...new Set(trials.map(({ params }) => familyOf(params)))].join(', ');

/** A line for each distinct message, however many trials and folds gave it. */
function merged(
  trials: readonly TrialFits[],
  messagesOf: (trial: TrialFits) => readonly Message[],
  line: (message: Message, sources: readonly TrialFits[]) => Message,
): Message[] {
  const byShape = new Map<string, { message: Message; sources: Set<TrialFits> }>();
  for (const trial of trials) {
    for (const message of messagesOf(trial)) {
      // Counts within a message differ from fold to fold.
      const shape = fullText(message).replace(/(?<!["\w])\d[\d,.]*/g, '0');
      const entry = byShape.get(shape) ?? { message, sources: new Set() };
      entry.sources.add(trial);
      byShape.set(shape, entry);
    }
  }
  return [...byShape.values()].map(({ message, sources }) => line(message, [...sources]));
}

/** Unconverged fits need action only if a finalist has one. */
export function convergenceMessages({ trials }: SweepFits, finalists: readonly string[]): MessageLists {
  const unconverged = trials.filter((trial) => completedFits(trial).some((fit) => !fit.converged));
  if (unconverged.length === 0) return { notes: [], warnings: [] };
  const fits = unconverged.flatMap(completedFits).filter((fit) => !fit.converged).length;
  const best = unconverged.some(({ id }) => id === finalists[0]) ? ', the best among them' : '';
  const fact = `${counted(fits, 'fit')} of ${counted(unconverged.length, 'trial')} (${typesOf(unconverged)}${best}) did not converge.`;
  return unconverged.some(({ id }) => finalists.includes(id))
    ? { notes: [], warnings: [`${fact} Raise maxIter, or regularise more.`] }
    : { notes: [`${fact} The best trial of each model did.`], warnings: [] };
}

/** Failures, what the fits themselves warned of, and scores that are missing. */
export function fitWarnings({ trials, metric }: SweepFits, ranked: readonly CompletedTrial[]): Message[] {
  const failures = merged(
    trials,
    (trial) => [errorOf(trial) ?? []].flat(),
    (error, sources) => say`${safe(counted(sources.length, 'trial'))} failed (${safe(typesOf(sources))}): ${error}`,
  );
  const warnings = failures.slice(0, MESSAGES_SHOWN);
  if (failures.length > MESSAGES_SHOWN) warnings.push(safe('More trials failed in other ways: see trials.csv.'));
  const unscored = new Set(
    ranked.filter((trial) => !trial.testOnly && rankingScore(trial, metric) === null).map(({ id }) => id),
  );
  if (unscored.size > 0) {
    const types = typesOf(trials.filter(({ id }) => unscored.has(id)));
    const advice =
      metricEntry(metric).reads === 'probabilities'
        ? ' It needs probabilities: set calibrate: true, or have an outside model give scores.'
        : '';
    warnings.push(
      safe(`${metric} does not apply to ${counted(unscored.size, 'trial')} (${types}), ranked last.${advice}`),
    );
  }
  const folds = trials.find(({ id }) => id === ranked[0]?.id)?.folds.length ?? 0;
  const scoredFolds = ranked[0]?.cv?.[metric]?.folds.length ?? folds;
  if (scoredFolds < folds) {
    warnings.push(
      safe(`${metric} is the mean of ${scoredFolds} of the ${folds} folds: the rest hold out a single class.`),
    );
  }
  const fromFits = merged(
    trials,
    (trial) => completedFits(trial).flatMap((fit) => fit.warnings),
    (message, sources) => `${fullText(message)} (${counted(sources.length, 'trial')})`,
  );
  return [...warnings, ...fromFits];
}

/** A winner that is of no use, or too good to be true. */
export function winnerWarnings(
  best: CompletedTrial,
  { labelBlind: blind, correctedScore }: Required<Pick<RunSummary, 'labelBlind' | 'correctedScore'>>,
  { metric, data }: SweepFits,
): string[] {
  const score = correctedScore?.score ?? best.test?.[metric] ?? 0;
  const floor = blind.test ?? blind.cv ?? 0;
  const degeneracy = degeneracyOf(best, data.positive === null ? null : data.classes[data.positive], metric);
  const { kind, advice } = targetOf(data);
  const oneSided =
    metricEntry(metric).oneSided?.includes(kind) &&
    (degeneracy || floor === 1) &&
    `${metric} alone rewards that: rank by ${advice.balancedMetrics}.`;
  const isCorrected = correctedScore && correctedScore.score !== rankingScore(best, metric);
  const basis = isCorrected ? ', corrected for its luck' : best.test ? ' on the test set' : '';
  const scores = `${metric} ${shown(score)} against ${shown(floor)}${basis}`;
  const problem = {
    notBetter: `The best trial is no better than ${blindName(blind)}: ${scores}.`,
    unclear: `The best trial may be no better than ${blindName(blind)}: ${scores}. That lead could be chance.`,
    better: degeneracy && 'The best trial is degenerate.',
  }[blind.verdict ?? 'better'];
  if (problem) return [[problem, degeneracy, oneSided].filter(Boolean).join(' ')];

  const classes = (best.breakdown.test ?? best.breakdown.cv)?.perClass ?? [];
  const isFlawless = classes.every(({ rows, f1, predicted }) => (rows === 0 && !predicted) || f1 === 1);
  return isFlawless && total(classes.map(({ rows }) => rows)) >= MANY_FLAWLESS_ROWS
    ? ['The best trial made no mistake on the held-out rows. Check that no text or side column gives its label away.']
    : [];
}

/** In boosting, maxIter is the number of trees. */
const isTreeCount = ({ trial }: TrialPoint): boolean => trial.params.model.type === 'gradientBoosting';

function edgeOf(point: TrialPoint, option: string, siblings: readonly TrialPoint[], metric: Metric): string[] {
  const value = point.options.get(option);
  if (typeof value !== 'number' || value === 0 || value === LIMITS.get(option)) return [];
  const values = [...new Set(siblings.map(({ options }) => options.get(option)))];
  const numbers = values.filter((other) => typeof other === 'number');
  const isLargest = numbers.every((other) => other <= value);
  if (numbers.length < MIN_GRID_VALUES || !(isLargest || numbers.every((other) => other >= value))) return [];
  // Stopping a solver sooner is no way to improve a model.
  if (option === (isLargest ? 'model.tol' : 'model.maxIter') && !isTreeCount(point)) return [];
  // `none` lies beyond the largest limit, and a tie shows that the score has levelled off.
  if (isLargest && values.includes('none')) return [];
  const rivals = siblings.filter(({ options }) => options.get(option) !== value);
  if (!rivals.every(({ score }) => direction(metric) * (point.score - score) >= WORTHWHILE_GAIN)) return [];
  return [`${shortOption(option)} ${isLargest ? 'above' : 'below'} ${formatValue(value)}`];
}

/** One line for all the finalists in the running whose best value is the largest or smallest tried. */
export function edgeWarnings({ points, varying }: Grid, finalists: readonly string[], metric: Metric): string[] {
  const edges = finalists.flatMap((id) => {
    const point = points.find(({ trial }) => trial.id === id);
    if (!point || point.trial.versusBest?.tied === false) return [];
    const type = familyOf(point.trial.params);
    const siblings = points.filter(({ trial }) => familyOf(trial.params) === type);
    const options = [...(varying.byModel.get(type) ?? []), ...(id === finalists[0] ? varying.shared : [])];
    return options.flatMap((option) => edgeOf(point, option, siblings, metric)).map((edge) => `${type} with ${edge}`);
  });
  return edges.length > 0 ? [`A best value is at the edge of its grid. Try ${[...new Set(edges)].join('; ')}.`] : [];
}
