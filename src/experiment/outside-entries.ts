// The entries of `models` that name an outside model. Only their `options` are swept, and an LLM's model and prompt.

import { basename, extname } from 'node:path';
import * as z from 'zod';
import { OUTSIDE_MODELS, type OutsideModel, type OutsideType, SWEPT_LLM_OPTIONS } from '../models/outside.js';
import { isMapping, type Mapping } from '../support/mapping.js';
import { type CheckContext, check } from './check.js';
import type { Path } from './option-path.js';
import type { Space } from './space.js';
import { rangeOptions, type SweptOption } from './swept-options.js';

const fixed = (value: unknown): Space => ({ kind: 'value', value });

function spaceOf(written: unknown): Space {
  if (Array.isArray(written) && written.length > 0) return { kind: 'either', choices: written.map(fixed) };
  const range = rangeOptions.safeParse(written).data;
  return range ? { kind: 'range', range, whole: false } : fixed(written);
}

function defaultName(model: OutsideModel, path: Path): string {
  if (model.type === 'predictions' && model.column !== undefined) return String(model.column);
  if (model.type === 'llm') return Array.isArray(model.model) ? 'LLM' : model.model;
  const words = model.type === 'command' ? (model.run ?? []).map(String) : [model.path ?? ''];
  const file = words.slice(1).find((word) => /^[^-\s]\S*\.[a-z]+$/i.test(word)) ?? words[0] ?? '';
  return basename(file, extname(file)) || `function ${Number(path[1] ?? 0) + 1}`;
}

function problemOf(model: OutsideModel, isFunction: boolean): string | undefined {
  if (model.type === 'command' && model.run === undefined) return 'needs run, as in run: [python, model.py]';
  if (model.type === 'command' && model.run?.length === 1 && /^\w+ \S/.test(String(model.run[0]))) {
    return 'no shell reads run, so give its words as a list, as in run: [python, model.py]';
  }
  if (model.type === 'llm' && model.model === undefined) return 'needs model, its name on the server';
  if (model.type === 'llm' && !/^[A-Z_][A-Z\d_]*$/.test(model.keyVariable ?? 'A'))
    return 'keyVariable names a variable in capitals, such as OPENAI_API_KEY. The key itself goes in no file';
  if (model.type === 'module' && (model.path !== undefined) === isFunction)
    return 'needs path, a file that exports fit; or in the library, fit itself';
  if (model.type === 'predictions' && (model.path === undefined) === (model.column === undefined)) {
    return 'needs either path, a file of predictions, or column, a column of the data';
  }
  return undefined;
}

export function sweepOutside({ fit, ...entry }: Mapping, path: Path, checking: CheckContext): SweptOption {
  const type = entry.type as OutsideType;
  const before = checking.issues.length;
  const model = check(OUTSIDE_MODELS[type].extend({ type: z.literal(type) }), entry, path, checking) as OutsideModel;
  const message = checking.issues.length === before && problemOf(model, type === 'module' && fit !== undefined);
  if (message) checking.issues.push({ path, message });
  if (checking.issues.length > before) return { written: {}, space: { kind: 'either', choices: [] } };

  const written = { ...model, name: model.name ?? defaultName(model, path) };
  const swept = 'options' in written && isMapping(written.options) ? Object.entries(written.options) : [];
  const options: Space = { kind: 'options', options: swept.map(([name, value]) => [name, spaceOf(value)]) };
  const parts = Object.entries(written).map(
    ([name, value]) =>
      [name, name === 'options' ? options : (name in SWEPT_LLM_OPTIONS ? spaceOf : fixed)(value)] as const,
  );
  // A function cannot be stored, so a stored experiment keeps only the mark that there was one.
  return { written: { ...written, ...(fit !== undefined && { fit }) }, space: { kind: 'options', options: parts } };
}
