// A label that only test rows have must not change a fold's score, as it would by turning two classes into three.

import { classOrder } from '../../data/class-order.js';
import type { Dataset, LabelledRows } from '../../data/dataset.js';
import { classRowCounts } from '../../data/labels.js';
import { lossesAmong } from '../../data/losses.js';
import { type Partition, TRAINING } from '../../data/partition.js';
import type { Scoring } from '../../metrics/types.js';
import { type Predictions, withClasses } from '../../predict/decisions/predictions.js';

/** In the order that they would have alone: "2" comes before "10", unless some other label is no number. */
function trainedLabels({ classes, scale }: LabelledRows, testOnly: readonly number[]): number[] {
  const labels = [...classes.keys()].filter((label) => !testOnly.includes(label));
  const order = classOrder(labels.map((label) => classes[label]));
  return testOnly.length === 0 || scale ? labels : labels.sort((a, b) => order(classes[a], classes[b]));
}

/** Records which classes only the test rows have. Of two others, the last is positive unless one was named. */
export function markTestOnly(dataset: Dataset, training: Partition, { isExclusive }: Scoring): Dataset {
  const sizes = classRowCounts(dataset, training, TRAINING);
  const testOnly = [...sizes.keys()].filter((label) => sizes[label] === 0 && label !== dataset.positive);
  if (testOnly.length === 0) return dataset;
  const trained = trainedLabels(dataset, testOnly);
  const positive = dataset.positive ?? (trained.length === 2 && isExclusive ? trained[1] : null);
  const summary = { ...dataset.summary, positive: positive === null ? null : dataset.classes[positive] };
  return { ...dataset, testOnly, positive, summary };
}

/** The data with only its trained classes, numbered from 0, and the way from those numbers to the data's and back. */
export interface TrainedClasses {
  readonly data: LabelledRows;
  narrow(predictions: Predictions): Predictions;
  widen(predictions: Predictions): Predictions;
  /** A value for each of the data's classes, from one for each trained class. */
  spread(values: readonly number[], missing: number): number[];
}

export function trainedClassesOf(data: LabelledRows, testOnly = data.testOnly): TrainedClasses {
  const labels = trainedLabels(data, testOnly);
  const places = data.classes.map((_, label) => labels.indexOf(label));
  return {
    data:
      testOnly.length === 0
        ? data
        : {
            ...data,
            labels: data.labels.map((label) => places[label]),
            classes: labels.map((label) => data.classes[label]),
            positive: data.positive === null ? null : places[data.positive],
            testOnly: [],
            ...lossesAmong(data, labels),
          },
    narrow: (predictions) => withClasses(predictions, places, labels.length),
    widen: (predictions) => withClasses(predictions, labels, places.length),
    spread: (values, missing) => places.map((place) => values[place] ?? missing),
  };
}
