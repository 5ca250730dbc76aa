// Folders, zip archives and tar archives, all as a list of files.
import { createReadStream, readdirSync, realpathSync, statSync } from 'node:fs';
import { sep } from 'node:path';
import { Readable } from 'node:stream';
import zlib from 'node:zlib';
import type { Entry } from 'yauzl';
import { InputError } from '../../../support/errors.js';
import { mebibytes } from '../../../support/wording.js';
import { MAX_WHOLE_BYTES, MEBIBYTE } from './limits.js';
import {
  type ByteSource,
  chunksOf,
  fileSource,
  memorySource,
  readRange,
  startsWith,
  unreadable,
  wholeOf,
} from './source.js';

export interface Member {
  /** From the top of the folder or archive, with `/` between names. */
  readonly path: string;
  readonly source: ByteSource;
  readonly isLink?: boolean;
}

/** What operating systems and tools leave behind. */
export const isClutter = (path: string): boolean =>
  /(^|\/)(\.[^./]|(__MACOSX|Thumbs\.db|desktop\.ini)(\/|$))/.test(path);

export function listFolder(folder: string, above = '', ancestors: readonly string[] = []): Member[] {
  try {
    const real = realpathSync(folder);
    if (ancestors.includes(real)) return [];
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      if (isClutter(entry.name)) return [];
      const full = folder.endsWith(sep) ? folder + entry.name : folder + sep + entry.name;
      const target = entry.isSymbolicLink() ? statSync(full, { throwIfNoEntry: false }) : entry;
      if (target?.isDirectory()) return listFolder(full, `${above}${entry.name}/`, [...ancestors, real]);
      return target?.isFile() ? [{ path: above + entry.name, source: fileSource(full) }] : [];
    });
  } catch (error) {
    throw unreadable(folder, error);
  }
}

const tidyPath = (path: string): string => path.replace(/^(\.(\/+|$))+/, '');

export const isZip = (head: Buffer): boolean => startsWith(head, 'PK\x03\x04') || startsWith(head, 'PK\x05\x06');
export const isTar = (head: Buffer): boolean => startsWith(head, 'ustar\0', 257) || startsWith(head, 'ustar  \0', 257);

const STORED = 0;
const DEFLATED = 8;
const LOCAL_HEADER_BYTES = 30;

/** A zip entry that reads from the archive by position, so that nothing stays open between reads. */
function zipEntrySource(archive: string | Buffer, name: string, entry: Entry): ByteSource {
  const packed = (chunkBytes: number): Readable => {
    const at = entry.relativeOffsetOfLocalHeader;
    const header = typeof archive === 'string' ? readRange(archive, at, LOCAL_HEADER_BYTES) : archive.subarray(at);
    const start = at + LOCAL_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
    const end = start + entry.compressedSize;
    if (typeof archive === 'string')
      return createReadStream(archive, { start, end: end - 1, highWaterMark: chunkBytes });
    return Readable.from(memorySource(name, archive.subarray(start, end)).chunks(chunkBytes));
  };
  return {
    name,
    size: entry.uncompressedSize,
    async *chunks(largest = MEBIBYTE) {
      if (entry.isEncrypted() || ![STORED, DEFLATED].includes(entry.compressionMethod)) {
        throw new InputError(`${name} is encrypted, or packed by an unusual method. Unpack it first.`);
      }
      if (entry.compressedSize === 0) return;
      const chunkSize = Math.max(Math.min(largest, entry.uncompressedSize), 64);
      let size = 0;
      let checksum = 0;
      try {
        const inflate = entry.compressionMethod === STORED ? [] : [zlib.createInflateRaw({ chunkSize })];
        for await (const chunk of chunksOf(name, packed(chunkSize), ...inflate)) {
          size += chunk.length;
          if (size > entry.uncompressedSize) break;
          checksum = zlib.crc32?.(chunk, checksum) ?? entry.crc32; // crc32 came in Node 20.15
          yield chunk;
        }
      } catch (error) {
        throw unreadable(name, error);
      }
      if (size !== entry.uncompressedSize || checksum !== entry.crc32) {
        throw new InputError(`${name} is damaged: it does not match the size and checksum that its archive gives.`);
      }
    },
  };
}

export async function listZip(source: ByteSource): Promise<Member[]> {
  const { default: yauzl } = await import('yauzl');
  const archive = source.path ?? (await wholeOf(source, MAX_WHOLE_BYTES, 'Unpack it first.'));
  const members: Member[] = [];
  try {
    // Names are decoded here, as the library would refuse a whole archive for one entry named /.
    const options = { decodeStrings: false };
    const zip = await (typeof archive === 'string'
      ? yauzl.openPromise(archive, options)
      : yauzl.fromBufferPromise(archive, options));
    for await (const entry of zip.eachEntry()) {
      // Many tools write UTF-8 names without saying so.
      const asUtf8 = entry.fileNameRaw.toString().replaceAll('\\', '/');
      const legacy = (): string =>
        yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
      const path = tidyPath(asUtf8.includes('\ufffd') ? legacy() : asUtf8);
      const isLink = entry.externalFileAttributes >>> 28 === 0xa;
      if (path !== '' && !path.endsWith('/'))
        members.push({ path, isLink, source: zipEntrySource(archive, `${source.name}/${path}`, entry) });
    }
  } catch (error) {
    throw unreadable(`the zip archive ${source.name}`, error);
  }
  return members;
}

export interface TarEntry {
  readonly path: string;
  readonly size: number;
  /** A symbolic link, or a device. */
  readonly isLink: boolean;
  /** For a hard link, the earlier file whose bytes it has. */
  readonly sameAs?: string;
}

/** Streams an uncompressed tar archive. `open` returns the function that takes a file's chunks, then null. */
export async function walkTar(
  source: ByteSource,
  open: (entry: TarEntry) => (chunk: Buffer | null) => void,
): Promise<void> {
  const { Parser } = await import('tar');
  let failure: unknown;
  const parser = new Parser({ strict: true });
  parser.on('error', (error: unknown) => {
    failure ??= error;
  });
  parser.on('entry', (entry: import('tar').ReadEntry) => {
    if (entry.type === 'Directory') return entry.resume();
    const isLink = !/^((Old|Contiguous)?File|Link)$/.test(entry.type);
    const sameAs = entry.type === 'Link' ? tidyPath(entry.linkpath ?? '') : undefined;
    const write = open({ path: tidyPath(entry.path), size: entry.size, isLink, sameAs });
    entry.on('end', () => write(null));
    return entry.on('data', write);
  });
  try {
    for await (const chunk of source.chunks()) if (!failure) parser.write(chunk);
    parser.end();
  } catch (error) {
    failure = error;
  }
  if (failure) throw unreadable(`the tar archive ${source.name}`, failure);
}

export async function listTar(source: ByteSource): Promise<Member[]> {
  const members: Member[] = [];
  const contents = new Map<string, Buffer>();
  let total = 0;
  await walkTar(source, ({ path, size, isLink, sameAs }) => {
    const twin = sameAs === undefined ? undefined : contents.get(sameAs);
    total += twin?.length ?? size;
    if (total > MAX_WHOLE_BYTES) {
      throw new InputError(`${source.name} holds over ${mebibytes(MAX_WHOLE_BYTES)}, the limit. Unpack it first.`);
    }
    const parts: Buffer[] = [];
    return (chunk) => {
      if (chunk) return void parts.push(chunk);
      const bytes = twin ?? Buffer.concat(parts.splice(0));
      contents.set(path, bytes);
      members.push({
        path,
        isLink: isLink || (sameAs !== undefined && !twin),
        source: memorySource(`${source.name}/${path}`, bytes),
      });
    };
  });
  return members;
}
