// Files that are tables with the same columns, one after another. The named parts of their paths become columns.

import { InputError } from '../../../support/errors.js';
import { quoted } from '../../../support/wording.js';
import { distinctNames, nameKey } from '../tables/column-names.js';
import {
  type Batch,
  type Cells,
  constantCells,
  NoRows,
  type OpenFile,
  type OpenRequest,
  type Table,
} from '../tables/table.js';
import type { FileSelection, MatchedFile } from './file-pattern.js';

/** Undefined for a part with no rows. */
async function openPart({ source }: MatchedFile, request: OpenRequest, open: OpenFile): Promise<Table | undefined> {
  try {
    const table = await open(source, request);
    return table.preview.length > 0 ? table : undefined;
  } catch (error) {
    if (error instanceof NoRows) return undefined;
    throw error;
  }
}

/** The first file that has rows, and its place. */
export async function firstPart(
  { name, files }: FileSelection,
  request: OpenRequest,
  open: OpenFile,
): Promise<[Table, number]> {
  for (const [index, file] of files.entries()) {
    const table = await openPart(file, request, open);
    if (table) return [table, index];
  }
  throw new NoRows(`${name} has no rows.`);
}

export async function stackedTable(selection: FileSelection, request: OpenRequest, open: OpenFile): Promise<Table> {
  const { name, pattern, names } = selection;
  const [first, start] = await firstPart(selection, request, open);
  const files = selection.files.slice(start);
  const width = first.columns.length;
  // A small part tells too little to be guessed at again.
  const { format, delimiter, header } = first.layout;
  const options = header === false ? { format, delimiter, header, skipLines: 0, ...request.options } : request.options;
  return {
    ...first,
    name,
    size: first.size * files.length,
    columns: distinctNames([...names, ...first.columns]),
    aliases: first.aliases && [...names, ...first.aliases],
    layout: { ...first.layout, files: pattern },
    preview: first.preview.map((row) => [...files[0].parts, ...row]),
    async *batches(wanted, messages): AsyncGenerator<Batch> {
      const own = wanted.filter((column) => column >= names.length);
      for (const [index, file] of files.entries()) {
        const table = index === 0 ? first : await openPart(file, { ...request, options, messages, isPart: true }, open);
        if (!table) continue;
        const places = own.map((column) => {
          const wantedName = first.columns[column - names.length];
          const place = table.columns.findIndex((other) => nameKey(other) === nameKey(wantedName));
          // JSON leaves out a field that is null, perhaps in every row of a part.
          const mayLack = format === 'jsonl' && table.columns.some((other) => first.columns.includes(other));
          if (place >= 0 || mayLack) return place;
          if (width === 1 && table.columns.length === 1) return 0;
          throw new InputError(`${table.name} has no column ${quoted(wantedName)}, as ${first.name} has.`);
        });
        const present = places.filter((place) => place >= 0);
        for await (const batch of table.batches(present.length > 0 ? present : [0], messages)) {
          const cells = (column: number): Cells =>
            batch.columns[present.indexOf(places[own.indexOf(column)])] ??
            constantCells(file.parts[column] ?? '', batch.rows);
          yield { ...batch, columns: wanted.map(cells) };
        }
      }
    },
  };
}
