// Gives a data set the order and the costs that its experiment states.

import type { Dataset } from '../data/dataset.js';
import { DataOptionError } from '../data/errors.js';
import { numbersIn, spokenNames, usualRanks } from '../data/scales.js';
import type { DataSummary } from '../data/summary.js';
import { hasOneClass } from '../data/summary.js';
import { labelKey } from '../io/labels/keys.js';
import { nearest } from '../support/nearest.js';
import { sharedCopy } from '../support/shared-arrays.js';
import { quoted } from '../support/wording.js';
import { proseList } from './describe.js';
import type { Experiment } from './experiment.js';

const MAX_CLASSES_NAMED = 12;

export function unknownLabel(label: string, classes: readonly string[]): string {
  const likely = nearest(label, classes);
  const named = classes.slice(0, MAX_CLASSES_NAMED).map((name) => `"${name}"`);
  const hint = likely
    ? `Did you mean "${likely}"?`
    : `The classes ${classes.length > named.length ? 'include' : 'are'} ${proseList(named, 'and')}.`;
  return `the data has no class "${label}". ${hint}`;
}

const ORDERED = ['data', 'ordered'];

/** A class's number where all have one and the list follows them; else its place in the list. */
function listedValues(written: readonly string[], classes: readonly string[]): number[] {
  const keys = written.map((name) => labelKey(name));
  const twice = written.find((_, at) => keys.indexOf(keys[at]) !== at);
  if (twice !== undefined)
    throw new DataOptionError(ORDERED, `data.ordered has ${quoted(twice)} twice. List each class once.`);
  const places = classes.map((name) => (written.includes(name) ? written.indexOf(name) : keys.indexOf(labelKey(name))));
  const missing = classes.filter((_, label) => places[label] < 0);
  if (missing.length > 0) {
    throw new DataOptionError(
      ORDERED,
      `data.ordered lacks ${missing
        .slice(0, MAX_CLASSES_NAMED)
        .map((name) => quoted(name))
        .join(
          ', ',
        )}. List every class from lowest to highest, or leave a class out by renaming it to null in data.labels.`,
    );
  }
  const numbers = numbersIn(written);
  const signed = numbers?.map((number) => number * Math.sign(numbers[1] - numbers[0]));
  return signed?.every((number, at) => at === 0 || number > signed[at - 1])
    ? places.map((place) => signed[place])
    : places;
}

function inOrder(dataset: Dataset, ordered: true | 'asRead' | readonly (string | number)[]): Dataset {
  const { classes, summary } = dataset;
  const names = spokenNames(dataset);
  const isNamed =
    typeof ordered === 'object' && names.some((name, label) => name !== classes[label] && ordered.includes(name));
  const values =
    ordered === 'asRead'
      ? [...classes.keys()]
      : ordered === true
        ? (numbersIn(names) ?? usualRanks(names) ?? numbersIn(classes))
        : listedValues(ordered.map(String), isNamed ? names : classes);
  if (!values) {
    const example = classes
      .slice(0, MAX_CLASSES_NAMED)
      .map((name) => quoted(name))
      .join(', ');
    throw new DataOptionError(
      ORDERED,
      `data.ordered is true, but the classes are neither numbers nor a usual scale. List them from lowest to highest, as in ordered: [${example}].`,
    );
  }
  const order = [...classes.keys()].sort((a, b) => values[a] - values[b]);
  const places = classes.map((_, label) => order.indexOf(label));
  const scale = order.map((label) => values[label]);
  const sizes = Object.fromEntries(order.map((label) => [classes[label], summary.classes[classes[label]]]));
  return {
    ...dataset,
    labels: sharedCopy(
      Int32Array,
      dataset.labels.map((label) => places[label]),
    ),
    classes: order.map((label) => classes[label]),
    positive: dataset.positive === null ? null : places[dataset.positive],
    scale,
    summary: { ...summary, kind: 'ordered', classes: sizes, scale } as DataSummary,
  };
}

function withCosts(dataset: Dataset, written: NonNullable<Experiment['costs']>): Dataset {
  const { classes } = dataset;
  const keys = classes.map((name) => labelKey(name));
  const classOf = (...path: string[]): number => {
    const name = path[path.length - 1];
    const label = classes.includes(name) ? classes.indexOf(name) : keys.indexOf(labelKey(name));
    if (label < 0)
      throw new DataOptionError(['costs', ...path], `costs.${path.join('.')}: ${unknownLabel(name, classes)}`);
    return label;
  };
  const costs = classes.map((_, label) => classes.map((_, given) => Number(label !== given)));
  for (const [truth, own] of Object.entries(written)) {
    const row = costs[classOf(truth)];
    for (const [given, cost] of Object.entries(own)) row[classOf(truth, given)] = cost;
  }
  return { ...dataset, costs, summary: { ...dataset.summary, costs } };
}

/** Throws DataOptionError for an order or a cost that does not fit the classes. */
export function withOrderAndCosts(dataset: Dataset, { data, costs }: Experiment): Dataset {
  // The ranges between cuts come in order. Just two have no use for it, unless it is asked for.
  const cuts = data.cuts ?? dataset.guessed?.cuts;
  const isCut = cuts !== undefined && (data.ordered ?? cuts.length > 1) === true;
  const ordered = isCut ? 'asRead' : data.ordered;
  if ((ordered || costs) && !hasOneClass(dataset.summary.kind)) {
    const path = ordered ? ORDERED : ['costs'];
    throw new DataOptionError(
      path,
      `${path.join('.')} is for one class a row, and these rows have several labels. Leave it out.`,
    );
  }
  const own = ordered ? inOrder(dataset, ordered) : dataset;
  return costs ? withCosts(own, costs) : own;
}
