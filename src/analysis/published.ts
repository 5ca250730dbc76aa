import type { Published } from '../experiment/published.js';
import { familyOf } from '../experiment/trial.js';
import { METRICS } from '../metrics/table.js';
import { rankedTrials } from './run/scores.js';
import type { CompletedTrial, PublishedFigure, Trial } from './run/summary.js';
import { flatOptions, shortOption, valueKey } from './run/trial-names.js';

/** An option goes by its path, or by the short name that the leaderboard gives it. */
function matches({ params }: Trial, wanted: Readonly<Record<string, unknown>>): boolean {
  const options = [...flatOptions(params), ['model', familyOf(params)] as const];
  return Object.entries(wanted).every(([name, value]) =>
    options.some(([path, own]) => (path === name || shortOption(path) === name) && valueKey(own) === valueKey(value)),
  );
}

/** Each outside figure beside the best trial that matches it: its test score if it has one, else its folds' mean. */
export function besidePublished(published: Published, trials: readonly Trial[]): PublishedFigure[] {
  const ranked = rankedTrials(trials);
  return published.flatMap(({ source, figures }) =>
    figures.flatMap(({ name, match = {}, ...scores }) => {
      const trial: CompletedTrial | undefined = ranked.find((own) => matches(own, match));
      return METRICS.flatMap((metric) => {
        const [score, rerun] = [scores[metric], trial?.test?.[metric] ?? trial?.cv?.[metric]?.mean ?? null];
        if (typeof score !== 'number') return [];
        const basis = rerun === null ? null : typeof trial?.test?.[metric] === 'number' ? 'test' : 'cv';
        return { name, source, metric, published: score, trial: trial?.id ?? null, rerun, basis } as const;
      });
    }),
  );
}
