// A task on multi-label data.

import { classesOf } from '../data/dataset.js';
import type { LabelSets } from '../data/label-sets.js';
import { evaluate } from '../metrics/evaluate.js';
import { checkFinite } from '../models/margins.js';
import { type ModelOptions, marginsKey } from '../models/registry.js';
import { decideLabels } from '../predict/decisions/decision.js';
import { type Listed, MAX_LABELS_IN_FULL, marginsKept } from '../predict/decisions/label-lists.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import type { LinearModel } from '../predict/scoring/margins.js';
import { groupBy } from '../support/arrays.js';
import { type FoldReader, foldReader } from './explain.js';
import { type FitContext, type Fold, labelsOf } from './fold.js';
import { fitLabels, labelDecisions, marginKeeper } from './label-models.js';
import { worstLabelMistakes } from './mistakes.js';
import type { CompletedFit, Explanation, WeightedTerm } from './result.js';
import type { Task } from './task.js';

/** What a fit's result takes from its own model. */
export type OwnResult = Omit<CompletedFit, 'status' | 'features'>;

/** The labels at fault are fitted again, which is cheaper than keeping every label's weights. */
function explainMistakes(
  context: FitContext,
  fold: Fold,
  options: ModelOptions,
  predictions: Predictions,
  reader: FoldReader,
): Explanation['mistakes'] {
  const found = worstLabelMistakes(context.data, fold.heldOutRows, predictions as Predictions & Listed);
  const mistakes = new Array<Explanation['mistakes'][number]>(found.length);
  const explain = (labels: readonly number[], models: readonly LinearModel[]): void => {
    found.forEach(({ index, ...mistake }, at) => {
      const model = models[labels.indexOf(mistake.label)];
      const sign = mistake.labels?.includes(mistake.label) ? -1 : 1;
      if (model)
        mistakes[at] = { ...mistake, ...reader.rowOf(index, model, (column) => sign * model.weights[0][column]) };
    });
  };
  fitLabels(context, fold, options, explain, [...new Set(found.map(({ label }) => label))]);
  return mistakes;
}

export function fitAndScoreLabels(context: FitContext, fold: Fold, { partition, fits, metric }: Task): OwnResult[] {
  const { data } = context;
  const classes = classesOf(data);
  const [heldOutLabels, trainingLabels] = [fold.heldOutRows, fold.trainingRows].map((rows) => labelsOf(data, rows));
  const truthOf = (row: number): readonly number[] => (data.labelSets as LabelSets)[heldOutLabels[row]];
  const reader = fits.some(({ explain }) => explain) ? foldReader(context, fold) : undefined;
  const results = new Array<OwnResult>(fits.length);

  for (const alike of groupBy([...fits.keys()], (index) => marginsKey(fits[index].model)).values()) {
    const start = performance.now();
    const options = alike.map((index) => fits[index].model);
    const decisions = labelDecisions(context, partition, options, metric);
    const tuningSeconds = (performance.now() - start) / 1000;
    const { margins, keep } = marginKeeper([fold.heldOut, fold.training.matrix]);
    const terms: WeightedTerm[][] = [];
    const fitted = fitLabels(context, fold, options[0], (labels, models) => {
      keep(labels, models);
      if (!reader || !alike.some((index) => fits[index].explain)) return;
      for (const [at, { weights }] of models.entries())
        terms[labels[at]] = reader.strongest((column) => weights[0][column]);
    });
    const seconds = (performance.now() - start) / 1000 - tuningSeconds;
    margins[0].forEach(checkFinite);
    const isTuned = decisions.map(({ decision }) => decision.offsets !== null || decision.calibration !== null);

    alike.forEach((index, at) => {
      const decision = { ...decisions[at].decision, probabilistic: fitted.probabilistic };
      const predictions = decideLabels(decision, margins[0], marginsKept(classes.count), truthOf);
      const onTraining = decideLabels(decision, margins[1], classes.count <= MAX_LABELS_IN_FULL ? classes.count : 0);
      const explanation = reader &&
        fits[index].explain && {
          terms: terms.some(({ length }) => length > 0) ? terms : null,
          mistakes: explainMistakes(context, fold, options[at], predictions, reader),
        };
      results[index] = {
        heldOut: evaluate(heldOutLabels, predictions, classes),
        training: evaluate(trainingLabels, onTraining, classes).scores,
        predictions,
        classSizes: fitted.sizes,
        converged: fitted.converged,
        iterations: fitted.iterations,
        seconds: seconds / alike.length + (isTuned[at] ? tuningSeconds / isTuned.filter(Boolean).length : 0),
        warnings: decisions[at].warnings,
        ...(explanation && { explanation }),
      };
    });
  }
  return results;
}
