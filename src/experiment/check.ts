// Checks written values against zod schemas. Zod's own errors cannot say which member of a union was meant, or
// suggest a name, so this walks mappings and lists itself and leaves zod the single values and the refinements.

import * as z from 'zod';
import { isMapping, type Mapping } from '../support/mapping.js';
import { nearest } from '../support/nearest.js';
import { describeGiven, describeValues, proseList, toJsonSchema, wordsOf } from './describe.js';
import type { Issue, Path } from './option-path.js';

export interface CheckContext {
  readonly issues: Issue[];
  /** Where else an option of this name belongs, as a sentence. */
  suggestionFor(name: string): string | undefined;
}

const FLAG_WORDS = new Map([
  ['yes', true],
  ['on', true],
  ['true', true],
  ['no', false],
  ['off', false],
  ['false', false],
]);

/** The members of a union, or the schema itself, without `optional` and the like. */
export function unionMembers(schema: z.ZodType): z.ZodType[] {
  if (schema instanceof z.ZodUnion) return (schema.options as z.ZodType[]).flatMap(unionMembers);
  const inner = (schema.def as { innerType?: z.ZodType }).innerType;
  return inner ? unionMembers(inner) : [schema];
}

/** The member that has most of the mapping's keys. */
export function objectFor(schema: z.ZodType, written: Mapping): z.ZodObject | undefined {
  const known = (object: z.ZodObject): number =>
    Object.keys(written).filter((key) => Object.hasOwn(object.shape, key)).length;
  const objects = unionMembers(schema).filter((member) => member instanceof z.ZodObject);
  return objects.sort((a, b) => known(b) - known(a))[0];
}

function unknownOption(name: string, names: readonly string[], checking: CheckContext): string {
  if (/^\w+[:=]\S/.test(name)) return `unknown option. Write a colon and a space, as in ${name.replace(/[:=]/, ': ')}`;
  const likely = nearest(name, names);
  const home = likely?.toLowerCase() === name.toLowerCase() ? undefined : checking.suggestionFor(name);
  if (home) return `not an option here. ${home}${likely ? ` Or did you mean ${likely}?` : ''}`;
  if (likely) return `unknown option. Did you mean ${likely}?`;
  return `unknown option. ${names.length > 0 ? `The options here are ${proseList(names, 'and')}.` : 'None is taken here.'}`;
}

/** Calls `visit` on each known option, in the order written. Unknown and missing options are issues. */
export function visitOptions<T>(
  object: z.ZodObject,
  written: Mapping,
  path: Path,
  checking: CheckContext,
  visit: (schema: z.ZodType, value: unknown, path: Path) => T,
): [name: string, result: T][] {
  const shape: Record<string, z.ZodType> = object.shape;
  const before = checking.issues.length;
  const visited: [string, T][] = [];
  for (const [name, value] of Object.entries(written)) {
    if (!Object.hasOwn(shape, name)) {
      checking.issues.push({ path: [...path, name], message: unknownOption(name, Object.keys(shape), checking) });
    } else if (!isLeftOut(shape[name], value)) {
      visited.push([name, visit(shape[name], value, [...path, name])]);
    }
  }
  // A missing option is most often the one that was misspelt.
  if (checking.issues.length > before) return visited;
  for (const [name, schema] of Object.entries(shape)) {
    if (!visited.some(([given]) => given === name) && !schema.safeParse(undefined).success) {
      checking.issues.push({ path, message: `needs ${name}: ${describeValues(toJsonSchema(schema))}` });
    }
  }
  return visited;
}

const takesNone = (schema: z.ZodType): boolean => wordsOf(toJsonSchema(schema)).includes('none');

/** An empty value means none where that is a choice, and otherwise the default. */
function isLeftOut(schema: z.ZodType, value: unknown): boolean {
  return value === undefined || (value === null && !takesNone(schema) && schema.safeParse(undefined).success);
}

/** What else a single value may have meant. */
function readingsOf(schema: z.ZodType, value: unknown): unknown[] {
  if (value === null) return takesNone(schema) ? ['none'] : [];
  if (typeof value === 'number' || typeof value === 'boolean') {
    // `stopwords: false` means none. `name: 2024` and `with: 0` are text, unless numbers have a meaning there.
    const takesNumbers = unionMembers(schema).some((member) => member instanceof z.ZodNumber);
    return value === false && takesNone(schema) ? ['none'] : takesNumbers ? [] : [String(value)];
  }
  return typeof value === 'string' && FLAG_WORDS.has(value.toLowerCase()) ? [FLAG_WORDS.get(value.toLowerCase())] : [];
}

function refusal(schema: z.ZodType, value: unknown, issues: readonly z.core.$ZodIssue[]): string {
  const flat = issues.flatMap((issue) => (issue.code === 'invalid_union' ? issue.errors.flat() : issue));
  const own = flat.find(({ code }) => code === 'custom' || code === 'invalid_format');
  if (own) return own.message;
  const json = toJsonSchema(schema);
  const likely = typeof value === 'string' ? nearest(value, wordsOf(json)) : undefined;
  if (likely) return `${describeGiven(value)} is not a choice here. Did you mean ${likely}?`;
  const isBareList = typeof value === 'string' && /^[\d.]+(, ?[\d.]+)+$/.test(value);
  const advice = isBareList ? '. Write a decimal as 0.5, and a list as [1, 10]' : '';
  return `must be ${describeValues(json)}, not ${describeGiven(value)}${advice}`;
}

/** The value in the form that the schema takes. It is of no use if issues were added. */
export function check(schema: z.ZodType, written: unknown, path: Path, checking: CheckContext): unknown {
  const before = checking.issues.length;
  const members = unionMembers(schema);
  const object = isMapping(written) ? objectFor(schema, written) : undefined;
  const list = members.find((member) => member instanceof z.ZodArray)?.element as z.ZodType | undefined;
  const record = members.length === 1 && members.find((member) => member instanceof z.ZodRecord);
  let value = written;
  if (object) {
    const options = visitOptions(object, written as Mapping, path, checking, (...option) => check(...option, checking));
    value = Object.fromEntries(options);
  } else if (record && isMapping(written)) {
    const checked = Object.entries(written).map(([key, item]) => [
      key,
      check(record.valueType as z.ZodType, item, [...path, key], checking),
    ]);
    value = Object.fromEntries(checked);
  } else if (list && Array.isArray(written)) {
    value = written.map((item, index) => check(list, item, [...path, index], checking));
  } else if (list && members.length === 1) {
    value = written === null || written === 'none' ? [] : [check(list, written, path, checking)];
  }
  if (checking.issues.length > before) return value;

  const { error } = schema.safeParse(value);
  if (!error) return value;
  const reading = readingsOf(schema, value).find((other) => schema.safeParse(other).success);
  if (reading !== undefined) return reading;
  const within = object ? (error.issues[0].path as Path) : [];
  checking.issues.push({ path: [...path, ...within], message: refusal(schema, value, error.issues) });
  return value;
}
