import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { PassThrough, pipeline, Readable, type Transform } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, InputError, messageOf } from '../../../support/errors.js';
import { mebibytes } from '../../../support/wording.js';
import { MEBIBYTE } from './limits.js';

/** Bytes that can be read more than once: a file, or a member of an archive. */
export interface ByteSource {
  readonly name: string;
  /** In bytes. Only an estimate when they come out of a compressed stream. */
  readonly size: number;
  /** Set when the bytes are a plain file's. */
  readonly path?: string;
  /** The chunks are the caller's to overwrite. */
  chunks(chunkBytes?: number): AsyncIterable<Buffer>;
  /** A quicker way to all the bytes, for the many small files of a folder. */
  readSync?(): Buffer;
}

const REASONS = new Map([
  ['EACCES', 'you do not have permission to read it'],
  ['ENOENT', 'it does not exist'],
  ['Z_BUF_ERROR', 'it is cut short; download or copy it again'],
]);

export function unreadable(name: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(`Cannot read ${name}: ${REASONS.get(codeOf(error) ?? '') ?? messageOf(error)}.`);
}

export async function* chunksOf(name: string, ...streams: Readable[]): AsyncGenerator<Buffer> {
  try {
    // Not the stream's own iterator, which would copy all that is waiting into one buffer.
    const output = new PassThrough({ objectMode: true, highWaterMark: 4 });
    pipeline([...streams, output], () => {});
    yield* output;
  } catch (error) {
    throw unreadable(name, error);
  }
}

export function memorySource(name: string, bytes: Buffer): ByteSource {
  return {
    name,
    size: bytes.length,
    readSync: () => bytes,
    async *chunks(chunkBytes = MEBIBYTE) {
      for (let start = 0; start < bytes.length; start += chunkBytes) {
        // A copy, as readers rewrite their chunks in place.
        yield Buffer.from(bytes.subarray(start, start + chunkBytes));
      }
    },
  };
}

/** Blocking reads are quicker than a stream, and leave the thread pool to inflate. */
async function* fileChunks(path: string, nextBuffer: () => Buffer): AsyncGenerator<Buffer> {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    for (;;) {
      const bytes = nextBuffer();
      const length = readSync(file, bytes);
      if (length === 0) return;
      yield bytes.subarray(0, length);
      await new Promise(setImmediate); // lets an interrupt through
    }
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

export function fileSource(path: string): ByteSource {
  return {
    name: path,
    path,
    get size() {
      return statSync(path).size;
    },
    readSync: () => readFileSync(path),
    chunks: (chunkBytes = MEBIBYTE) => fileChunks(path, () => Buffer.allocUnsafeSlow(chunkBytes)),
  };
}

export function readRange(path: string, start: number, length: number): Buffer {
  const file = openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(file, bytes, 0, length, start));
  } finally {
    closeSync(file);
  }
}

/** At least the first `length` bytes, if there are so many. */
export async function headOf(source: ByteSource, length: number): Promise<Buffer> {
  if (source.path) return readRange(source.path, 0, length);
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of source.chunks(Math.max(length, 2 ** 14))) {
    parts.push(chunk);
    size += chunk.length;
    if (size >= length) break;
  }
  return Buffer.concat(parts);
}

export async function wholeOf(source: ByteSource, most: number, advice: string): Promise<Buffer> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of source.chunks()) {
    parts.push(chunk);
    size += chunk.length;
    if (size > most) throw new InputError(`${source.name} is over the limit of ${mebibytes(most)}. ${advice}`);
  }
  return Buffer.concat(parts);
}

export function startsWith(bytes: Buffer, magic: string, offset = 0): boolean {
  return bytes.toString('latin1', offset, offset + magic.length) === magic;
}

/** A file is read into one buffer again and again, as fresh memory is slow. So each write must be over before the next. */
async function feed(inflater: Transform, source: ByteSource, chunkBytes: number): Promise<void> {
  const buffer = Buffer.allocUnsafeSlow(chunkBytes);
  for await (const chunk of source.path ? fileChunks(source.path, () => buffer) : source.chunks(chunkBytes)) {
    if (!(await written(inflater, chunk))) return;
  }
  inflater.end();
}

/** False if the stream closed first. */
function written(stream: Transform, chunk: Buffer): Promise<boolean> {
  return new Promise((resolve) => {
    const onClose = (): void => resolve(false);
    stream.once('close', onClose).write(chunk, (error) => {
      stream.off('close', onClose);
      resolve(!error);
    });
  });
}

async function* gunzipped(source: ByteSource, chunkBytes: number): AsyncGenerator<Buffer> {
  // With room for two chunks, the thread pool inflates the next while this thread parses.
  const options = { chunkSize: Math.max(chunkBytes, 64), highWaterMark: 2 * chunkBytes };
  const gunzip = createGunzip(options);
  feed(gunzip, source, chunkBytes).catch((error: Error) => gunzip.destroy(error));
  yield* chunksOf(source.name, gunzip);
}

/** Texts rarely shrink by more than this. */
const COMPRESSION = 4;

/** The source's bytes after gzip or bzip2, told by their marks and not by the file's name. */
export async function decompressed(source: ByteSource): Promise<ByteSource> {
  const head = await headOf(source, 10);
  const decodedBy = (chunks: (chunkBytes: number) => AsyncIterable<Buffer>): ByteSource => ({
    name: source.name,
    size: source.size * COMPRESSION,
    chunks: (chunkBytes = MEBIBYTE) => chunks(chunkBytes),
  });
  if (startsWith(head, '\x1f\x8b')) return decodedBy((chunkBytes) => gunzipped(source, chunkBytes));
  if (startsWith(head, 'BZh') && (startsWith(head, '1AY&SY', 4) || head[4] === 0x17)) {
    const { default: bunzip } = await import('unbzip2-stream');
    return decodedBy((chunkBytes) =>
      chunksOf(source.name, Readable.from(source.chunks(chunkBytes), { highWaterMark: 2 }), bunzip()),
    );
  }
  return source;
}
