import { HTML_ENTITY_TABLE } from './html-entity-table.js';

const REFERENCE = /&(?:#(\d+);?|#x([\da-f]+);?|([a-z][a-z\d]*;?))/gi;
/** HTML reads the numbers 128 to 159 as Windows-1252. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
/** Of the names that need no semicolon. */
const LONGEST_BARE_NAME = 6;

function readTable(): Map<string, string> {
  const table = new Map<string, string>();
  let point = 0;
  for (const entry of HTML_ENTITY_TABLE.trim().split(/\s/)) {
    const [names, step = '1', second] = entry.split(':');
    point += Number.parseInt(step, 36);
    const text = String.fromCodePoint(point, ...(second ? [Number.parseInt(second, 36)] : []));
    for (const name of names.split(',')) {
      table.set(`${name.replace('!', '')};`, text);
      if (name.endsWith('!')) table.set(name.slice(0, -1), text);
    }
  }
  return table;
}

let table: Map<string, string> | undefined;

function named(name: string): string {
  table ??= readTable();
  const whole = table.get(name);
  if (whole !== undefined) return whole;
  for (let length = LONGEST_BARE_NAME; length > 1; length--) {
    const start = table.get(name.slice(0, length));
    if (start !== undefined) return start + name.slice(length);
  }
  return `&${name}`;
}

function numbered(point: number): string {
  if (point === 0 || point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) return '\ufffd';
  return WINDOWS_1252[point - 128] ?? String.fromCodePoint(point);
}

/** Replaces references such as `&amp;` and `&#233;`, as a browser does in a page's text. */
export function decodeEntities(text: string): string {
  return text.replace(REFERENCE, (_, decimal?: string, hex?: string, name?: string) =>
    name ? named(name) : numbered(Number(decimal ?? `0x${hex}`)),
  );
}
