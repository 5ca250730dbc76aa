import { closeSync, copyFileSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../support/errors.js';
import { counted, mebibytes, quoted } from '../../support/wording.js';
import { isClutter, isTar, isZip, listZip, type TarEntry, walkTar } from '../read/bytes/archive.js';
import { MEBIBYTE } from '../read/bytes/limits.js';
import { type ByteSource, decompressed, fileSource, headOf } from '../read/bytes/source.js';

const MAX_GROWTH = 200;
const ALWAYS_ALLOWED_BYTES = 64 * MEBIBYTE;
const MAX_FILES = 2_000_000;

/** Writes an archive's plain files, and nothing outside the folder. */
class Unpacker {
  private bytes = 0;
  private files = 0;
  /** Of the files written so far. */
  private readonly sizes = new Map<string, number>();
  private readonly folders = new Set<string>();

  constructor(
    private readonly archive: ByteSource,
    private readonly folder: string,
    private readonly signal?: AbortSignal,
  ) {}

  open({ path, size, isLink, sameAs }: TarEntry): (chunk: Buffer | null) => void {
    this.signal?.throwIfAborted();
    const refuse = (problem: string): never => {
      throw new InputError(`${this.archive.name} was not unpacked: ${problem}.`);
    };
    if (/^[/\\]|^[a-z]:|(^|[/\\])\.\.([/\\]|$)/i.test(path)) refuse(`${quoted(path)} points outside its folder`);
    if (isLink) refuse(`${quoted(path)} is a link or a device, not a plain file`);
    const twinSize = sameAs === undefined ? undefined : this.sizes.get(sameAs);
    if (sameAs !== undefined && twinSize === undefined && !isClutter(path))
      refuse(`${quoted(path)} is a link to no file of the archive`);
    this.bytes += twinSize ?? size;
    const most = Math.max(ALWAYS_ALLOWED_BYTES, this.archive.size * MAX_GROWTH);
    if (this.bytes > most) refuse(`it would grow past ${mebibytes(most)}, the limit for an archive of its size`);
    if (++this.files > MAX_FILES) refuse(`it holds more than ${counted(MAX_FILES, 'file')}, the limit`);
    if (isClutter(path)) return () => {};
    const target = join(this.folder, path);
    if (!this.folders.has(dirname(target))) mkdirSync(dirname(target), { recursive: true });
    this.folders.add(dirname(target));
    this.sizes.set(path, twinSize ?? size);
    if (sameAs !== undefined) {
      if (sameAs !== path) copyFileSync(join(this.folder, sameAs), target);
      return () => {};
    }
    const file = openSync(target, 'w');
    return (chunk) => (chunk ? writeFileSync(file, chunk) : closeSync(file));
  }
}

/** Unpacks a zip or tar archive into a new folder. False, with nothing written, if the file is neither. */
export async function extractArchive(
  path: string,
  name: string,
  folder: string,
  signal?: AbortSignal,
): Promise<boolean> {
  const archive = { ...fileSource(path), name };
  const source = await decompressed(archive);
  const head = await headOf(source, 512);
  const unpacker = new Unpacker(archive, folder, signal);
  if (isTar(head)) {
    await walkTar(source, (entry) => unpacker.open(entry));
    return true;
  }
  const members = isZip(head) ? await listZip(source) : [];
  if (members.length === 0 || members.some((member) => member.path === 'xl/workbook.xml')) return false;
  for (const { path, source, isLink = false } of members) {
    const write = unpacker.open({ path, size: source.size, isLink });
    try {
      for await (const chunk of source.chunks()) write(chunk);
    } finally {
      write(null);
    }
  }
  return true;
}
