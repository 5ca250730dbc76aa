// Files that lie side by side, a column in each: line n of one belongs with line n of the others.

import { DataOptionError } from '../../../data/errors.js';
import { Messages } from '../../../support/messages.js';
import { counted } from '../../../support/wording.js';
import type { Member } from '../bytes/archive.js';
import { distinctNames, nameWords } from '../tables/column-names.js';
import { gridTable } from '../tables/grid.js';
import { type OpenFile, type OpenRequest, stringsIn, type Table } from '../tables/table.js';
import { sharedEnds } from './file-pattern.js';

const ROLE_NAMES = {
  label: /^(labels?|targets?|class(es)?|categor(y|ies)|intents?|tags|y)$/,
  id: /^(ids?|idx|index|indices)$/,
  text: /^(texts?|sentences?|documents?|docs|inputs?|in|utterances?|x)$/,
};

export type Role = keyof typeof ROLE_NAMES;

/** What a file or folder holds, if its name says. */
export function roleByName(name: string): Role | undefined {
  const words = nameWords(name.replace(/\.txt$/i, '')).filter(
    (word) => word && !/^(train|training|seq|data)$/.test(word),
  );
  return (Object.keys(ROLE_NAMES) as Role[]).find((role) => words.length === 1 && ROLE_NAMES[role].test(words[0]));
}

function roleByContent(lines: readonly string[]): Role {
  const distinct = new Set(lines).size;
  if (lines.some((line) => line.length > 60)) return 'text';
  if (distinct <= lines.length / 3) return 'label';
  return distinct === lines.length && lines.every((line) => /^\S*\d\S*$/.test(line)) ? 'id' : 'text';
}

interface ColumnFile {
  readonly name: string;
  readonly role: Role;
  readonly lines: readonly string[];
  readonly table: Table;
}

export async function readColumnFiles(
  files: readonly Member[],
  request: OpenRequest,
  open: OpenFile,
): Promise<ColumnFile[]> {
  const [start, end] = sharedEnds(files.map(({ path }) => path));
  const options = { ...request.options, format: 'lines', header: false } as const;
  const read: ColumnFile[] = [];
  for (const { path, source } of files) {
    const table = await open(source, { ...request, options });
    const parts: string[][] = [];
    for await (const { rows, columns } of table.batches([0], new Messages())) parts.push(stringsIn(columns[0], rows));
    const lines = parts.flat();
    const name = path.slice(start.length, path.length - end.length).replace(/.*\//, '');
    read.push({ name, table, lines, role: roleByName(name) ?? roleByContent(lines) });
  }
  return read;
}

/** Blank lines at the end of a file are no rows. */
export const lineCount = ({ lines }: ColumnFile): number => lines.findLastIndex((line) => line.trim() !== '') + 1;

export function columnTable(name: string, pattern: string, files: readonly ColumnFile[], request: OpenRequest): Table {
  const rows = Math.max(...files.map(lineCount));
  const short = files.find(({ lines }) => lines.length < rows);
  const long = files.find((file) => lineCount(file) === rows);
  if (short && long) {
    throw new DataOptionError(
      ['data', 'files'],
      `${long.table.name} has ${counted(rows, 'line')}, and ${short.table.name} has ${short.lines.length}, so their lines cannot be matched. ` +
        'If each file is a class, set data.files to a pattern with {label} in it.',
    );
  }
  const header = distinctNames(
    files.map((file) => (files.filter(({ role }) => role === file.role).length === 1 ? file.role : file.name)),
  );
  const grid = [header, ...Array.from({ length: rows }, (_, row) => files.map(({ lines }) => lines[row]))];
  const layout = { format: 'columns', encoding: files[0].table.layout.encoding, files: pattern } as const;
  const table = gridTable(name, layout, grid, { ...request, options: { header: true, headerRows: 1, skipLines: 0 } });
  return { ...table, layout, aliases: files.map((file) => file.name) };
}
