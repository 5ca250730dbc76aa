// Models that use the order of the classes.

import type { TrainingSet } from '../../features/matrix.js';
import type { Fit, PendingFit } from '../../models/model.js';
import type { ModelOptions } from '../../models/registry.js';
import { definitionOf } from '../../models/registry.js';
import { once } from '../../models/shared-work.js';
import type { Learner } from '../single-label/fitting.js';
import { lossTable } from '../single-label/tuning.js';

/** Linear parts become one model, so that they can be explained and shrunk like any other. */
function joined(fits: readonly Fit[]): Fit {
  const parts = fits.map(({ model }) => model);
  const probabilistic = parts.every((part) => part.probabilistic);
  const facts = fits.flatMap(({ convergence }) => convergence ?? []);
  return {
    model: parts.every((part) => part.kind === 'linear')
      ? {
          ...parts[0],
          weights: parts.flatMap(({ weights }) => weights),
          intercepts: parts.flatMap(({ intercepts }) => intercepts),
          probabilistic,
        }
      : { kind: 'parts', parts, probabilistic },
    ...(facts.length > 0 && {
      convergence: {
        converged: facts.every(({ converged }) => converged),
        iterations: Math.max(...facts.map(({ iterations }) => iterations)),
      },
    }),
    warnings: [...new Set(fits.flatMap(({ warnings = [] }) => warnings))],
  };
}

/** A two-class model for each "more than k" (Frank and Hall 2001). Their problems share the solver's passes. */
function startCumulative(training: TrainingSet, options: ModelOptions, seed: number): PendingFit {
  const sets = once(training, 'more than k', () =>
    Array.from({ length: training.classCount - 1 }, (_, k) => ({
      ...training,
      labels: training.labels.map((label) => Number(label > k)),
      classCount: 2,
    })),
  );
  const started = sets.map((own) => definitionOf(options.type).fit(own, options, seed));
  return {
    problems: started.flatMap((fit) => ('problems' in fit ? fit.problems : [])),
    finish(solutions) {
      const left = [...solutions];
      return joined(started.map((fit) => ('problems' in fit ? fit.finish(left.splice(0, fit.problems.length)) : fit)));
    },
  };
}

export function orderedLearner(scale: readonly number[]): Learner {
  const among = (present: readonly number[]): number[] => present.map((label) => scale[label]);
  return {
    start(training, options, seed, present) {
      if (options.ordinal) return startCumulative(training, options, seed);
      const { fit, regresses } = definitionOf(options.type);
      return fit(regresses ? { ...training, scale: among(present) } : training, options, seed);
    },
    reading({ type, ordinal }, present) {
      if (definitionOf(type).regresses) return { regression: among(present) };
      // The median is the class of least expected distance.
      const losses = ordinal && lossTable((label, given) => Math.abs(scale[label] - scale[given]), scale.length);
      return losses ? { cumulative: true, rule: { kind: 'leastLoss', losses } } : {};
    },
  };
}
