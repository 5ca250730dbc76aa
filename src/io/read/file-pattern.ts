import { DataOptionError } from '../../data/errors.js';
import { listed, quoted } from '../../support/wording.js';
import type { Member } from './archive.js';
import { commonest } from './header.js';

export interface MatchedFile extends Member {
  /** A value for each {name} of the pattern. */
  readonly parts: readonly string[];
}

const MAX_WILDCARDS = 8;
const WILDCARD = /(\{[^{}/]+\}|\*\*\/|\*\*|\*)/;
const SPLIT_NAME = /(^|[^a-z])(train(ing)?|test(ing)?|dev|val(id(ation)?)?)([^a-z]|$)/i;
const NOT_DATA = /(^|\/)(readme|licen[cs]e|changes|citation)[^/]*$|\.(md|pdf|py|ipynb|js|png|jpe?g)$/i;
export const TABLE_FILE = /\.(csv|tsv|tab|jsonl?|ndjson|xlsx|parquet)(\.(gz|bz2|zip))?$/i;

/** The names in a pattern's braces, and the files that match it. */
export function matchFiles(members: readonly Member[], pattern: string): { names: string[]; files: MatchedFile[] } {
  const pieces = pattern.normalize('NFC').replace(/^\.\//, '').split(WILDCARD);
  if (pieces.length > 2 * MAX_WILDCARDS + 1) {
    throw new DataOptionError(['data', 'files'], `data.files may hold at most ${MAX_WILDCARDS} wildcards and names.`);
  }
  const names: string[] = [];
  const source = pieces.map((piece, index) => {
    if (index % 2 === 0) return piece.replace(/[.+?^$|()[\]{}\\]/g, '\\$&');
    if (piece.startsWith('*')) return piece === '*' ? '[^/]*' : piece === '**' ? '.*' : '(?:.*/)?';
    names.push(piece.slice(1, -1));
    return '([^/]+?)';
  });
  const expression = new RegExp(`^${source.join('')}$`, 's');
  const files = members.flatMap((member) => {
    const match = expression.exec(member.path.normalize('NFC'));
    return match ? [{ ...member, parts: match.slice(1) }] : [];
  });
  return { names, files };
}

const depthOf = (path: string): number => path.split('/').length - 1;

/** What the names share at their start and end, up to a separator. */
function sharedEnds(names: readonly string[]): [start: string, end: string] {
  const [first] = names;
  const cuts = [...first.matchAll(/[._\- ]/g)].map(({ index }) => index);
  const end = cuts.map((cut) => first.slice(cut)).find((part) => names.every((name) => name.endsWith(part))) ?? '';
  const starts = cuts.map((cut) => first.slice(0, cut + 1)).reverse();
  const fits = (part: string): boolean =>
    names.every((name) => name.startsWith(part) && name.length > part.length + end.length);
  return [starts.find(fits) ?? '', end];
}

/** For files that lie side by side: the one to train on, its shards, or a file for each class. */
function guessAmongFiles(name: string, paths: readonly string[]): string {
  const tables = paths.filter((path) => TABLE_FILE.test(path));
  const candidates = tables.length > 0 ? tables : paths;
  const training = candidates.filter((path) => /(^|[^a-z])train(ing)?([^a-z]|$)/i.test(path));
  const chosen = training.length > 0 ? training : candidates;
  if (chosen.length === 1) return chosen[0];
  const [start, end] = sharedEnds(chosen);
  const differing = chosen.map((path) => path.slice(start.length, path.length - end.length));
  if (differing.every((part) => /^\d/.test(part)) && (tables.length > 0 || chosen.length > 20))
    return `${start}*${end}`;
  if (tables.length === 0 && !differing.some((part) => SPLIT_NAME.test(part))) return `${start}{label}${end}`;
  throw new DataOptionError(
    ['data', 'path'],
    `${name} holds several files: ${listed(chosen)}. Name one, as in ${name}/${chosen[0]}; or, if each is a class, ` +
      `set data.files to ${quoted(`${start}{label}${end}`)}.`,
  );
}

/** A pattern for the layout that most of the files follow. */
export function guessPattern(name: string, members: readonly Member[]): string {
  const data = members.map(({ path }) => path).filter((path) => !NOT_DATA.test(path));
  if (data.length === 0) throw new DataOptionError(['data', 'path'], `${name} holds no data files.`);
  const depth = commonest(data.map(depthOf).sort((one, other) => other - one)) ?? 0;
  const paths = data.filter((path) => depthOf(path) === depth);
  const levels = Array.from({ length: depth }, (_, level) => [...new Set(paths.map((path) => path.split('/')[level]))]);
  const varying = levels.findIndex((folders) => folders.length > 1);
  const above = levels
    .slice(0, varying < 0 ? depth : varying)
    .map(([folder]) => `${folder}/`)
    .join('');
  if (varying < 0) {
    const names = paths.map((path) => path.slice(above.length));
    const isOneClass = depth > 0 && names.length > 20 && !names.some((file) => TABLE_FILE.test(file));
    return isOneClass
      ? `${above.replace(/[^/]+\/$/, '{label}/')}*`
      : above + guessAmongFiles(name + `/${above}`.slice(0, -1), names);
  }
  const isSplit = depth > varying + 1 && levels[varying].every((folder) => SPLIT_NAME.test(folder));
  // Texts that lie beside other files, such as their twins in JSON.
  const texts = paths.filter((path) => path.endsWith('.txt')).length;
  const hasTwins = texts >= paths.length / 3 && paths.some((path) => /\.(json|xml|ann|csv|html?)$/.test(path));
  return `${above}${isSplit ? '{split}/' : ''}{label}/**/*${hasTwins ? '.txt' : ''}`;
}
