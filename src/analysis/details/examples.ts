import type { Dataset } from '../../data/dataset.js';
import { givenTo } from '../../predict/decisions/label-lists.js';
import { stringAt } from '../../support/strings.js';
import { shortened } from '../../support/wording.js';
import { targetOf } from '../../targets/kinds.js';
import { confusedPairs } from '../run/breakdown.js';
import type { TrialPredictions } from '../run/predictions.js';
import type { Breakdown } from '../run/summary.js';
import type { Example } from './details.js';

const MAX_CHARACTERS = 300;
export const EXAMPLES_OF_PAIR = 5;

/** How many rows show a class being missed, and how many show it being wrongly given. Many classes get fewer each. */
export const examplesOfClass = (classCount: number): number => (classCount > 500 ? 1 : classCount > 200 ? 2 : 3);

export function faultsOf({ labels, given }: Pick<Example, 'labels' | 'given'>): { missed: number[]; extra: number[] } {
  return { missed: labels.filter((own) => !given.includes(own)), extra: given.filter((own) => !labels.includes(own)) };
}

/** A few wrong rows for every class and for the most confused pairs. Rows with fewer faults are clearer, and come first. */
export function mistakeExamples(
  dataset: Dataset,
  { rows, predictions }: TrialPredictions,
  breakdown: Breakdown,
): Example[] {
  const target = targetOf(dataset);
  const wanted = new Map(confusedPairs(breakdown).map(([label, given]) => [`${label} ${given}`, EXAMPLES_OF_PAIR]));
  for (const label of dataset.classes.keys()) {
    for (const key of [`${label} `, ` ${label}`]) wanted.set(key, examplesOfClass(dataset.classes.length));
  }
  const judged = Array.from(rows, (row, at) => {
    const labels = [...target.classesIn(dataset.labels[row])];
    const given = predictions.lists ? [...givenTo(predictions.lists, at)] : [predictions.predicted[at]];
    const { missed, extra } = faultsOf({ labels, given });
    const keys = [...missed, ''].flatMap((label) => [...extra, ''].map((other) => `${label} ${other}`));
    return { row, labels, given, keys };
  });
  return judged
    .sort((a, b) => a.keys.length - b.keys.length)
    .flatMap(({ row, labels, given, keys }) => {
      const open = keys.filter((key) => wanted.get(key));
      if (open.length === 0) return [];
      for (const key of open) wanted.set(key, Number(wanted.get(key)) - 1);
      return {
        id: stringAt(dataset.ids, row),
        text: shortened(stringAt(dataset.texts, row), MAX_CHARACTERS),
        labels,
        given,
      };
    });
}
