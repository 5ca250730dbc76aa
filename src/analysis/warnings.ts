import { direction, isBetter, needsMargins } from '../metrics/direction.js';
import { SIGNIFICANCE } from '../metrics/significance.js';
import type { Difference, Metric } from '../metrics/types.js';
import type { CompletedTrial, RunSummary } from '../store/run.js';
import { rankingScore } from '../store/scores.js';
import { formatValue, shortOption } from '../store/trial-names.js';
import { counted } from '../support/wording.js';
import type { Grid, Point } from './effects.js';
import type { FoldTest } from './paired-tests.js';
import { completedFits, errorOf, type SweepFits, type TrialFits } from './trial-fits.js';

const WIDE_GAP = 0.15;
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
  [...new Set(trials.map(({ params }) => params.model.type))].join(', ');

/** A line for each distinct message, however many trials and folds gave it. */
function merged(
  trials: readonly TrialFits[],
  messagesOf: (trial: TrialFits) => readonly string[],
  line: (message: string, sources: readonly TrialFits[]) => string,
): string[] {
  const byShape = new Map<string, { message: string; sources: Set<TrialFits> }>();
  for (const trial of trials) {
    for (const message of messagesOf(trial)) {
      // Counts within a message differ from fold to fold.
      const shape = message.replace(/(?<!["\w])\d[\d,.]*/g, '0');
      const entry = byShape.get(shape) ?? { message, sources: new Set() };
      entry.sources.add(trial);
      byShape.set(shape, entry);
    }
  }
  return [...byShape.values()].map(({ message, sources }) => line(message, [...sources]));
}

/** Failures, unconverged fits, what the fits themselves warned of, and scores that are missing. */
export function fitWarnings({ trials, metric }: SweepFits, ranked: readonly CompletedTrial[]): string[] {
  const failures = merged(
    trials,
    (trial) => [errorOf(trial) ?? []].flat(),
    (error, sources) => `${counted(sources.length, 'trial')} failed (${typesOf(sources)}): ${error}`,
  );
  const warnings = failures.slice(0, MESSAGES_SHOWN);
  if (failures.length > MESSAGES_SHOWN) warnings.push('More trials failed in other ways: see trials.csv.');
  const unconverged = trials.filter((trial) => completedFits(trial).some((fit) => !fit.converged));
  if (unconverged.length > 0) {
    const fits = unconverged.flatMap(completedFits).filter((fit) => !fit.converged).length;
    const best = unconverged.some(({ id }) => id === ranked[0]?.id) ? ', the best among them' : '';
    warnings.push(
      `${counted(fits, 'fit')} of ${counted(unconverged.length, 'trial')} (${typesOf(unconverged)}${best}) ` +
        'did not converge. Raise maxIter, or regularise more.',
    );
  }
  const unscored = new Set(ranked.filter((trial) => rankingScore(trial, metric) === null).map(({ id }) => id));
  if (unscored.size > 0) {
    const types = typesOf(trials.filter(({ id }) => unscored.has(id)));
    const advice = metric === 'logLoss' ? ' It needs probabilities: set calibrate: true.' : '';
    warnings.push(`${metric} does not apply to ${counted(unscored.size, 'trial')} (${types}), ranked last.${advice}`);
  }
  const folds = trials.find(({ id }) => id === ranked[0]?.id)?.folds.length ?? 0;
  const scoredFolds = ranked[0]?.cv?.[metric]?.folds.length ?? folds;
  if (scoredFolds < folds) {
    warnings.push(`${metric} is the mean of ${scoredFolds} of the ${folds} folds: the rest hold out a single class.`);
  }
  const fromFits = merged(
    trials,
    (trial) => completedFits(trial).flatMap((fit) => fit.warnings),
    (message, sources) => `${message} (${counted(sources.length, 'trial')})`,
  );
  return [...warnings, ...fromFits];
}

export interface BaselineEvidence {
  readonly baseline: RunSummary['baseline'];
  /** The best trial minus the baseline. */
  readonly lead: Difference | null;
  /** The baseline's balanced accuracy on each fold, which is what any guessing scores. */
  readonly chance: readonly number[];
  readonly onFolds: FoldTest;
}

export function baselineWarnings(best: CompletedTrial, metric: Metric, evidence: BaselineEvidence): string[] {
  const { baseline, lead, chance, onFolds } = evidence;
  const score = rankingScore(best, metric);
  const floor = best.cv ? (baseline.cv?.mean ?? null) : baseline.test;
  if (score === null || floor === null) return [];
  const rival = `the majority baseline, which always predicts "${baseline.label}"`;
  const scores = `${metric} ${shown(score)} against ${shown(floor)}`;
  if (!isBetter(metric, score, floor)) return [`The best trial is no better than ${rival}: ${scores}.`];
  if (lead && lead.pValue >= SIGNIFICANCE) {
    return [`The best trial may be no better than ${rival}: ${scores} is within the noise.`];
  }
  // On F1 and its like, guessing at random beats the majority baseline.
  const balanced = best.cv?.balancedAccuracy;
  const test = balanced && !needsMargins(metric) ? onFolds(balanced.folds, chance) : null;
  if (!balanced || !test || (test.difference > 0 && test.pValue < SIGNIFICANCE)) return [];
  return [
    `The best trial may be no better than guessing, though it beats the majority baseline on ${metric}: its ` +
      `balancedAccuracy is ${shown(balanced.mean)}, and guessing scores ${shown(balanced.mean - test.difference)}.`,
  ];
}

export function gapWarnings(best: CompletedTrial, ranking: Metric): string[] {
  const metric = direction(ranking) > 0 ? ranking : 'accuracy';
  const training = (best.training.cv ?? best.training.test)?.[metric] ?? null;
  const heldOut = rankingScore(best, metric);
  if (training === null || heldOut === null || training - heldOut <= WIDE_GAP) return [];
  return [
    `The best trial has a wide gap between training and held-out ${metric}: ${shown(training)} against ` +
      `${shown(heldOut)}. It overfits, so more data or stronger regularisation may help.`,
  ];
}

/** The bootstrap has no mistake to draw, so its interval is a point. The bound is the exact binomial one. */
export function flawlessWarnings({ breakdown }: CompletedTrial): string[] {
  const classes = breakdown.test?.perClass ?? [];
  if (classes.length === 0 || classes.some(({ rows, recall }) => rows > 0 && recall < 1)) return [];
  const rows = classes.reduce((sum, own) => sum + own.rows, 0);
  return [
    `The best trial made no mistake on the ${rows} test rows, so its interval is too narrow: its true accuracy ` +
      `may be as low as ${shown((SIGNIFICANCE / 2) ** (1 / rows))}. Check too that no text gives its label away.`,
  ];
}

/** In boosting, maxIter is the number of trees. */
const isTreeCount = ({ trial }: Point): boolean => trial.params.model.type === 'gradientBoosting';

function edgeOf(point: Point, option: string, siblings: readonly Point[], metric: Metric): string[] {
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
  if (!rivals.every(({ score }) => isBetter(metric, point.score, score))) return [];
  return [`${shortOption(option)} ${isLargest ? 'above' : 'below'} ${formatValue(value)}`];
}

/** One line for all the finalists whose best value is the largest or smallest tried. */
export function edgeWarnings({ points, varying }: Grid, finalists: readonly string[], metric: Metric): string[] {
  const edges = finalists.flatMap((id) => {
    const point = points.find(({ trial }) => trial.id === id);
    if (!point) return [];
    const { type } = point.trial.params.model;
    const siblings = points.filter(({ trial }) => trial.params.model.type === type);
    const options = [...(varying.byModel.get(type) ?? []), ...(id === finalists[0] ? varying.shared : [])];
    return options.flatMap((option) => edgeOf(point, option, siblings, metric)).map((edge) => `${type} with ${edge}`);
  });
  return edges.length > 0 ? [`A best value is at the edge of its grid. Try ${[...new Set(edges)].join('; ')}.`] : [];
}
