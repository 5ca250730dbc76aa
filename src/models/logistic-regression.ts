import { type LinearOptions, linearOptions, penaltyConflict, pendingLinearFit, resolveLinear } from './linear.js';
import type { ModelDefinition } from './model.js';

/** Cross-entropy plus an elastic-net penalty, with a free intercept. Multinomial past two classes. */
export const logisticRegression: ModelDefinition<LinearOptions> = {
  description: 'Logistic regression, with an L2, L1 or elastic-net penalty.',
  options: linearOptions,
  takesNegatives: true,
  resolve: resolveLinear,
  conflict: penaltyConflict,
  fit: (training, options, seed) =>
    pendingLinearFit(training, options, training.classCount === 2 ? 'logistic' : 'softmax', 'free', seed),
};
