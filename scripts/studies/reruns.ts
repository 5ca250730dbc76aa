import { groupBy } from '../../src/support/arrays.js';
import { score, table } from './markdown.js';
import { bestWith, type Runner, recipeOnly } from './runner.js';

const OTHER_SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

/** A study's own `published` figures, with how far another seed moves each rerun. */
function rerun(runner: Runner, study: string): string[][] {
  const recipe = recipeOnly(study);
  const { published = [], trials } = runner.run(study, recipe);
  const rows = [...groupBy(published, ({ name }) => name)];
  const models = rows.map(([, [{ trial }]]) => trials.find(({ id }) => id === trial)?.params.model ?? {});
  // Without folds every model is tested.
  const others = OTHER_SEEDS.map((seed) => runner.run(study, { ...recipe, seed, 'split.folds': 'none', models }));
  return rows.map(([name, figures], index) => {
    const accuracies = others.map((summary) => bestWith(summary, models[index]).test?.accuracy ?? Number.NaN);
    const [theirs, ours] = (['published', 'rerun'] as const).map((side) =>
      figures.map((own) => score(own[side])).join(' / '),
    );
    return [study, name, theirs, ours, `${score(Math.min(...accuracies), 3)}-${score(Math.max(...accuracies), 3)}`];
  });
}

export function reruns(runner: Runner): string {
  const rows = ['netflix', 'tweets', 'imdb'].flatMap((study) => rerun(runner, study));
  return table(['Study', 'Model', 'Published', 'Rerun', 'Ten seeds'], rows);
}
