import { InputError } from '../../../support/errors.js';
import { Messages } from '../../../support/messages.js';
import { mebibytes } from '../../../support/wording.js';
import { guessEncoding, iconv, markedEncoding, namedEncoding, UTF8, Utf8Repairer, WESTERN } from '../bytes/encoding.js';
import { MAX_ROW_BYTES, MEBIBYTE } from '../bytes/limits.js';
import { type ByteSource, headOf, startsWith } from '../bytes/source.js';
import { NoRows, type OpenRequest } from './table.js';

export const LINE_FEED = 10;
export const RETURN = 13;
const HEAD_BYTES = MEBIBYTE / 4;

/** A text file in any encoding, as UTF-8 whose lines end in LF or CRLF. */
export interface TextFile {
  readonly name: string;
  readonly size: number;
  readonly encoding: string;
  /** The first lines. */
  readonly head: Buffer;
  /** Whether the head is the whole file. */
  readonly isShort: boolean;
  /** Each chunk ends with a line, unless that line is very long. */
  chunks(messages: Messages): AsyncIterable<Buffer>;
}

export function tooLong(place: string): InputError {
  return new InputError(`${place} is longer than ${mebibytes(MAX_ROW_BYTES)}, the limit for one row.`);
}

function countLines(bytes: Buffer): number {
  let lines = 0;
  for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) lines++;
  return lines;
}

async function* transcoded(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<Buffer> {
  const decoder = iconv().getDecoder(encoding);
  let held = '';
  for await (const chunk of chunks) {
    const text = held + decoder.write(chunk);
    held = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield Buffer.from(held ? text.slice(0, -1) : text);
  }
  yield Buffer.from(held + (decoder.end() ?? ''));
}

async function* withLineFeeds(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let afterReturn = false;
  for await (const chunk of chunks) {
    let length = 0;
    for (const byte of chunk) {
      if (byte !== LINE_FEED || !afterReturn) chunk[length++] = byte === RETURN ? LINE_FEED : byte;
      afterReturn = byte === RETURN;
    }
    yield chunk.subarray(0, length);
  }
}

/** Recuts chunks at line ends, copying only the lines that span two. */
async function* atLineEnds(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf(LINE_FEED) + 1;
    if (end > 0) {
      const start = held.length > 0 ? chunk.indexOf(LINE_FEED) + 1 : 0;
      if (start > 0) yield Buffer.concat([held, chunk.subarray(0, start)]);
      held = Buffer.from(chunk.subarray(end));
      if (end > start) yield chunk.subarray(start, end);
      continue;
    }
    held = Buffer.concat([held, chunk]);
    if (held.length < MEBIBYTE) continue;
    let cut = held.length - 1;
    while (cut > held.length - 4 && (held[cut] & 0xc0) === 0x80) cut--;
    yield held.subarray(0, cut);
    held = held.subarray(cut);
  }
  // Old Windows tools end a file with Ctrl-Z.
  if (held.at(-1) === 0x1a) held = held.subarray(0, -1);
  if (held.length > 0) yield held;
}

function repairLines(chunk: Buffer, repairer: Utf8Repairer, name: string, firstLine: number): Buffer {
  const parts: Buffer[] = [];
  for (let start = 0; start < chunk.length; ) {
    const end = chunk.indexOf(LINE_FEED, start) + 1 || chunk.length;
    const line = chunk.subarray(start, end);
    parts.push(repairer.accepts(line) ? line : repairer.repair(line, `${name}, line ${firstLine + parts.length}`));
    start = end;
  }
  return Buffer.concat(parts);
}

function usesBareReturns(text: string): boolean {
  const bare = text.match(/\r(?!\r*\n)/g)?.length ?? 0;
  return bare > 0 && (/^[^\r\n"]*\r(?!\r*\n)/.test(text) || bare > (text.match(/\n/g)?.length ?? 0) * 4);
}

function refuseBinary(name: string, text: string): void {
  const controls = text.match(/[^\t-\r -\uffff]/g)?.length ?? 0;
  if (controls > 2 && controls > text.length / 50) {
    throw new InputError(
      `${name} is not text, nor a format that can be read (xlsx, Parquet, gz, bz2, zip, tar). ` +
        'If it is text, name its encoding with data.encoding.',
    );
  }
}

export async function openTextFile(source: ByteSource, { options, messages }: OpenRequest): Promise<TextFile> {
  const { name } = source;
  const raw = await headOf(source, HEAD_BYTES);
  const named = options.encoding === undefined ? undefined : namedEncoding(options.encoding);
  const encoding = markedEncoding(raw) ?? named ?? guessEncoding(name, raw, messages);
  const isRepaired = encoding === UTF8 || (encoding === WESTERN && !named);
  const start = isRepaired ? raw.toString('latin1', 0, 2 ** 14) : iconv().decode(raw.subarray(0, 2 ** 14), encoding);
  refuseBinary(name, start);
  const bareReturns = usesBareReturns(start);

  async function* decode(messages: Messages, chunkBytes?: number): AsyncGenerator<Buffer> {
    const repairer = new Utf8Repairer(named === UTF8);
    const chunks = source.chunks(chunkBytes);
    const bytes = isRepaired ? chunks : transcoded(chunks, encoding);
    let line = 1;
    for await (let chunk of atLineEnds(bareReturns ? withLineFeeds(bytes) : bytes)) {
      while (line === 1 && startsWith(chunk, '\xef\xbb\xbf')) chunk = chunk.subarray(3);
      if (!repairer.accepts(chunk)) chunk = repairLines(chunk, repairer, name, line);
      line += countLines(chunk);
      yield chunk;
    }
    repairer.report(name, 'line', encoding === UTF8, messages);
  }

  const parts: Buffer[] = [];
  let isShort = true;
  let size = 0;
  let lines = 0;
  for await (const chunk of decode(new Messages(), HEAD_BYTES)) {
    parts.push(Buffer.from(chunk));
    size += chunk.length;
    lines += countLines(chunk);
    const isEnough = (size > HEAD_BYTES / 2 && lines > 50) || size > 2 * MEBIBYTE;
    if (isEnough && raw.length >= HEAD_BYTES) {
      isShort = false;
      break;
    }
  }
  const head = Buffer.concat(parts);
  if (isShort && head.length < 2 ** 16 && head.toString().trim() === '') throw new NoRows(`${name} is empty.`);
  return { name, size: source.size, encoding, head, isShort, chunks: decode };
}

/** Lines without their endings. `first` is the number, from 1, of the first. */
export interface Lines {
  readonly first: number;
  readonly lines: string[];
}

export async function* linesOf(file: TextFile, skipLines: number, messages: Messages): AsyncGenerator<Lines> {
  let first = 1;
  let held = '';
  const take = (lines: string[]): Lines => {
    const skipped = Math.min(Math.max(skipLines + 1 - first, 0), lines.length);
    const taken = { first: first + skipped, lines: lines.slice(skipped) };
    first += lines.length;
    return taken;
  };
  for await (const chunk of file.chunks(messages)) {
    const lines: string[] = [];
    let start = 0;
    // Decoded one by one, most lines stay one-byte strings, which parse faster.
    for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED, start)) {
      let last = end;
      while (last > start && chunk[last - 1] === RETURN) last--;
      lines.push(held + chunk.toString('utf8', start, last));
      held = '';
      start = end + 1;
    }
    held += chunk.toString('utf8', start);
    if (held.length > MAX_ROW_BYTES) throw tooLong(`${file.name}, line ${first + lines.length}`);
    yield take(lines);
  }
  if (held) yield take([held]);
}

/** The first lines that hold anything. */
export function firstLines(file: TextFile, skipLines: number, most: number): string[] {
  const { head } = file;
  const lines: string[] = [];
  for (let start = 0, index = 0; start < head.length && lines.length < most; index++) {
    const end = head.indexOf(LINE_FEED, start) + 1 || head.length;
    const line = index < skipLines ? '' : head.toString('utf8', start, end).trimEnd();
    if (line !== '') lines.push(line);
    start = end;
  }
  return lines;
}
