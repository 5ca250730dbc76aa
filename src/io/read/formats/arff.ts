// Weka's ARFF: declared attributes, then rows with its own quotes and escapes, and ? for a missing value.

import { InputError } from '../../../support/errors.js';
import { Messages } from '../../../support/messages.js';
import { counted } from '../../../support/wording.js';
import { PREVIEW_ROWS } from '../bytes/limits.js';
import { BadRows } from '../tables/bad-rows.js';
import { distinctNames } from '../tables/column-names.js';
import { batchOf, type OpenRequest, type Table } from '../tables/table.js';
import { linesOf, type TextFile } from '../tables/text-file.js';

const VALUE = /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"|[^\s,{}%]+|%.*|[{}]/gs;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

interface Attribute {
  readonly name: string;
  readonly isNominal: boolean;
  /** What a sparse row means by leaving it out. */
  readonly zero: string;
}

export const isArff = (lines: readonly string[]): boolean =>
  /^\s*@relation\b/i.test(lines.find((line) => !/^\s*%/.test(line)) ?? '');

const tokensIn = (line: string): string[] => (line.match(VALUE) ?? []).filter((token) => !token.startsWith('%'));

function unquoted(token: string): string {
  if (!/^['"]/.test(token)) return token === '?' ? '' : token;
  return token
    .slice(1, -1)
    .replace(/\\(u[\da-f]{4}|.)/gis, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
    );
}

function cellsIn(tokens: readonly string[], attributes: readonly Attribute[]): string[] {
  // A row may end in its weight, in braces.
  if (tokens[0] !== '{') return tokens.slice(0, tokens.at(-3) === '{' ? -3 : undefined).map(unquoted);
  const cells = attributes.map(({ zero }) => zero);
  for (let at = 1; at + 1 < tokens.indexOf('}'); at += 2)
    cells[Math.min(Number(tokens[at]), attributes.length)] = unquoted(tokens[at + 1]);
  return cells;
}

async function readHeader(file: TextFile): Promise<{ attributes: Attribute[]; linesAbove: number }> {
  const attributes: Attribute[] = [];
  for await (const { first, lines } of linesOf(file, 0, new Messages())) {
    for (const [index, line] of lines.entries()) {
      const [keyword = '', name = '', type = '', firstValue = ''] = tokensIn(line);
      if (/^@data$/i.test(keyword)) return { attributes, linesAbove: first + index };
      const zero = type === '{' ? unquoted(firstValue) : /^string$/i.test(type) ? '' : '0';
      if (/^@attribute$/i.test(keyword)) attributes.push({ name: unquoted(name), isNominal: type === '{', zero });
    }
  }
  throw new InputError(`${file.name} has no @data line, which ARFF needs above its rows.`);
}

export async function openArff(file: TextFile, { options }: OpenRequest): Promise<Table> {
  const { name, size, encoding } = file;
  const { attributes, linesAbove } = await readHeader(file);
  const columns = distinctNames(attributes.map((attribute) => attribute.name));

  async function* rowsOf(messages: Messages): AsyncGenerator<{ cells: string[]; line: number }[]> {
    const badRows = new BadRows(options.badRows);
    let count = 0;
    for await (const { first, lines } of linesOf(file, linesAbove, messages)) {
      yield lines.flatMap((text, index) => {
        const [cells, line] = [cellsIn(tokensIn(text), attributes), first + index];
        if (cells.length === columns.length && ++count) return { cells, line };
        const problem = `has ${counted(cells.length, 'value')}, not ${columns.length}. A value with spaces needs quotes.`;
        if (cells.length > 0) badRows.add(`${name}, line ${line} ${problem}`, count);
        return [];
      });
    }
    badRows.report(count, messages);
  }
  const preview: string[][] = [];
  for await (const rows of rowsOf(new Messages())) {
    if (preview.push(...rows.slice(0, PREVIEW_ROWS).map(({ cells }) => cells)) >= PREVIEW_ROWS) break;
  }
  // By Weka's custom, the class is the last attribute.
  const nominal = columns.filter((_, column) => attributes[column].isNominal);
  return {
    name,
    size,
    columns,
    preview,
    layout: { format: 'arff', encoding },
    roles: attributes.at(-1)?.isNominal && !nominal.includes('class') ? { label: nominal.slice(-1) } : undefined,
    async *batches(wanted, messages) {
      for await (const rows of rowsOf(messages)) {
        yield batchOf(
          rows.map(({ cells }) => cells),
          wanted,
          (row) => `${name}, line ${rows[row].line}`,
        );
      }
    },
  };
}
