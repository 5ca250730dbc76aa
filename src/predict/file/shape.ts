// What a model file must hold. Fields that are not named pass unchecked. zod would outweigh all the rest of a bundle.

import { isMapping } from '../../support/mapping.js';

/** Gives the path of the first field that is missing or invalid, such as `.members[0].model`. */
type Check = (value: unknown) => string | undefined;

const is =
  (holds: (value: unknown) => boolean): Check =>
  (value) =>
    holds(value) ? undefined : '';

const ofType = (type: string): Check => is((value) => typeof value === type);
const text = ofType('string');
const number = ofType('number');
const flag = ofType('boolean');
const typedArray = is(ArrayBuffer.isView);
const orElse =
  (absent: null | undefined) =>
  (check: Check): Check =>
  (value) =>
    value === absent ? undefined : check(value);
const nullable = orElse(null);
const optional = orElse(undefined);

const array =
  (check: Check, least = 0): Check =>
  (value) => {
    if (!Array.isArray(value) || value.length < least) return '';
    const index = value.findIndex((item) => check(item) !== undefined);
    return index < 0 ? undefined : `[${index}]${check(value[index])}`;
  };

/** A key may name several fields, with spaces between. */
const object =
  (fields: Record<string, Check>): Check =>
  (value) => {
    if (!isMapping(value)) return '';
    for (const [names, check] of Object.entries(fields)) {
      for (const name of names.split(' ')) {
        const path = check(value[name]);
        if (path !== undefined) return `.${name}${path}`;
      }
    }
    return undefined;
  };

const oneOf =
  (key: string, kinds: Record<string, Check>): Check =>
  (value) => {
    if (!isMapping(value)) return '';
    const kind = String(value[key]);
    return Object.hasOwn(kinds, kind) ? kinds[kind](value) : `.${key}`;
  };

const smallArray = object({ 'length least step': number, codes: typedArray, places: optional(typedArray) });
const shrinkable: Check = (value) => (ArrayBuffer.isView(value) ? undefined : smallArray(value));
const texts = array(text);
/** JSON writes a number that is not finite as null. */
const figure = nullable(number);
const figures = array(figure);

const sigmoidShape = object({ 'slope shift': figure });

const features = object({
  'columns sharedColumns firstSideColumn': number,
  idf: nullable(shrinkable),
  choice: nullable(typedArray),
  options: object({}),
  stopwords: optional(texts),
  terms: array(object({ words: texts, 'spellings columns': shrinkable })),
  encoders: array(
    oneOf('encoding', {
      oneHot: object({ name: text, categories: texts }),
      frequency: object({ name: text, categories: texts, shares: figures }),
      numeric: object({ name: text, 'low high median': figure }),
    }),
  ),
  embedding: optional(
    object({
      spec: object({ 'model pooling prefix longTexts': text }),
      hash: text,
      revision: optional(text),
      'dimensions weight': number,
    }),
  ),
});

const fittedModel: Check = oneOf('kind', {
  linear: object({ weights: array(shrinkable, 1), intercepts: figures, probabilistic: flag }),
  parts: object({ parts: array((part) => fittedModel(part), 1), probabilistic: flag }),
  neighbours: object({
    index: object({ 'inverseLengths columnStarts rowIndices values': typedArray }),
    'labels votes': typedArray,
    'classCount count': number,
  }),
  trees: object({
    sums: text,
    base: figures,
    'columns importances roots tests thresholds links leafStarts leafOutputs leafValues': typedArray,
  }),
});

const member = object({
  features: number,
  model: fittedModel,
  decision: object({
    classCount: number,
    present: figures,
    probabilistic: flag,
    calibration: nullable(array(sigmoidShape)),
    offsets: nullable(figures),
    multiLabel: optional(object({ atLeastOne: flag, topK: figure })),
    regression: optional(figures),
    rule: optional(
      oneOf('kind', {
        leastLoss: object({ losses: array(figures) }),
        cuts: object({ 'scale cuts': figures }),
        atLeast: object({ 'label least': number }),
      }),
    ),
  }),
});

export const invalidField: Check = object({
  origin: object({ 'run trial textsweep': text, params: object({}), rows: number }),
  columns: object({ text: texts, label: text, id: nullable(text) }),
  classes: texts,
  scale: optional(figures),
  costs: optional(array(figures)),
  confidence: optional(object({ 'slope shift': number, byPlace: optional(array(sigmoidShape)) })),
  profile: optional(
    object({ cuts: figures, 'words lengths sureness classes': object({ counts: figures, dispersion: number }) }),
  ),
  features: array(features, 1),
  members: array(member, 1),
  combiner: nullable(object({ method: text, classCount: number, 'scales weights intercepts offsets': figures })),
});
