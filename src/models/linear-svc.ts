import * as z from 'zod';
import { linearOptions, penaltyConflict, pendingLinearFit, resolveLinear } from './linear.js';
import type { ModelDefinition } from './model.js';

const options = linearOptions.extend({
  loss: z.enum(['squaredHinge', 'hinge']).describe("squaredHinge is scikit-learn's loss, and hinge is Spark's."),
  penalizeIntercept: z
    .boolean()
    .describe('Penalise the intercept as the weight of a constant feature, as scikit-learn does.'),
});

/** max(0, 1 - y m), or its square, plus a penalty. One class against the rest past two classes. */
export const linearSvc: ModelDefinition<z.infer<typeof options>> = {
  description: 'A linear support vector machine. It gives probabilities only with calibrate.',
  options,
  takesNegatives: true,
  resolve: (written, conventions) => ({
    ...resolveLinear(written, conventions),
    loss: written.loss ?? (conventions === 'spark' ? 'hinge' : 'squaredHinge'),
    penalizeIntercept: written.penalizeIntercept ?? conventions === 'sklearn',
  }),
  conflict: (written) =>
    written.loss === 'hinge' && (written.elasticNetParam ?? 0) > 0
      ? { option: 'elasticNetParam', message: 'an L1 penalty needs loss: squaredHinge' }
      : penaltyConflict(written),
  fit(training, own, seed) {
    if (own.loss === 'hinge' && own.elasticNetParam > 0) throw new Error('an L1 penalty needs loss: squaredHinge');
    return pendingLinearFit(training, own, own.loss, own.penalizeIntercept ? 'penalised' : 'free', seed);
  },
};
