// What a schema accepts, in words: for error messages and for the reference page.
import * as z from 'zod';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

export function toJsonSchema(schema: z.ZodType): JsonSchema {
  const { $schema: _, ...json } = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  return json;
}

/** A union's members, however nested. */
export function alternativesOf(json: JsonSchema): JsonSchema[] {
  if (Array.isArray(json.type)) return json.type.map((type) => ({ ...json, type }));
  return json.anyOf ? json.anyOf.flatMap(alternativesOf) : [json];
}

/** The words that a schema accepts as they are. */
export function wordsOf(json: JsonSchema): string[] {
  return alternativesOf(json).flatMap((one) => (one.enum ?? (one.const === undefined ? [] : [one.const])).map(String));
}

export function proseList(items: readonly string[], conjunction = 'or'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

function describeNumber(json: JsonSchema): string {
  const bound = (word: string, limit: unknown): string[] =>
    typeof limit === 'number' && Math.abs(limit) < Number.MAX_SAFE_INTEGER ? [`${word} ${limit}`] : [];
  const lower = [...bound('from', json.minimum), ...bound('above', json.exclusiveMinimum)];
  const upper = [
    ...bound(lower[0]?.startsWith('from') ? 'to' : 'up to', json.maximum),
    ...bound('below', json.exclusiveMaximum),
  ];
  const range = [...lower, ...upper].join(upper[0]?.startsWith('to') ? ' ' : ' and ');
  return `a ${json.type === 'integer' ? 'whole ' : ''}number ${range}`.trim();
}

function describeOne(json: JsonSchema): string[] {
  if (wordsOf(json).length > 0) return wordsOf(json);
  switch (json.type) {
    case 'boolean':
      return ['true', 'false'];
    case 'number':
    case 'integer':
      return [describeNumber(json)];
    case 'string':
      return ['text'];
    case 'array':
      return ['a list'];
    case 'object':
      return [json.properties ? `{ ${Object.keys(json.properties).join(', ')} }` : 'a mapping'];
    default:
      return [];
  }
}

export function describeValues(json: JsonSchema): string {
  return proseList([...new Set(alternativesOf(json).flatMap(describeOne))]);
}

/** A user's value, short enough for a message. */
export function describeGiven(value: unknown): string {
  if (value === null || value === undefined) return 'empty';
  if (typeof value === 'object') return Array.isArray(value) ? `${value.length ? 'a' : 'an empty'} list` : 'a mapping';
  return typeof value === 'string' ? `"${value.length > 60 ? `${value.slice(0, 60)}...` : value}"` : String(value);
}
