import { partOf } from '../../data/publishers-split.js';
import { total } from '../../support/arrays.js';
import { Messages } from '../../support/messages.js';
import { isMissing, mayBeMissing } from '../../support/missing.js';
import { guessLists } from '../labels/lists.js';
import { MAX_CLASSES, PREVIEW_ROWS } from '../read/bytes/limits.js';
import {
  ID_NAMES,
  LABEL_NAMES,
  nameKey,
  nameWords,
  SPLIT_NAME,
  singular,
  TEXT_NAMES,
} from '../read/tables/column-names.js';
import { isNumeric } from '../read/tables/header.js';
import { stringsIn, type Table } from '../read/tables/table.js';

interface Profile {
  readonly index: number;
  readonly name: string;
  readonly values: readonly string[];
  readonly filled: number;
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
      filled: values.length,
      filledShare: values.length / Math.max(preview.length, 1),
      distinct: new Set(values.map((value) => value.toLowerCase())).size,
      meanLength: values.reduce((sum, value) => sum + value.length, 0) / Math.max(values.length, 1),
    };
  });
}

/** The columns that are left to guess among. */
function others({ columns, opaque, roles }: Table, taken: readonly number[], role?: 'text' | 'label'): number[] {
  const free = [...columns.keys()].filter((index) => !taken.includes(index) && !opaque?.has(columns[index]));
  const known = free.filter((index) => role && roles?.[role]?.includes(columns[index]));
  return known.length > 0 ? known : free;
}

const THE_TEXT = /^(text|texto|texte|testo|tekst|文本|текст)$/;
/** Writing that follows from the text, and may give its label away. */
const ABOUT_THE_TEXT = /^(answer|response|reply|explanation|rationale|resolution)$/;
export const isAboutTheText = (name: string): boolean => nameWords(name).some((word) => ABOUT_THE_TEXT.test(word));
/** What a nested label says of itself, as in label.color. */
const DETAIL = /\.(status|agent|users?|score|confidence|colou?r|url|description|default|type|\w*_?id)$/i;
/** Who labelled a row, and where it was kept. */
const NO_LABEL =
  /^(split|fold|set|subset|partition|folder|file|annotator|annotationapprover|reviewer|completedby|day|date|dt)$/;

/** A merit above this settles a column's role. */
const SURE_NAME = 1.5;
const PLURAL_NAME = 0.07;
const LAST_RESORT = 1e-4;

const holdsParts = (values: readonly string[]): boolean =>
  values.every((value) => !/\s/.test(value) && partOf(value)) && values.some((value) => partOf(value) === 'train');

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
  const free = profiles(table, others(table, taken, 'text'));
  return best(free, ({ name, values, filledShare, distinct, meanLength }) => {
    if ((meanLength < 30 && nameMerit(name, LABEL_NAMES) > SURE_NAME) || holdsParts(values)) return 0;
    if (hasLabelName(singular(name.toLowerCase())) && !nameMerit(name, TEXT_NAMES) && guessLists(values)) return 0;
    const named = isIdName(name) ? 0 : nameMerit(name, TEXT_NAMES);
    if (!values.some((value) => !isNumeric(value) && /[a-z\u00c0-\uffff]/i.test(value))) return named > 1 ? 2 : 0;
    // Spaces, or a script that needs none, tell writing from addresses and codes.
    const wordy = values.filter((value) => /[ \u0e00-\uffff]/.test(value)).length / values.length;
    const isTheText = THE_TEXT.test(nameKey(name)) && filledShare > 0.5 && distinct > values.length / 10;
    if (isTheText) return Number.MAX_VALUE;
    const weight = named < SURE_NAME && isAboutTheText(name) ? 0.1 : 1;
    return weight * meanLength * filledShare * (0.1 + wordy) * (0.05 + distinct / values.length) * (1 + 2 * named ** 2);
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

const MOST_OTHER_COLUMNS = 12;

/** Columns that no option asked for, and that checks and slices can use: short parts of the text, and categories. */
export function checkedColumns(table: Table, text: readonly number[], taken: readonly number[] | null): number[] {
  const parts = profiles(table, text.length > 1 ? text : []).filter(({ meanLength }) => meanLength <= 100);
  const categories = profiles(table, taken ? others(table, [...text, ...taken]) : []).filter(
    ({ name, values, distinct, meanLength }) =>
      distinct <= Math.min(100, table.preview.length / 4) &&
      meanLength <= 40 &&
      !isIdName(name) &&
      !(values.length > 0 && values.every((value) => SPLIT_NAME.test(value))),
  );
  // A column that starts empty may well stay so.
  categories.sort((one, other) => Number(other.filled > 0) - Number(one.filled > 0));
  return [...parts, ...categories.slice(0, MOST_OTHER_COLUMNS)].map(({ index }) => index);
}

/** Whether so many values among so many rows could be classes. */
export function couldBeClasses(distinct: number, rows: number): boolean {
  return distinct <= MAX_CLASSES && (distinct <= 4 || distinct <= rows / 2 || (distinct < rows && distinct <= 20));
}

function labelMerit({ name, values, filled, filledShare, distinct, meanLength }: Profile): number {
  if (values.length === 0 || ((filledShare < 0.1 || isIdName(name)) && !hasLabelName(name))) return 0;
  if (DETAIL.test(name) && hasLabelName(name.replace(DETAIL, ''))) return 0.001;
  const named = isIdName(name) ? nameMerit(name, LABEL_NAMES) / 2 : nameMerit(name, LABEL_NAMES);
  if (holdsParts(values) && (named === 0 || distinct > 1)) return named > 0 ? LAST_RESORT : 0;
  if (named > SURE_NAME) return named * filledShare;
  // Lists make too many different cells for classes. A plural name vouches for them, though less than any other name.
  const isPlural = named === 0 && hasLabelName(singular(name.toLowerCase()));
  if (isPlural && guessLists([...new Set(values)])) return PLURAL_NAME;
  if (meanLength > 100 || !couldBeClasses(distinct, filled)) return 0;
  if (named === 0 && values.every((value) => SPLIT_NAME.test(value) && value.length < 12)) return 0;
  return (
    (named + 0.1 / Math.log2(Math.max(distinct, 2) + 1)) * filledShare ** 2 * (NO_LABEL.test(nameKey(name)) ? 0.01 : 1)
  );
}

/** For `cuts`: the columns of numbers, the likeliest first. */
export function likelyMeasures(table: Table, taken: readonly number[]): number[] {
  return best(profiles(table, others(table, taken, 'label')), ({ name, values, distinct }) => {
    const isMeasure =
      !isIdName(name) &&
      distinct > 1 &&
      values.every((value) => mayBeMissing(value) || isNumeric(value.replace('%', '')));
    return isMeasure ? nameMerit(name, LABEL_NAMES) + (values.some((value) => /[.,]/.test(value)) ? 0.2 : 0.1) : 0;
  });
}

/** The columns that could hold the classes, the likeliest first, going by the first rows. */
export function likelyLabels(table: Table, taken: readonly number[]): number[] {
  return best(profiles(table, others(table, taken, 'label')), labelMerit);
}

export const hasLabelName = (name: string): boolean => nameMerit(name, LABEL_NAMES) > 0;

/** Over every row. A column is no longer followed once it has more values than there can be classes. */
async function wholeProfiles(table: Table, first: readonly Profile[]): Promise<Profile[]> {
  const tallies = first.map((profile) => ({ profile, counts: new Map<string, number>() }));
  let rows = 0;
  for await (const batch of table.batches(
    first.map(({ index }) => index),
    new Messages(),
  )) {
    rows += batch.rows;
    for (const [place, { counts }] of tallies.entries()) {
      if (counts.size > MAX_CLASSES) continue;
      for (const value of stringsIn(batch.columns[place], batch.rows)) counts.set(value, (counts.get(value) ?? 0) + 1);
    }
  }
  return tallies.map(({ profile, counts }) => {
    const present = [...counts].filter(([value]) => value.trim() !== '' && !isMissing(value.trim()));
    const values = present.map(([value]) => value.trim());
    const filled = total(present.map(([, count]) => count));
    const meanLength = total(present.map(([value, count]) => value.length * count)) / Math.max(filled, 1);
    const distinct = new Set(values.map((value) => value.toLowerCase())).size;
    return { ...profile, values, filled, filledShare: filled / Math.max(rows, 1), distinct, meanLength };
  });
}

/**
 * The columns that could hold the classes, the likeliest first. The first rows of a sorted file hide most of a
 * column's values, so unless a name settles it, every row is read.
 */
export async function labelsInWholeFile(table: Table, taken: readonly number[]): Promise<number[]> {
  const free = profiles(table, others(table, taken, 'label'));
  const byFirstRows = best(free, labelMerit);
  if (byFirstRows.length > 0 && nameMerit(table.columns[byFirstRows[0]], LABEL_NAMES) > SURE_NAME) return byFirstRows;
  const possible = free.filter(
    (own) => labelMerit(own) === PLURAL_NAME || (own.meanLength <= 100 && own.distinct < 0.9 * PREVIEW_ROWS),
  );
  if (possible.length === 0 || (possible.length === 1 && byFirstRows.length === 1)) return byFirstRows;
  const whole = await wholeProfiles(table, possible);
  const varying = best(
    whole.filter(({ distinct }) => distinct > 1),
    labelMerit,
  );
  return varying.length > 0 ? varying : byFirstRows;
}
