import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { DataOptionError } from '../../data/errors.js';
import type { DataOptions } from '../../data/options.js';
import { InputError, RunError } from '../../support/errors.js';
import { renameWithRetries } from '../../support/rename.js';
import { listed } from '../../support/wording.js';
import { findData, pathAlternatives, shortPath, sourceAdvice } from '../read/locate.js';
import { download, shownUrl } from './download.js';
import { extractArchive } from './unpack.js';

export interface FetchRequest {
  readonly options: DataOptions;
  /** Where the data may be already. It is put in the last. */
  readonly folders: readonly string[];
  readonly signal?: AbortSignal;
  /** `total` is 0 when the server does not say. */
  onProgress?(bytes: number, total: number): void;
}

export interface Fetched {
  /** The data, as a run will find it. */
  readonly path: string;
  readonly downloaded: boolean;
}

const ARCHIVE_NAME = /\.(zip|tar|tgz|tbz2?|tar\.gz|tar\.bz2)$/i;

/** Each alternative path as its names below the data folder. An experiment from a stranger may write nowhere else. */
function targetsOf(options: DataOptions, folder: string): string[][] {
  const targets = pathAlternatives(options)
    .map(({ path }) => relative(folder, resolve(folder, path)))
    .filter((path) => path !== '' && !isAbsolute(path))
    .map((path) => path.split(sep))
    .filter(([first]) => first !== '..');
  if (targets.length > 0) return targets;
  throw new DataOptionError(
    ['data', 'path'],
    `fetch writes only inside ${shortPath(folder)}, and data.path is outside it.`,
  );
}

/** The start of a target, up to the first name that passes the test. */
function upTo(targets: readonly string[][], test: (name: string) => boolean): string[] | undefined {
  const target = targets.find((names) => names.some(test));
  return target?.slice(0, target.findIndex(test) + 1);
}

/** Where an archive's contents must go for one of the targets to exist. */
function rootFor(unpacked: string, targets: readonly string[][]): string[] | undefined {
  for (const names of targets) {
    const start = names.findIndex((_, index) => existsSync(join(unpacked, ...names.slice(index))));
    if (start >= 0) return names.slice(0, start);
  }
  return targets.find((names) => !names[names.length - 1].includes('.'));
}

function move(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  if (!existsSync(to)) renameWithRetries(from, to);
}

interface Download {
  readonly url: string;
  readonly sha256: string;
}

async function downloadChecked(
  { url, sha256 }: Download,
  file: string,
  { signal, onProgress }: FetchRequest,
): Promise<void> {
  const found = await download(url, file, { signal, onProgress, sha256 });
  if (found === sha256.toLowerCase()) return;
  throw new RunError(
    `${shownUrl(url)} is not the file that the experiment expects, so it was not kept.\n` +
      `Expected SHA-256 ${sha256.toLowerCase()}\nReceived SHA-256 ${found}`,
  );
}

/** The last part of its address, which can lead out of no folder. */
function fileNameOf(url: string): string {
  const name = percentDecoded(new URL(url).pathname.split('/').at(-1) ?? '');
  if (/^[^./\\:][^/\\:]*$/.test(name)) return name;
  throw new DataOptionError(['data', 'source', 'files'], `${shownUrl(url)} does not end in a file's name.`);
}

/** Other data may share the folder, so it is each file that is looked for. None is put in place until all have come. */
async function fetchFiles(files: readonly Download[], request: FetchRequest): Promise<Fetched> {
  const { options, folders } = request;
  const present = findData(options, folders);
  if (present && !statSync(present.path, { throwIfNoEntry: false })?.isDirectory())
    return { path: present.path, downloaded: false };
  const names = files.map(({ url }) => fileNameOf(url));
  if (new Set(names).size < names.length) {
    throw new DataOptionError(
      ['data', 'source', 'files'],
      'Two of the files have one name, so they cannot share a folder.',
    );
  }
  if (present && names.every((name) => existsSync(join(present.path, name))))
    return { path: present.path, downloaded: false };
  const root = folders[folders.length - 1];
  const target = targetsOf(options, root).find((parts) => !parts[parts.length - 1].includes('.'));
  if (!target)
    throw new DataOptionError(['data', 'path'], 'With source.files, data.path must name the folder that they go in.');
  const folder = join(root, ...target);
  const missing = [...names.keys()].filter((at) => !existsSync(join(folder, names[at])));
  mkdirSync(root, { recursive: true });
  const scratch = mkdtempSync(join(root, '.fetch-'));
  try {
    for (const at of missing) await downloadChecked(files[at], join(scratch, names[at]), request);
    for (const at of missing) move(join(scratch, names[at]), join(folder, names[at]));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return { path: shortPath(folder), downloaded: missing.length > 0 };
}

/** Downloads the data that `source` names, unless it is here. Nothing is put in place until its checksum is right. */
export async function fetchData(request: FetchRequest): Promise<Fetched> {
  const { options, folders, signal } = request;
  if (options.source?.files) return fetchFiles(options.source.files, request);
  const present = findData(options, folders);
  if (present) return { path: present.path, downloaded: false };
  const folder = folders[folders.length - 1];
  const { url, sha256 = '', unpack: mustUnpack } = options.source ?? {};
  if (!options.source) throw new DataOptionError(['data'], 'There is no data.source, so there is nothing to fetch.');
  const targets = targetsOf(options, folder);
  if (!url) {
    const advice = sourceAdvice(
      options,
      targets.map((names) => names.join('/')),
      folder,
    );
    throw new DataOptionError(['data', 'source'], `This data has to be downloaded by hand.\n${advice}`);
  }

  mkdirSync(folder, { recursive: true });
  const scratch = mkdtempSync(join(folder, '.fetch-'));
  try {
    const [file, unpacked] = [join(scratch, 'download'), join(scratch, 'unpacked')];
    await downloadChecked({ url, sha256 }, file, request);
    const name = new URL(url).pathname.split('/').at(-1) || 'the download';
    const named =
      upTo(targets, (part) => part === name || encodeURI(part) === name) ??
      upTo(targets, (part) => ARCHIVE_NAME.test(part));
    mkdirSync(unpacked);
    if ((mustUnpack ?? !named) && (await extractArchive(file, name, unpacked, signal))) {
      const root = rootFor(unpacked, targets);
      const entries = readdirSync(unpacked);
      if (!root)
        throw new DataOptionError(
          ['data', 'path'],
          `${name} holds ${listed(entries)}, and data.path names none of them.`,
        );
      for (const entry of entries) move(join(unpacked, entry), join(folder, ...root, entry));
    } else if (mustUnpack) {
      throw new DataOptionError(
        ['data', 'source', 'unpack'],
        `${name} is not a zip or tar archive, so it cannot be unpacked.`,
      );
    } else move(file, join(folder, ...(named ?? targets[0])));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  const placed = findData(options, folders);
  if (placed) return { path: placed.path, downloaded: true };
  throw new InputError(`The download could not be put in place without overwriting what is in ${shortPath(folder)}.`);
}
