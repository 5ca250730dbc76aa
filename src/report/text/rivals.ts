// Whether a model from outside is really better than ours, and at what cost: in words, for the report and the terminal.

import { bestTrial, rankedTrials, rankingScore } from '../../analysis/run/scores.js';
import type { CompletedTrial, RunSummary, Subset, Trial } from '../../analysis/run/summary.js';
import { modelName, varyingOptions } from '../../analysis/run/trial-names.js';
import { familyOf } from '../../experiment/trial.js';
import { bestFirst, direction } from '../../metrics/direction.js';
import { SIGNIFICANCE } from '../../metrics/significance.js';
import type { Difference, Metric } from '../../metrics/types.js';
import { groupBy } from '../../support/arrays.js';
import { formatMoney } from '../../support/wording.js';
import {
  count,
  counted,
  duration,
  metricName,
  modelTitle,
  percent,
  probability,
  range,
  rounded,
  score,
  signed,
} from './format.js';

/** A smaller gap is seldom worth more rows. */
const SMALL_GAP = 0.02;
/** A test finds a gap of 2.8 standard errors four times in five, and a 95% interval is 3.92 of them wide. */
const POWER = 2.8 / 3.92;

/** An outside trial against one other, on the same rows. */
interface Duel extends Omit<Subset, 'against'> {
  readonly other: Trial;
  readonly where: string;
}

const verdictOf = (metric: Metric, { difference, pValue }: Difference): Subset['verdict'] =>
  pValue >= SIGNIFICANCE ? 'unclear' : direction(metric) * difference > 0 ? 'better' : 'worse';

/** Against the winner; or if it is the winner, against the best built-in model. */
function duelOf(run: RunSummary, trial: CompletedTrial): Duel | undefined {
  const { metric, split } = run;
  const against = run.trials.find(({ id }) => id === trial.subset?.against);
  if (trial.subset && against)
    return { ...trial.subset, other: against, where: `the same ${counted(trial.subset.rows, 'row')}` };
  const isBest = trial.id === run.best;
  const other = isBest ? rankedTrials(run.trials).find(({ kind }) => kind !== 'outside') : bestTrial(run);
  const behind = isBest ? other : trial;
  const found = behind?.testVersusBest ?? behind?.versusBest;
  if (!other || !found) return undefined;
  const { difference, interval, pValue } = found;
  const own: Difference = isBest
    ? { difference: -difference, interval: [-interval[1], -interval[0]], pValue }
    : { difference, interval, pValue };
  const onTest = Boolean(behind?.testVersusBest) || run.rankedBy === 'test';
  const [first, second] = [trial, other].map((each) => (onTest ? each.test?.[metric] : rankingScore(each, metric)));
  const rows = onTest ? split.testRows : split.trainingRows;
  const where = onTest
    ? `the ${counted(rows, 'test row')}`
    : `${counted(split.folds, 'fold')} of ${counted(rows, 'row')}`;
  // The folds' own verdict allows for the number of trials that the winner was picked from.
  const verdict = !behind?.testVersusBest && behind?.versusBest?.tied ? 'unclear' : verdictOf(metric, own);
  return { ...own, other, rows, where, metric, verdict, score: first as number, bestScore: second as number };
}

const titleOf = ({ params }: Trial): string =>
  params.model.type === 'ensemble' ? 'the ensemble' : modelTitle(familyOf(params));

const gapInWords = (own: Difference): string =>
  `${signed(own.difference)}, 95% interval ${range(own.interval, signed)}, ${probability(own.pValue)}`;

function certainty({ verdict, difference, interval, rows, pValue }: Duel, variants: number): string {
  if (verdict !== 'unclear') return 'That is more than chance.';
  const luck = `That could be the luck of picking among ${variants > 1 ? `${variants} variants` : 'many trials'}.`;
  if (pValue < SIGNIFICANCE) return `${luck} Try about ${count(rounded(2 * rows, 2))} rows.`;
  if (interval.every((end) => Math.abs(end) <= SMALL_GAP)) return `They are within ${SMALL_GAP} of each other.`;
  const gap = Math.max(Math.abs(difference), SMALL_GAP);
  const needed = rounded(rows * ((POWER * (interval[1] - interval[0])) / gap) ** 2, 2);
  return `That could be chance.${needed > rows ? ` It takes about ${count(needed)} rows to show a gap of ${score(gap)}.` : ''}`;
}

/** For 1,000 rows: the cost, or without a price, the tokens. */
export function billOf({
  usage,
}: CompletedTrial): { tokens: number; cost: number | null; seconds: number } | undefined {
  if (!usage) return undefined;
  const { requests, inputTokens, outputTokens, cost, seconds } = usage;
  return {
    tokens: (1000 * (inputTokens + outputTokens)) / requests,
    cost: cost === null ? null : (1000 * cost) / requests,
    seconds: seconds / requests,
  };
}

function priceInWords(trial: CompletedTrial, who: string, share = 1): string | undefined {
  const bill = billOf(trial);
  if (!bill) return undefined;
  const tokens = `${count(rounded(share * bill.tokens, 2))} tokens`;
  return `For 1,000 rows ${who} ${bill.cost === null ? `uses ${tokens}` : `costs ${formatMoney(share * bill.cost)} (${tokens})`}`;
}

function cascadeInWords(run: RunSummary, trial: CompletedTrial): string[] {
  const choice = trial.cascadeChoice;
  const builtIn = run.trials.find(({ id }) => id === choice?.builtIn);
  if (!choice || !builtIn) return [];
  const { metric, share, versusBuiltIn, versusAlone, minConfidence } = choice;
  const [ours, theirs] = [titleOf(builtIn), titleOf(trial)];
  if (minConfidence === 0 || direction(metric) * versusBuiltIn.difference <= 0)
    return [`Passing the rows that ${ours} is least sure of to ${theirs} showed no gain.`];
  if (minConfidence >= 1 || share > 0.9)
    return [`A cascade saves little: it would pass ${percent(share)} of the rows to ${theirs}.`];
  const against = (own: Difference, name: string): string =>
    `${{ better: 'really better than', worse: 'really worse than', unclear: 'within chance of' }[verdictOf(metric, own)]} ${name} alone (${signed(own.difference)})`;
  const price = priceInWords(trial, 'that', share);
  return [
    `If ${ours} passes its least sure ${percent(share)} of the rows to ${theirs}, ${metricName(metric, run)} is ${score(choice.score)}.${price ? ` ${price}.` : ''}`,
    `That is ${against(versusBuiltIn, ours)}, and ${against(versusAlone, theirs)}.`,
    `To do it, predict with --trial ${builtIn.id} --min-confidence ${minConfidence}, and pass on the rows left blank.`,
  ];
}

const outsideTrials = ({ trials }: RunSummary): CompletedTrial[] =>
  trials.filter((trial) => trial.status === 'completed').filter(({ kind }) => kind === 'outside');

/** The best trial of each outside entry. */
export function leadingRivals(run: RunSummary): CompletedTrial[] {
  const shown = outsideTrials(run).filter(({ id, partial }) => partial || run.finalists.includes(id));
  const order = (a: CompletedTrial, b: CompletedTrial): number =>
    a.rank - b.rank || bestFirst(a.subset?.metric ?? run.metric, a.subset?.score ?? null, b.subset?.score ?? null);
  return Array.from(groupBy(shown.sort(order), ({ entry }) => entry).values(), ([first]) => first);
}

/** For each outside entry: who won and on how many rows, and then whether that is real, the cost and the cascade. */
export function rivalVerdicts(run: RunSummary): { headline: string; details: string[]; cascade: string[] }[] {
  const varying = varyingOptions(run.trials);
  return leadingRivals(run).flatMap((trial) => {
    const duel = duelOf(run, trial);
    if (!duel) return [];
    const [name, other] = [modelName(trial, varying), titleOf(duel.other)];
    const outcome = {
      better: `${name} beats ${other}`,
      worse: `${name} loses to ${other}`,
      unclear: `No clear winner between ${name} and ${other}`,
    };
    const variants = run.trials.filter(({ entry }) => entry === trial.entry).length;
    const [bill, price] = [billOf(trial), priceInWords(trial, titleOf(trial))];
    const { other: ours } = duel;
    const ownTime =
      ours.status === 'completed' &&
      ours.kind === 'fitted' &&
      `; ${other} is fitted in ${duration(ours.fitSeconds)}, and needs no server`;
    const { type } = trial.params.model;
    const details = [
      `The gap is ${gapInWords(duel)}. ${certainty(duel, variants)}`,
      trial.subset &&
        !trial.partial &&
        !trial.testOnly &&
        'Its score in the ranking also counts the rows that otherwise filled in.',
      bill && `${price}, and a reply takes ${duration(bill.seconds)}${ownTime || ''}.`,
      (type === 'predictions' || type === 'llm') &&
        `textsweep cannot know what ${titleOf(trial)} was trained on. If it has seen these rows, it scores too well.`,
    ];
    return {
      headline: `${outcome[duel.verdict]} on ${duel.where}: ${metricName(duel.metric, run)} ${score(duel.score)} against ${score(duel.bestScore)}.`,
      cascade: cascadeInWords(run, trial),
      details: details.filter((line) => typeof line === 'string'),
    };
  });
}

/** A row for each trial that has a bill or a subset, under its headings. Columns that no row fills are left out. */
export function rivalTable(run: RunSummary, only?: Trial): string[][] {
  const varying = varyingOptions(run.trials);
  const trials = outsideTrials(run).filter((trial) => (trial.usage || trial.subset) && trial.id === (only ?? trial).id);
  const columns: Record<string, (trial: CompletedTrial) => string | false | null | undefined> = {
    trial: ({ id }) => id,
    model: (trial) => modelName(trial, varying),
    rows: (trial) => count(trial.subset?.rows ?? (trial.cv ? run.split.trainingRows : run.split.testRows)),
    score: (trial) => score(trial.subset?.score ?? rankingScore(trial, run.metric)),
    'best trial': ({ subset }) => subset && score(subset.bestScore),
    verdict: ({ subset }) => subset?.verdict,
    'no class': ({ usage }) => usage && count(usage.invalidReplies + usage.tooLong),
    'tokens a row': (trial) => trial.usage && count(Number(billOf(trial)?.tokens) / 1000),
    'cost of 1,000': (trial) => typeof trial.usage?.cost === 'number' && formatMoney(Number(billOf(trial)?.cost)),
    'a reply': (trial) => trial.usage && duration(Number(billOf(trial)?.seconds)),
  };
  const filled = Object.entries(columns).filter(([, of]) => trials.some(of));
  return [filled.map(([title]) => title), ...trials.map((trial) => filled.map(([, of]) => of(trial) || ''))];
}
