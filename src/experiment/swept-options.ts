// Reads an option that can be swept, given only the schema of one of its values.

import * as z from 'zod';
import { isMapping, type Mapping } from '../support/mapping.js';
import { type CheckContext, check, objectFor, unionMembers, visitOptions } from './check.js';
import type { Path } from './option-path.js';
import { DEFAULT_STEPS, type Range, type Space } from './space.js';

export const rangeOptions = z
  .strictObject({
    from: z.number().describe('The first value.'),
    to: z.number().describe('The last value.'),
    scale: z.enum(['linear', 'log']).optional().describe('log spaces the values by equal ratios. Default linear.'),
    steps: z
      .int()
      .min(2)
      .max(1000)
      .optional()
      .describe(`How many values. Default ${DEFAULT_STEPS}; a random search then draws from the whole range.`),
  })
  .refine(({ from, to }) => from !== to, { message: 'from and to must differ' })
  .refine(({ from, to, scale }) => scale !== 'log' || (from > 0 && to > 0), {
    message: 'a log scale needs from and to above 0',
  });

/** What was written, in its checked form, and the values that it stands for. */
export interface SweptOption {
  readonly written: unknown;
  readonly space: Space;
}

function sweepRange(
  schema: z.ZodType,
  whole: boolean,
  written: Mapping,
  path: Path,
  checking: CheckContext,
): SweptOption {
  const before = checking.issues.length;
  const range = check(rangeOptions, written, path, checking) as Range;
  if (checking.issues.length === before) {
    for (const end of ['from', 'to'] as const) check(schema, range[end], [...path, end], checking);
  }
  return { written: range, space: { kind: 'range', range, whole } };
}

export function sweepOptions(object: z.ZodObject, written: Mapping, path: Path, checking: CheckContext): SweptOption {
  const options = visitOptions(object, written, path, checking, (...option) => sweep(...option, checking));
  return {
    written: Object.fromEntries(options.map(([name, option]) => [name, option.written])),
    space: { kind: 'options', options: options.map(([name, option]) => [name, option.space]) },
  };
}

function sweepOne(schema: z.ZodType, written: unknown, path: Path, checking: CheckContext): SweptOption {
  if (isMapping(written)) {
    const number = unionMembers(schema).find((member) => member instanceof z.ZodNumber);
    const object = objectFor(schema, written);
    if (number && !object) return sweepRange(schema, number.format?.includes('int') ?? false, written, path, checking);
    if (object) return sweepOptions(object, written, path, checking);
  }
  const value = check(schema, written, path, checking);
  return { written: value, space: { kind: 'value', value } };
}

/** A list under an option that takes one value sweeps it. An option that takes a list is swept by a list of lists. */
export function sweep(schema: z.ZodType, written: unknown, path: Path, checking: CheckContext): SweptOption {
  const takesList = unionMembers(schema).some((member) => member instanceof z.ZodArray);
  if (!Array.isArray(written) || (takesList && !written.some(Array.isArray))) {
    return sweepOne(schema, written, path, checking);
  }
  if (written.length === 0) checking.issues.push({ path, message: 'an empty list leaves no value to try' });
  const choices = written.map((item, index) => sweepOne(schema, item, [...path, index], checking));
  return {
    written: choices.map((choice) => choice.written),
    space: { kind: 'either', choices: choices.map((choice) => choice.space) },
  };
}
