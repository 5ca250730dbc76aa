import { isAbsolute, join, relative, resolve } from 'node:path';
import { DataOptionError, type OptionPath } from '../../data/errors.js';
import type { DataOptions, FileOptions } from '../../data/options.js';
import { printable } from '../../support/escape.js';
import { onDisk } from './open.js';

/** The options for each alternative under `path`, in order. */
export function pathAlternatives(options: DataOptions): FileOptions[] {
  return [options.path]
    .flat()
    .map((entry) => ({ ...options, ...(typeof entry === 'string' ? { path: entry } : entry) }));
}

/** The shorter way to write a path, for messages. */
export function shortPath(path: string): string {
  const fromHere = relative('.', path) || '.';
  return fromHere.length < resolve(path).length ? fromHere : resolve(path);
}

function placesOf(path: string, folders: readonly string[]): string[] {
  return [...new Set(isAbsolute(path) ? [path] : folders.map((folder) => shortPath(join(folder, path))))];
}

export function findPath(path: string, folders: readonly string[]): string | undefined {
  return placesOf(path, folders).find(onDisk);
}

/** A path into an archive, cut after the archive: that is the file to put in place. */
const onlyArchive = (path: string): string => path.replace(/(\.(zip|tar|tgz|tar\.gz))\/.*/i, '$1');

/** Where a person can get the data, and where to put it. */
export function sourceAdvice({ source }: DataOptions, paths: readonly string[], dataFolder: string): string {
  if (!source) return 'Check the path, or name the folder that holds it with --data-dir.';
  const places = paths.flatMap((path) => placesOf(onlyArchive(path), [dataFolder]));
  const ways = [
    source.url && `Run \`textsweep fetch\` on this experiment to download it from ${source.url}`,
    source.files && `Run \`textsweep fetch\` on this experiment to download its files, such as ${source.files[0].url}`,
    source.page && `${source.url || source.files ? 'Or get' : 'Get'} it from ${source.page}`,
    source.note,
    `Put it at ${[...new Set(places)].join(' or ')}; --data-dir names another data folder.`,
  ];
  return ways.flatMap((way) => (way ? [printable(way)] : [])).join('\n');
}

export function notFound(
  paths: readonly string[],
  options: DataOptions,
  folders: readonly string[],
  option: OptionPath,
): DataOptionError {
  const places = [...new Set(paths.flatMap((path) => placesOf(path, folders)))].map(printable);
  const advice = sourceAdvice(options, paths, folders[folders.length - 1]);
  const looked = places.length > 1 ? ` Looked for:\n${places.map((place) => `  ${place}`).join('\n')}` : '';
  return new DataOptionError(option, `Cannot find the data ${printable(paths[0])}.${looked}\n${advice}`);
}

export interface DataLocation {
  readonly path: string;
  readonly options: FileOptions;
  /** The place of the alternative under `path`. */
  readonly index: number;
}

/** The first alternative that exists. */
export function findData(options: DataOptions, folders: readonly string[]): DataLocation | undefined {
  for (const [index, alternative] of pathAlternatives(options).entries()) {
    const path = findPath(alternative.path, folders);
    if (path !== undefined) return { path, options: alternative, index };
  }
  return undefined;
}

export function locate(options: DataOptions, folders: readonly string[]): DataLocation {
  const found = findData(options, folders);
  if (found) return found;
  const paths = pathAlternatives(options).map(({ path }) => path);
  throw notFound(paths, options, folders, ['data', 'path']);
}
