import { Messages } from '../support/messages.js';
import { isMissing } from '../support/missing.js';
import { ID_NAMES, LABEL_NAMES, nameKey, nameWords, TEXT_NAMES } from './read/column-names.js';
import { isNumeric } from './read/header.js';
import { MAX_CLASSES } from './read/limits.js';
import { cellAt, type Table } from './read/table.js';

interface Profile {
  readonly index: number;
  readonly name: string;
  readonly values: readonly string[];
  readonly filledShare: number;
  readonly distinct: number;
  readonly meanLength: number;
}

function profiles({ columns, preview }: Table, among: readonly number[]): Profile[] {
  return among.map((index) => {
    const name = columns[index];
    const values = preview.map((row) => row[index]?.trim() ?? '').filter((value) => value !== '' && !isMissing(value));
    return {
      index,
      name,
      values,
      filledShare: values.length / Math.max(preview.length, 1),
      distinct: new Set(values.map((value) => value.toLowerCase())).size,
      meanLength: values.reduce((sum, value) => sum + value.length, 0) / Math.max(values.length, 1),
    };
  });
}

const others = ({ columns }: Table, taken: readonly number[]): number[] =>
  [...columns.keys()].filter((index) => !taken.includes(index));

/** A merit above this settles a column's role. */
const SURE_NAME = 1.5;

/** Near 2 for the likeliest names, near 1 for names that hold one as a word, and 0 for the rest. */
function nameMerit(name: string, usual: readonly string[]): number {
  const rank = (word: string): number => (usual.includes(word) ? 1 - usual.indexOf(word) / usual.length : 0);
  const whole = rank(nameKey(name));
  return whole > 0 ? 1 + whole : Math.max(...nameWords(name).map(rank));
}

const isIdName = (name: string): boolean => ID_NAMES.includes(nameWords(name).at(-1) ?? '');

function best(candidates: readonly Profile[], merit: (profile: Profile) => number): number[] {
  return candidates
    .map((profile) => ({ index: profile.index, merit: merit(profile) }))
    .filter(({ merit }) => merit > 0)
    .sort((one, other) => other.merit - one.merit)
    .map(({ index }) => index);
}

/** The columns that could hold the texts, the likeliest first. */
export function likelyTexts(table: Table, taken: readonly number[]): number[] {
  const free = profiles(table, others(table, taken));
  return best(free, ({ name, values, filledShare, distinct, meanLength }) => {
    if (meanLength < 30 && nameMerit(name, LABEL_NAMES) > SURE_NAME) return 0;
    const named = isIdName(name) ? 0 : nameMerit(name, TEXT_NAMES);
    if (!values.some((value) => !isNumeric(value) && /[a-z\u00c0-\uffff]/i.test(value))) return named > 1 ? 2 : 0;
    // Spaces, or a script that needs none, tell writing from addresses and codes.
    const wordy = values.filter((value) => /[ \u0e00-\uffff]/.test(value)).length / values.length;
    return meanLength * filledShare * (0.1 + wordy) * (0.05 + distinct / values.length) * (1 + 2 * named ** 2);
  });
}

export function likelyId(table: Table, taken: readonly number[]): number | undefined {
  if (table.layout.format === 'documents') return 1;
  const free = profiles(
    table,
    others(table, taken).filter((index) => isIdName(table.columns[index])),
  );
  return best(free, ({ index, name, distinct }) => {
    if (ID_NAMES.includes(nameKey(name))) return 2;
    return isIdName(name) && index <= 1 && distinct === table.preview.length ? 1 : 0;
  })[0];
}

/** Whether so many values among so many rows could be classes. */
export function couldBeClasses(distinct: number, rows: number): boolean {
  return distinct <= MAX_CLASSES && (distinct <= 4 || distinct <= rows / 2 || (distinct < rows && distinct <= 20));
}

function labelMerit({ name, values, filledShare, distinct, meanLength }: Profile, rows: number): number {
  if (values.length === 0 || ((filledShare < 0.1 || isIdName(name)) && !hasLabelName(name))) return 0;
  const named = isIdName(name) ? nameMerit(name, LABEL_NAMES) / 2 : nameMerit(name, LABEL_NAMES);
  if (named > SURE_NAME) return named * filledShare;
  if (meanLength > 100 || !couldBeClasses(distinct, Math.min(rows, values.length))) return 0;
  const isSplit = /^(split|fold|set|subset|partition)$/.test(nameKey(name));
  return (named + 0.1 / Math.log2(Math.max(distinct, 2) + 1)) * filledShare ** 2 * (isSplit ? 0.01 : 1);
}

/** The columns that could hold the classes, the likeliest first, going by the first rows. */
export function likelyLabels(table: Table, taken: readonly number[]): number[] {
  const free = profiles(table, others(table, taken));
  return best(free, (profile) => labelMerit(profile, table.preview.length));
}

export const hasLabelName = (name: string): boolean => nameMerit(name, LABEL_NAMES) > 0;

/**
 * Drops the candidates that hold one value throughout. In a file sorted by class, the first rows cannot tell
 * those from the label, so this reads on until the best candidate changes.
 */
export async function varyingOnly(table: Table, candidates: readonly number[]): Promise<number[]> {
  if (candidates.length < 2 || nameMerit(table.columns[candidates[0]], LABEL_NAMES) > SURE_NAME) return [...candidates];
  const all = profiles(table, others(table, []));
  if (all[candidates[0]].distinct > 1) return [...candidates];
  const constant = new Set(candidates.filter((column) => all[column].distinct === 1));
  const watched = [...constant];
  for await (const batch of table.batches(watched, new Messages())) {
    for (const [index, column] of watched.entries()) {
      for (let row = 0; row < batch.rows && constant.has(column); row++) {
        const value = cellAt(batch.columns[index], row).trim();
        if (value !== all[column].values[0] && value !== '') constant.delete(column);
      }
    }
    if (!constant.has(candidates[0])) break;
  }
  const varying = candidates.filter((column) => !constant.has(column));
  return varying.length > 0 ? varying : [...candidates];
}
