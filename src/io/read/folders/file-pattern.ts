import { DataOptionError } from '../../../data/errors.js';
import { commonest } from '../../../support/arrays.js';
import { listed, quoted } from '../../../support/wording.js';
import type { Member } from '../bytes/archive.js';
import { SPLIT_NAME } from '../tables/column-names.js';
import { isDescription } from '../tools/hugging-face.js';
import { isMarker, isPart, partitionColumn, partitionValue } from '../tools/spark.js';

export interface MatchedFile extends Member {
  /** A value for each {name} of the pattern. */
  readonly parts: readonly string[];
}

/** The files of a folder or archive that match a pattern, and the names in its braces. */
export interface FileSelection {
  readonly name: string;
  readonly pattern: string;
  readonly names: readonly string[];
  readonly files: readonly MatchedFile[];
}

const MAX_WILDCARDS = 8;
const WILDCARD = /(\{[^{}/]+\}|\*\*\/|\*\*|\*)/;
const TRAINING = /(^|[^a-z])train(ing)?([^a-z]|$)/i;
const NOT_DATA = /(^|\/)(readme|licen[cs]e|changes|citation)[^/]*$|\.(md|pdf|py|ipynb|js|png|jpe?g)$/i;
const TABLE_FILE = /\.(csv|tsv|tab|jsonl?|ndjson|xlsx|parquet|arrow|feather|arff)(\.(gz|bz2|zip))?$/i;

export const isTableFile = (path: string): boolean => TABLE_FILE.test(path) || isPart(path);

/** The names in a pattern's braces, and the files that match it. */
export function matchFiles(members: readonly Member[], pattern: string): { names: string[]; files: MatchedFile[] } {
  const pieces = pattern.normalize('NFC').replaceAll('\\', '/').replace(/^\.\//, '').split(WILDCARD);
  if (pieces.length > 2 * MAX_WILDCARDS + 1) {
    throw new DataOptionError(['data', 'files'], `data.files may hold at most ${MAX_WILDCARDS} wildcards and names.`);
  }
  const names: string[] = [];
  const isPartition: boolean[] = [];
  const source = pieces.map((piece, index) => {
    if (index % 2 === 0) return piece.replace(/[.+?^$|()[\]{}\\]/g, '\\$&');
    if (piece.startsWith('*')) return piece === '*' ? '[^/]*' : piece === '**' ? '.*' : '(?:.*/)?';
    names.push(piece.slice(1, -1));
    isPartition.push(pieces[index - 1].endsWith('='));
    return '([^/]+?)';
  });
  const expression = new RegExp(`^${source.join('')}$`, 's');
  const files = members.flatMap((member) => {
    const match = expression.exec(member.path.normalize('NFC'));
    if (!match || isMarker(member.path) || (pattern.includes('*') && isDescription(member.path))) return [];
    return {
      ...member,
      parts: match.slice(1).map((part, index) => (isPartition[index] ? partitionValue(part) : part)),
    };
  });
  return { names, files };
}

const depthOf = (path: string): number => path.split('/').length - 1;

/** What the names share at their start and end, up to a separator. */
export function sharedEnds(names: readonly string[]): [start: string, end: string] {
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
  const tables = paths.filter(isTableFile);
  const candidates = tables.length > 0 ? tables : paths;
  const training = candidates.filter((path) => TRAINING.test(path));
  const chosen = training.length > 0 ? training : candidates;
  if (chosen.length === 1) return chosen[0];
  if (chosen.every((path) => isPart(path) && path.startsWith('part-'))) return 'part-*';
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
  const data = members
    .map(({ path }) => path)
    .filter((path) => !NOT_DATA.test(path) && !isMarker(path) && !isDescription(path));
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
    const isOneClass = depth > 0 && names.length > 20 && !names.some(isTableFile);
    return isOneClass
      ? `${above.replace(/[^/]+\/$/, '{label}/')}*`
      : above + guessAmongFiles(name + `/${above}`.slice(0, -1), names);
  }
  const isSplit = levels[varying].every((folder) => SPLIT_NAME.test(folder));
  const hasTables = paths.every(isTableFile);
  if (levels.some(partitionColumn)) {
    const folders = levels.map((own, level) => {
      const column = partitionColumn(own);
      return column
        ? `${column}={${column}}/`
        : own.length === 1
          ? `${own[0]}/`
          : level === varying && isSplit
            ? '{split}/'
            : '*/';
    });
    return `${folders.join('')}*`;
  }
  if (isSplit && depth === varying + 1) {
    const training = `${above}${levels[varying].find((folder) => TRAINING.test(folder))}/`;
    const own = paths.flatMap((path) => (path.startsWith(training) ? path.slice(training.length) : []));
    // A few plain files are a file for each class or column, and many are documents with no class.
    if (hasTables || own.length === 0 || own.length > 20) return `${above}{split}/*`;
    return training + guessAmongFiles(`${name}/${training.slice(0, -1)}`, own);
  }
  // Texts that lie beside other files, such as their twins in JSON.
  const texts = paths.filter((path) => path.endsWith('.txt')).length;
  const hasTwins = texts >= paths.length / 3 && paths.some((path) => /\.(json|xml|ann|csv|html?)$/.test(path));
  return `${above}${isSplit ? '{split}/' : ''}{label}/**/*${hasTwins ? '.txt' : ''}`;
}
