// Finds font files that hold given characters, from their OpenType `cmap` tables.
import { closeSync, openSync, readdirSync, readSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';

const MAX_TABLE_BYTES = 1 << 22;

type Range = readonly [first: number, last: number];

function filesUnder(folder: string): string[] {
  try {
    return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** Plain sans-serif faces first, as they match the charts' own. */
export function systemFonts(): string[] {
  const home = homedir();
  const folders = [
    ...['/usr/share/fonts', '/usr/local/share/fonts', join(home, '.local/share/fonts'), join(home, '.fonts')],
    ...['/System/Library/Fonts', '/Library/Fonts', join(home, 'Library/Fonts')],
    ...(process.env.WINDIR ? [join(process.env.WINDIR, 'Fonts')] : []),
  ];
  const oddness = (file: string): number =>
    2 * Number(/bold|italic|oblique|light|thin|black|mono|condensed/i.test(basename(file))) +
    Number(!/sans/i.test(basename(file)));
  // Colour emoji cannot be drawn, and the last-resort font holds only boxes.
  const files = folders
    .flatMap(filesUnder)
    .filter((file) => /\.(ttf|otf|ttc)$/i.test(file) && !/color.?emoji|lastresort/i.test(file));
  return files.sort().sort((a, b) => oddness(a) - oddness(b));
}

/** Of a collection, the first font's. */
function readCmap(file: string): Buffer | undefined {
  const descriptor = openSync(file, 'r');
  const read = (position: number, length: number): Buffer => {
    const bytes = Buffer.alloc(Math.min(length, MAX_TABLE_BYTES));
    return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, position));
  };
  try {
    const start = read(0, 4).toString('latin1') === 'ttcf' ? read(12, 4).readUInt32BE() : 0;
    const tables = read(start + 12, 16 * read(start + 4, 2).readUInt16BE());
    for (let at = 0; at < tables.length; at += 16) {
      if (tables.toString('latin1', at, at + 4) === 'cmap')
        return read(tables.readUInt32BE(at + 8), tables.readUInt32BE(at + 12));
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

/** Formats 4 and 12 are those that map Unicode. */
function subtableRanges(table: Buffer): Range[] {
  const format = table.readUInt16BE();
  if (format === 12) {
    const groups = Math.min(table.readUInt32BE(12), table.length / 12);
    return Array.from({ length: groups }, (_, group) => [
      table.readUInt32BE(16 + 12 * group),
      table.readUInt32BE(20 + 12 * group),
    ]);
  }
  const segments = format === 4 ? table.readUInt16BE(6) / 2 : 0;
  return Array.from({ length: segments }, (_, segment) => [
    table.readUInt16BE(16 + 2 * (segments + segment)),
    table.readUInt16BE(14 + 2 * segment),
  ]);
}

function rangesOf(file: string): Range[] {
  try {
    const cmap = readCmap(file);
    if (!cmap) return [];
    const offsets = Array.from({ length: cmap.readUInt16BE(2) }, (_, index) => cmap.readUInt32BE(8 + 8 * index));
    return [...new Set(offsets)].flatMap((offset) => subtableRanges(cmap.subarray(offset)));
  } catch {
    // A font that is damaged or locked holds nothing for us.
    return [];
  }
}

/** The first of the candidates that hold the text's visible characters, and the characters that none holds. */
export function fontsFor(text: string, candidates: readonly string[]): { files: string[]; missing: string[] } {
  let missing = [...new Set(text)].filter((character) => !/[\s\p{Default_Ignorable_Code_Point}]/u.test(character));
  const files: string[] = [];
  for (const file of candidates) {
    if (missing.length === 0) break;
    const ranges = rangesOf(file);
    const left = missing.filter((character) => {
      const code = character.codePointAt(0) ?? 0;
      return !ranges.some(([first, last]) => first <= code && code <= last);
    });
    if (left.length < missing.length) files.push(file);
    missing = left;
  }
  return { files, missing };
}
