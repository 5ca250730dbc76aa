import type * as z from 'zod';
import { type DataOptions, dataOptions, type ReaderOptions, readerOptions } from '../data/options.js';
import { InputError } from '../support/errors.js';
import { isMapping, type Mapping } from '../support/mapping.js';
import type { CheckContext } from './check.js';
import { check } from './check.js';
import { type ExperimentDocument, parseDocument } from './document.js';
import { formatPath, issuesError, type Path } from './option-path.js';

/** One `--set path=value`. */
export interface Override {
  /** How messages name it. */
  readonly flag: string;
  readonly path: Path;
  readonly value: unknown;
}

const MAX_STEPS = 10;

/** Options whose value is a list of entries, also where the file has only one or none. */
const ENTRY_LISTS = new Set<string | number>(['features', 'models']);

const SHORT_FORMS = new Map<string | number, string>([
  ['data', 'path'],
  ['models', 'type'],
  ['resampling', 'type'],
  ['search', 'method'],
]);

/** YAML where it reads as a number, a flag, a list, a mapping or quoted text. Anything else is text as it stands. */
function parseValue(text: string, path: Path): unknown {
  try {
    const { value } = parseDocument(text, '--set', path);
    if (/^\s*[[{"']/.test(text)) return value;
    return /^[\w.+~-]*$/.test(text.trim()) && !Array.isArray(value) ? value : text;
  } catch {
    return text;
  }
}

export function parseOverride(written: string): Override {
  const [, target, text] = /^([^=]+)=(.*)$/s.exec(written) ?? [];
  const steps = (target ?? '')
    .trim()
    .replace(/\[(\d+)\]/g, '.$1')
    .split('.');
  if (steps.includes('') || steps.length > MAX_STEPS) {
    throw new InputError(`--set ${written}: write it as path=value, such as split.folds=3 or models.0.C=[1,10]`);
  }
  const path = steps.map((step) => (/^(0|[1-9]\d{0,14})$/.test(step) ? Number(step) : step));
  return {
    flag: `--set ${written}`,
    path,
    // To YAML, a lone ~ or space is null.
    value: /^(delimiter|quote)$/.test(steps[steps.length - 1]) && text.length === 1 ? text : parseValue(text, path),
  };
}

/** The mapping that a lone word stands for, as `naiveBayes` does for `{ type: naiveBayes }`. */
function longForm(word: unknown, at: Path): Mapping {
  const key = SHORT_FORMS.get(at[0]);
  const isShort = key && typeof word === 'string' && at.slice(1).every((step) => typeof step === 'number');
  return isShort ? { [key]: word } : {};
}

const typeOf = (entry: unknown): unknown => (isMapping(entry) ? entry.type : entry);

/** A copy of `root` with the override made, and the paths that it changed. Aliases share values, so none is altered. */
function applyOverride(root: unknown, { flag, path, value }: Override, changed: Path[]): unknown {
  function inList(list: readonly unknown[], rest: Path, at: Path): unknown[] {
    const [step, ...deeper] = rest;
    if (typeof step === 'number') {
      if (step > list.length) {
        throw new InputError(`${flag}: ${formatPath(at)} has ${list.length} entries, numbered from 0`);
      }
      return list.toSpliced(step, 1, set(list[step], deeper, [...at, step]));
    }
    // A name picks the entries of that type. Failing that, it is an option of every entry.
    const picksType = list.some((entry) => typeOf(entry) === step);
    return (list.length > 0 ? list : [{}]).map((entry, index) => {
      if (!picksType) return set(entry, rest, [...at, index]);
      return typeOf(entry) === step ? set(entry, deeper, [...at, index]) : entry;
    });
  }

  function set(current: unknown, rest: Path, at: Path): unknown {
    if (rest.length === 0) {
      changed.push(at);
      return value;
    }
    if (Array.isArray(current)) return inList(current, rest, at);
    // Nothing lies below a label, so a dot there is part of it, as in data.labels.3.10.
    const isByLabel = (at.at(-1) === 'labels' && at.at(-2) !== 'where') || at.at(-1) === 'classWeight';
    const [step, ...deeper] = isByLabel ? [rest.join('.')] : rest;
    const isDataMapping = isByLabel || at.at(-1) === 'where' || at[0] === 'costs';
    if ((at.length === 1 && ENTRY_LISTS.has(at[0])) || (typeof step === 'number' && !isDataMapping)) {
      return inList(current === undefined || current === null ? [] : [current], rest, at);
    }
    const mapping = isMapping(current) ? current : longForm(current, at);
    const key = String(step);
    if (!Object.hasOwn(mapping, key)) changed.push([...at, key]);
    return { ...mapping, [key]: set(Object.hasOwn(mapping, key) ? mapping[key] : undefined, deeper, [...at, key]) };
  }

  return set(root, path, []);
}

export function withOverrides(original: ExperimentDocument, overrides: readonly Override[]): ExperimentDocument {
  return overrides.reduce((before: ExperimentDocument, override) => {
    const changed: Path[] = [];
    const value = applyOverride(before.value, override, changed);
    const covers = (path: Path): boolean => changed.some((start) => start.every((step, index) => step === path[index]));
    return {
      value,
      warnings: original.warnings,
      locate: (path) => (covers(path) ? override.flag : before.locate(path)),
    };
  }, original);
}

function checkedData(schema: z.ZodType, assignments: readonly string[]): unknown {
  const overrides = assignments.map((written) => parseOverride(written.replace(/^(data\.)?/, 'data.')));
  const { value, locate } = withOverrides({ value: { data: {} }, locate: () => undefined }, overrides);
  const checking: CheckContext = { issues: [], suggestionFor: () => undefined };
  const options = check(schema, (value as Mapping).data, ['data'], checking);
  if (checking.issues.length > 0) throw issuesError(checking.issues, locate);
  return options;
}

/** `--set data.delimiter=;` and the like, for a file that is read without an experiment. */
export const readerOverrides = (assignments: readonly string[]): ReaderOptions =>
  checkedData(readerOptions, assignments) as ReaderOptions;

/** The same for a labelled file. */
export const dataOverrides = (assignments: readonly string[]): Omit<DataOptions, 'path'> =>
  checkedData(dataOptions.omit({ path: true, source: true, positive: true }), assignments) as DataOptions;
