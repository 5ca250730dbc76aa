// The JSON Schema of an experiment file, for editors. It follows src/experiment/swept-options.ts.
import { alternativesOf, type JsonSchema, toJsonSchema, wordsOf } from '../../src/experiment/describe.js';
import { SWEPT_HELP, settings } from '../../src/experiment/schema.js';
import { DATASETS_HELP } from '../../src/experiment/suite.js';
import { rangeOptions } from '../../src/experiment/swept-options.js';
import { featureOptions, resamplingOptions } from '../../src/features/options.js';
import { OUTSIDE_MODELS, OUTSIDE_TYPES } from '../../src/models/outside.js';
import { definitionOf, MODEL_TYPES, optionsOf } from '../../src/models/registry.js';

const listOf = (items: JsonSchema): JsonSchema => ({ type: 'array', minItems: 1, items });

function mapProperties(json: JsonSchema, change: (property: JsonSchema) => JsonSchema): JsonSchema {
  if (!json.properties) return json;
  const entries = Object.entries(json.properties).map(([name, property]) => [name, change(property as JsonSchema)]);
  return { ...json, properties: Object.fromEntries(entries) };
}

/** Adds the short forms: null for none, and one item for a list of one. */
function lenient({ description, ...json }: JsonSchema): JsonSchema {
  const forms = alternativesOf(json).map((form) => mapProperties(form, lenient));
  if (json.type === 'array') forms.push(json.items as JsonSchema);
  if (wordsOf(json).includes('none')) forms.push({ type: 'null' });
  return { description, ...(forms.length > 1 ? { anyOf: forms } : forms[0]) };
}

function sweepable({ description, ...json }: JsonSchema): JsonSchema {
  const forms = alternativesOf(json).map((form) => mapProperties(form, sweepable));
  if (forms.some(({ type }) => type === 'number' || type === 'integer')) forms.push({ $ref: '#/definitions/range' });
  if (wordsOf(json).includes('none')) forms.push({ type: 'null' });
  const many = listOf(forms.length > 1 ? { anyOf: forms } : forms[0]);
  return { description, anyOf: [...forms, ...(json.type === 'array' ? [json.items as JsonSchema] : []), many] };
}

/** Conditions on `type`, and not a union, let an editor say which option is wrong. */
function modelEntry(): JsonSchema {
  const rule = (type: string, description: string | undefined, options: JsonSchema): JsonSchema => {
    const properties = { type: { description }, ...options.properties };
    // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword
    return { if: { properties: { type: { const: type } } }, then: { ...options, properties } };
  };
  const byType = MODEL_TYPES.map((type) =>
    rule(type, definitionOf(type).description, mapProperties(toJsonSchema(optionsOf(type).partial()), sweepable)),
  );
  const outside = OUTSIDE_TYPES.map((type) =>
    rule(type, OUTSIDE_MODELS[type].description, mapProperties(toJsonSchema(OUTSIDE_MODELS[type]), lenient)),
  );
  const type: JsonSchema = { type: 'string', enum: [...MODEL_TYPES, ...OUTSIDE_TYPES] };
  return {
    anyOf: [type, { type: 'object', required: ['type'], properties: { type }, allOf: [...byType, ...outside] }],
  };
}

export function experimentSchema(): JsonSchema {
  const top = mapProperties(toJsonSchema(settings), lenient);
  const entries = (name: string, description: string): JsonSchema => {
    const entry = { $ref: `#/definitions/${name}` };
    return { description, anyOf: [listOf(entry), entry] };
  };
  const properties = {
    ...top.properties,
    features: entries('features', SWEPT_HELP.features),
    resampling: sweepable(toJsonSchema(resamplingOptions)),
    models: entries('model', SWEPT_HELP.models),
  };
  const own = Object.fromEntries(Object.keys(properties).map((name) => [name, { $ref: `#/properties/${name}` }]));
  const member: JsonSchema = {
    anyOf: [
      { type: 'string' },
      { type: 'object', properties: { ...own, experiment: { type: 'string' } }, additionalProperties: false },
    ],
  };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'textsweep experiment',
    ...top,
    required: [],
    oneOf: [{ required: ['data', 'models'] }, { required: ['datasets'] }],
    properties: {
      ...properties,
      datasets: { description: DATASETS_HELP, type: 'object', additionalProperties: member },
    },
    definitions: {
      range: toJsonSchema(rangeOptions),
      features: mapProperties(toJsonSchema(featureOptions.partial()), sweepable),
      model: modelEntry(),
    },
  };
}
