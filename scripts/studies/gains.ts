// What the best sweeps gain over the studies' recipes.
import type { Comparison } from '../../src/analysis/comparison.js';
import type { CompletedTrial } from '../../src/analysis/run/summary.js';
import { compareSummaries } from '../../src/api/stored/runs.js';
import { score, table } from './markdown.js';
import { completed, type Options, type Runner, recipeOnly } from './runner.js';

const SAME_TEST_ROWS: Record<string, Options> = { netflix: {}, tweets: {}, imdb: { 'split.test': 0.2 }, amazon: {} };

const signed = (value: number): string => `${value < 0 ? '' : '+'}${score(value)}`;

export function winnerName({ params: { features, model } }: CompletedTrial): string {
  if (features === null) return model.type;
  const characters = features.charNgrams === 'none' ? '' : `, characters ${features.charNgrams}`;
  const terms = features.ngrams === 'none' ? [] : [`${features.weighting} words ${features.ngrams}${characters}`];
  return `${model.type} on ${[...terms, ...(features.embedding === 'none' ? [] : ['embeddings'])].join(' and ')}`;
}

/** The second run's lead on the test rows, with its interval. */
export function gainOf({ differences: [{ run, test, notes }] }: Comparison): string {
  if (!test) throw new Error(`${run} does not share the first run's test rows. ${notes.join(' ')}`);
  return `${signed(test.difference)} (${test.interval.map(signed).join(' to ')})`;
}

export function gains(runner: Runner): string {
  const rows = Object.entries(SAME_TEST_ROWS).map(([study, changes]) => {
    const runs = [runner.run(study, recipeOnly(study)), runner.run(`${study}-best`, changes)];
    const [recipe, best] = runs.map((run) => completed(run)[0]);
    const { metric } = runs[0];
    const gain = gainOf(compareSummaries(runs));
    return [study, metric, score(recipe.test?.[metric]), score(best.test?.[metric]), gain, winnerName(best)];
  });
  return table(['Study', 'Metric', 'Recipe', 'Best sweep', 'Gain (95%)', 'Winner'], rows);
}

export function record(runner: Runner): string {
  const summary = runner.run('imdb-best');
  const [best] = completed(summary);
  const tested = `${score(best.test?.accuracy)} (${best.testInterval?.map((end) => score(end)).join(' to ')})`;
  return table(
    [`Winner of ${summary.trials.length} trials`, 'Cross-validated on the training half', 'Test half (95%)', 'Time'],
    [
      [
        winnerName(best),
        score(best.cv?.accuracy?.mean),
        tested,
        `${summary.seconds.total.toFixed(0)} s on ${summary.provenance.workers} workers`,
      ],
    ],
  );
}

/** The Amazon recipe, scored as ordered classes, beside the models that use the order. */
export function ordered(runner: Runner): string {
  const runs = {
    'The published recipe': runner.run('amazon', { 'data.ordered': true }),
    'Ordered models': runner.run('amazon-ordered'),
  };
  const rows = Object.entries(runs).map(([name, run]) => {
    const [best] = completed(run);
    return [
      name,
      ...(['quadraticKappa', 'mae', 'accuracy'] as const).map((metric) => score(best.test?.[metric])),
      winnerName(best),
    ];
  });
  return table(['On the test rows', 'Quadratic kappa', 'Stars off (MAE)', 'Accuracy', 'Winner'], rows);
}
