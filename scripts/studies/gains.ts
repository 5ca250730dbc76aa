// What the best sweeps gain over the studies' recipes.
import { compareRuns } from '../../src/api/runs.js';
import type { CompletedTrial } from '../../src/store/run.js';
import { score, table } from './markdown.js';
import { completed, type Options, type Runner, recipeOnly } from './runner.js';

const SAME_TEST_ROWS: Record<string, Options> = { netflix: {}, tweets: {}, imdb: { 'split.test': 0.2 }, amazon: {} };

const signed = (value: number): string => `${value < 0 ? '' : '+'}${score(value)}`;

export function winnerName({ params: { features, model } }: CompletedTrial): string {
  if (features === null) return model.type;
  const characters = features.charNgrams === 'none' ? '' : `, characters ${features.charNgrams}`;
  return `${model.type} on ${features.weighting} words ${features.ngrams}${characters}`;
}

export function gains(runner: Runner): string {
  const rows = Object.entries(SAME_TEST_ROWS).map(([study, changes]) => {
    const runs = [runner.run(study, recipeOnly(study)), runner.run(`${study}-best`, changes)];
    const [{ test, notes }] = compareRuns(runs).differences;
    if (!test) throw new Error(`${study}: the runs do not share their test rows. ${notes.join(' ')}`);
    const [recipe, best] = runs.map((run) => completed(run)[0]);
    const { metric } = runs[0];
    const gain = `${signed(test.difference)} (${test.interval.map(signed).join(' to ')})`;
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
