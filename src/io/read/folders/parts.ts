// Training, validation and test files as one table, whose last column names each row's part.

import type { SplitFiles } from '../../../data/options.js';
import { type Part, partOf } from '../../../data/publishers-split.js';
import { InputError } from '../../../support/errors.js';
import { Messages } from '../../../support/messages.js';
import { isMissing } from '../../../support/missing.js';
import type { Member } from '../bytes/archive.js';
import { distinctNames, LABEL_NAMES, nameKey, nameWords } from '../tables/column-names.js';
import { type Batch, constantCells, type Layout, type OpenRequest, stringsIn, type Table } from '../tables/table.js';
import { matchFiles } from './file-pattern.js';

/** As in `{split:train|test}.csv`. A later `{split}` stands for the same name. */
const PARTS = /\{split:([^{}/]+)\}/;
const TRAINING_WORD = /(?<![a-z])train(ing)?(?![a-z])/gi;
/** Hugging Face numbers each part's shards, and may add a hash. */
const SHARDS = /-(\d{5}|\*)(-of-\d{5}[\w*-]*)?(?=\.\w+$)/;
const ORDER: readonly (Part | undefined)[] = ['train', 'validation', 'test'];

/** Opens the files that match a pattern. */
export type OpenPattern = (pattern: string, request: OpenRequest) => Promise<Table>;

export const namesParts = (pattern: string): boolean => PARTS.test(pattern);

const filled = (template: string, part: string): string => template.replaceAll('{split}', () => part);
const placeIn = ({ columns }: Table, name: string): number =>
  columns.findIndex((own) => nameKey(own) === nameKey(name));

/** A small part tells too little to be guessed at again. */
function readLike({ layout: { format, delimiter, header } }: Table, request: OpenRequest): OpenRequest {
  const options =
    header === false && format !== 'lines' ? { format, delimiter, header, ...request.options } : request.options;
  return { ...request, options };
}

/** The first part gives the columns. One that another part lacks is empty in its rows. */
export async function partsTable(
  name: string,
  pattern: string,
  request: OpenRequest,
  open: OpenPattern,
): Promise<Table> {
  const parts = PARTS.exec(pattern)?.[1].split('|') ?? [];
  const template = pattern.replace(PARTS, '{split}');
  const first = await open(filled(template, parts[0]), request);
  const tables = [first];
  for (const part of parts.slice(1)) tables.push(await open(filled(template, part), readLike(first, request)));
  return {
    ...first,
    name,
    size: tables.reduce((sum, { size }) => sum + size, 0),
    columns: distinctNames([...first.columns, 'split']),
    layout: { ...first.layout, files: pattern },
    preview: first.preview.map((row) => [...first.columns.map((_, column) => row[column] ?? ''), parts[0]]),
    async *batches(wanted, messages): AsyncGenerator<Batch> {
      for (const [index, table] of tables.entries()) {
        const places = wanted.map((column) =>
          column === first.columns.length ? -1 : index === 0 ? column : placeIn(table, first.columns[column]),
        );
        const present = places.filter((place) => place >= 0);
        for await (const batch of table.batches(present.length > 0 ? present : [0], messages)) {
          const columns = wanted.map(
            (column, at) =>
              batch.columns[present.indexOf(places[at])] ??
              constantCells(column === first.columns.length ? parts[index] : '', batch.rows),
          );
          yield { ...batch, columns };
        }
      }
    },
  };
}

/** Withheld labels are a missing column, an empty one, or one value throughout. */
async function hasLabels(table: Table, training: Table, label: string | undefined): Promise<boolean> {
  const named = training.columns.filter((name) => nameWords(name).some((word) => LABEL_NAMES.includes(word)));
  const likeliest = LABEL_NAMES.flatMap((usual) => named.filter((name) => nameKey(name) === usual))[0] ?? named[0];
  const column = label !== undefined && placeIn(training, label) >= 0 ? label : likeliest;
  if (column === undefined) return training.columns.every((name) => placeIn(table, name) >= 0);
  if (placeIn(table, column) < 0) return false;
  const values = new Set<string>();
  for await (const { columns, rows } of table.batches([placeIn(table, column)], new Messages())) {
    for (const value of stringsIn(columns[0], rows)) if (value.trim() !== '' && !isMissing(value)) values.add(value);
    if (values.size > 1) return true;
  }
  return false;
}

/** The parts that lie side by side, the training part first, with the pattern that they share. */
function partsBeside(pattern: string, members: readonly Member[]): { template: string; parts: string[] } | undefined {
  const general = pattern.replace(SHARDS, '-*');
  const last = [...general.matchAll(TRAINING_WORD)].at(-1);
  const templates =
    !last || general.includes('{split}')
      ? [general]
      : [
          `${general.slice(0, last.index)}{split}${general.slice(last.index + last[0].length)}`,
          general.replace(TRAINING_WORD, '{split}'),
        ];
  for (const template of templates.filter((own) => own.includes('{split}'))) {
    const { names, files } = matchFiles(members, template);
    const parts = [...new Set(files.map((file) => file.parts[names.indexOf('split')]))]
      .filter(
        (part) =>
          partOf(part) &&
          !part.includes('|') &&
          (partOf(part) !== 'train' || !last || part === last[0] || template === general),
      )
      .sort((one, other) => ORDER.indexOf(partOf(one)) - ORDER.indexOf(partOf(other)));
    if (parts.length > 1 && partOf(parts[0]) === 'train') return { template, parts };
  }
  return undefined;
}

/** How to read the labelled parts of a folder, where `guessed` reads only the training part, or unlabelled ones too. */
export async function findSplitFiles(
  guessed: string,
  { format }: Layout,
  members: readonly Member[],
  given: OpenRequest,
  open: OpenPattern,
): Promise<SplitFiles | undefined> {
  const isSettled = format === 'documents' || (given.otherParts === 'find' && guessed.includes('{split}'));
  const found = isSettled ? undefined : partsBeside(guessed, members);
  if (!found) return undefined;
  const { template, parts } = found;
  const pinned = format === 'columns' || format === 'fasttext' ? { format } : {};
  const request = {
    ...given,
    otherParts: undefined,
    options: { ...pinned, ...given.options },
    messages: new Messages(),
  };
  const training = await open(filled(template, parts[0]), request);
  const labelled = [parts[0]];
  for (const part of parts.slice(1)) {
    try {
      if (await hasLabels(await open(filled(template, part), readLike(training, request)), training, given.label))
        labelled.push(part);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      given.messages.warn(`The part "${part}" cannot be read, and was left out. ${error.message}`);
    }
  }
  if (guessed.includes('{split}') ? labelled.length === parts.length : labelled.length === 1) return undefined;
  return { ...pinned, files: template.replace('{split}', () => `{split:${labelled.join('|')}}`) };
}
