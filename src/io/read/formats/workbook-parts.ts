// What the workbook reader leaves out: which sheets are hidden or hold only a chart, and which cells are merged.

import { decodeXML } from 'entities';
import type { Member } from '../bytes/archive.js';
import { MAX_WHOLE_BYTES } from '../bytes/limits.js';
import { wholeOf } from '../bytes/source.js';

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly part: Member;
}

/** The attributes of each such element, without their namespaces. */
async function elementsIn(part: Member | undefined, tag: string): Promise<Record<string, string>[]> {
  const bytes = part ? await wholeOf(part.source, MAX_WHOLE_BYTES, '') : Buffer.alloc(0);
  // Merged cells come after all the rows.
  const xml = bytes.toString('utf8', Math.max(0, bytes.lastIndexOf('sheetData>')));
  return Array.from(xml.matchAll(new RegExp(`<(?:\\w+:)?${tag}\\s((?:[^>"]|"[^"]*")*)>`, 'g')), ([, attributes]) =>
    Object.fromEntries(
      Array.from(attributes.matchAll(/(\w+)\s*=\s*(["'])(.*?)\2/gs), ([, name, , value]) => [name, decodeXML(value)]),
    ),
  );
}

/** The sheets that hold cells. */
export async function worksheetsOf(parts: readonly Member[]): Promise<Sheet[]> {
  const partAt = (wanted: string): Member | undefined => parts.find(({ path }) => path === wanted);
  const links = await elementsIn(partAt('xl/_rels/workbook.xml.rels'), 'Relationship');
  return (await elementsIn(partAt('xl/workbook.xml'), 'sheet')).flatMap(({ name, id, state = 'visible' }) => {
    const target = links.find(({ Id, Type }) => Id === id && Type?.endsWith('/worksheet'))?.Target;
    const part = target && partAt(target.startsWith('/') ? target.slice(1) : `xl/${target}`);
    return part ? { name, isHidden: state !== 'visible', part } : [];
  });
}

/** Gives a merged cell's value to every row that it spans. Not to every column: a title would look like a header. */
export async function fillMergedRows(grid: string[][], { part }: Sheet): Promise<void> {
  for (const { ref = '' } of await elementsIn(part, 'mergeCell')) {
    const [, letters = '', top, bottom] = /^([A-Z]+)(\d+):[A-Z]+(\d+)$/.exec(ref) ?? [];
    const column = [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0) - 1;
    const value = grid[Number(top) - 1]?.[column];
    for (const row of value ? grid.slice(Number(top), Number(bottom)) : []) row[column] = value;
  }
}
