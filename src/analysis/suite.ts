// Joins a suite's runs into its tables.

import { from, op } from 'arquero';
import type { PlannedTrial } from '../experiment/plan.js';
import { familyOf } from '../experiment/trial.js';
import { direction, SCORE_NOISE } from '../metrics/direction.js';
import { friedman, ranksOf, wilcoxon } from '../metrics/rank-tests.js';
import { holm, SIGNIFICANCE } from '../metrics/significance.js';
import { rankedTrials } from './run/scores.js';
import type { RunSummary } from './run/summary.js';
import { formatValue } from './run/trial-names.js';
import type { SuiteChoice, SuiteModel, SuitePair, SuiteTables } from './suite-summary.js';

/** One data set: what was planned for it, and its run if that completed. */
export interface SuitePart {
  readonly dataset: string;
  readonly planned: readonly PlannedTrial[];
  readonly run?: RunSummary;
}

interface Cell {
  readonly part: number;
  readonly model: string;
  readonly trial: string | null;
  readonly score: number | null;
}

/** The best trial of each entry under `models`, and the ensemble. A second entry of one type is "type 2". */
function cellsOf({ planned, run }: SuitePart, part: number): Cell[] {
  const ranked = rankedTrials(run?.trials ?? []);
  const entries = [...new Set(planned.flatMap((trial) => trial.entries))].sort((a, b) => a - b);
  const families = entries.map((entry) => planned.filter((trial) => trial.entries.includes(entry)));
  const groups = families.map((own, at) => {
    const family = familyOf(own[0].params);
    const earlier = families.slice(0, at).filter(([other]) => familyOf(other.params) === family).length;
    return { model: earlier > 0 ? `${family} ${earlier + 1}` : family, ids: new Set(own.map(({ id }) => id)) };
  });
  const ensembles = ranked
    .filter(({ kind }) => kind === 'ensemble')
    .map(({ id }) => ({ model: 'ensemble', ids: new Set([id]) }));
  return [...groups, ...ensembles].map(({ model, ids }) => {
    const best = ranked.find(({ id }) => ids.has(id));
    const score = run && (run.split.testRows > 0 ? best?.test?.[run.metric] : best?.cv?.[run.metric]?.mean);
    return { part, model, trial: best?.id ?? null, score: score ?? null };
  });
}

/** `gains` has each model's scores, signed so that higher is better. The models come best first. */
function pairsOf(
  models: readonly string[],
  gains: ReadonlyMap<string, readonly number[]>,
  anyDiffer: boolean,
): SuitePair[] {
  const pairs = models.flatMap((model, at) =>
    models.slice(at + 1).map((other) => {
      const leads = gains.get(model)?.map((score, part) => score - Number(gains.get(other)?.[part])) ?? [];
      const [wins, losses] = [1, -1].map((sign) => leads.filter((lead) => sign * lead > SCORE_NOISE).length);
      return { model, other, wins, ties: leads.length - wins - losses, losses, pValue: wilcoxon(leads) };
    }),
  );
  const corrected = holm(pairs.map(({ pValue }) => pValue));
  return pairs.map((pair, at) => ({
    ...pair,
    holmPValue: corrected[at],
    differs: anyDiffer && corrected[at] < SIGNIFICANCE,
  }));
}

function choicesOf(runs: readonly RunSummary[]): SuiteChoice[] {
  const gains = runs.flatMap(({ effects, metric }) =>
    effects.flatMap(({ option, model, values: [first, ...others] }) =>
      others.map(({ value, mean }) => {
        const gain = direction(metric) * (mean - first.mean);
        const outcome = { better: Number(gain > SCORE_NOISE), worse: Number(gain < -SCORE_NOISE) };
        return { option, model, value: formatValue(value), against: formatValue(first.value), gain, ...outcome };
      }),
    ),
  );
  const swept = gains.filter(({ option }) => option !== 'model.type');
  if (swept.length === 0) return [];
  const choices = from(swept)
    .groupby('option', 'model', 'value', 'against')
    .rollup({
      datasets: op.count(),
      better: op.sum('better'),
      worse: op.sum('worse'),
      leastGain: op.min('gain'),
      mostGain: op.max('gain'),
    })
    .objects() as SuiteChoice[];
  return choices
    .filter(({ datasets }) => datasets >= Math.min(2, runs.length))
    .sort((a, b) => b.leastGain - a.leastGain);
}

/** Ranks and tests cover the data sets that completed, and the models that have a score on each of those. */
export function suiteTables(parts: readonly SuitePart[]): SuiteTables {
  const cells = parts.flatMap(cellsOf);
  const runs = parts.flatMap(({ run }, part) => (run ? { run, part } : []));
  const cellAt = (model: string, part: number): Cell | undefined =>
    cells.find((cell) => cell.model === model && cell.part === part);
  const names = [...new Set(cells.map(({ model }) => model))];
  const whole = names.filter(
    (model) => runs.length > 0 && runs.every(({ part }) => typeof cellAt(model, part)?.score === 'number'),
  );
  const gains = new Map(
    whole.map((model) => [
      model,
      runs.map(({ run, part }) => direction(run.metric) * Number(cellAt(model, part)?.score)),
    ]),
  );
  const ranks = runs.map((_, at) => ranksOf(whole.map((model) => -Number(gains.get(model)?.[at]))));
  const long = runs.flatMap(({ part }, at) =>
    whole.map((model, index) => ({ ...cellAt(model, part), rank: ranks[at][index] })),
  );
  const means = (
    long.length > 0
      ? from(long)
          .groupby('model')
          .rollup({ meanScore: op.mean('score'), meanRank: op.mean('rank') })
          .objects()
      : []
  ) as SuiteModel[];
  const isOneMetric = new Set(runs.map(({ run }) => run.metric)).size === 1;
  const models = names
    .map((model): SuiteModel => {
      const own = parts.map((_, part) => cellAt(model, part));
      const mean = means.find((found) => found.model === model);
      return {
        model,
        trials: own.map((cell) => cell?.trial ?? null),
        scores: own.map((cell) => cell?.score ?? null),
        meanScore: (isOneMetric ? mean?.meanScore : null) ?? null,
        meanRank: (whole.length > 1 ? mean?.meanRank : null) ?? null,
      };
    })
    .sort(
      (a, b) =>
        Number((a.meanRank ?? names.length + 1).toFixed(9)) - Number((b.meanRank ?? names.length + 1).toFixed(9)),
    );
  const overall = friedman(ranks);
  const ranked = models.flatMap(({ model, meanRank }) => (meanRank === null ? [] : model));
  return {
    models,
    friedman: overall,
    pairs: pairsOf(ranked, gains, !overall || overall.pValue < SIGNIFICANCE),
    choices: choicesOf(runs.map(({ run }) => run)),
    published: parts.flatMap(({ dataset, run }) => run?.published?.map((figure) => ({ dataset, ...figure })) ?? []),
  };
}
