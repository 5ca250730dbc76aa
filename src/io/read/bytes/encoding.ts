import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { DataOptionError } from '../../../data/errors.js';
import type { InputError } from '../../../support/errors.js';
import type { Messages } from '../../../support/messages.js';
import { Occurrences, quoted } from '../../../support/wording.js';
import { guessCodePage, WESTERN } from './code-pages.js';
import { iconv } from './iconv.js';
import { startsWith } from './source.js';

export { iconv, WESTERN };

const load = createRequire(import.meta.url);

export const UTF8 = 'utf-8';
const OPTION = ['data', 'encoding'];

/** How much of the text that is not UTF-8 is kept, to tell its code page from. */
const SAMPLE_BYTES = 2 ** 18;

const HIGH_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

const BYTE_ORDER_MARKS = [
  ['\xef\xbb\xbf', UTF8],
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
];

export function markedEncoding(head: Buffer): string | undefined {
  return BYTE_ORDER_MARKS.find(([mark]) => startsWith(head, mark))?.[1];
}

export function namedEncoding(name: string): string {
  if (/^utf[-_]?8([-_]sig)?$/i.test(name)) return UTF8;
  if (iconv().encodingExists(name) && !/^(base64|hex)$/i.test(name)) return name.toLowerCase();
  throw new DataOptionError(
    OPTION,
    `There is no encoding ${quoted(name)}. Some that exist: utf-8, utf-16le, windows-1252, gb18030, shift_jis.`,
  );
}

/** Without a mark, UTF-16 shows as zero bytes at only the odd, or only the even, places. */
function unmarkedUtf16(head: Buffer): string | undefined {
  if (!head.includes(0)) return undefined;
  const length = Math.min(head.length, 4096);
  const zeros = [0, 0];
  for (let at = 0; at < length; at++) if (head[at] === 0) zeros[at & 1]++;
  if (Math.max(...zeros) < Math.max(length / 50, 2) || Math.min(...zeros) > Math.max(...zeros) / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** Whether bytes that are not valid UTF-8 are still mostly so, as when a text was cut inside a character. */
function isDamagedUtf8(bytes: Buffer): boolean {
  const text = bytes.toString();
  let balance = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 127) balance += code === 0xfffd ? -2 : 1;
  }
  return balance > 0;
}

/** Keeps each valid UTF-8 sequence, and reads the bytes between them as Windows-1252. */
function decodeMixed(bytes: Buffer): string {
  return bytes.toString('latin1').replace(HIGH_SEQUENCE, (sequence) => {
    const part = Buffer.from(sequence, 'latin1');
    return isUtf8(part) ? part.toString() : iconv().decode(part, WESTERN);
  });
}

/** Western text has a letter past ASCII here and there. Other scripts have long runs of them. */
function isOtherScript(bytes: Buffer): boolean {
  let inRuns = 0;
  for (let at = 2; at < bytes.length; at++) if (bytes[at] & bytes[at - 1] & bytes[at - 2] & 128) inRuns++;
  return inRuns > 4 && inRuns > bytes.length / 10;
}

function otherScriptError(name: string): InputError {
  return new DataOptionError(
    OPTION,
    `${name} is neither UTF-8 nor Western text. Name its encoding with data.encoding: gb18030, big5, shift_jis, ` +
      'euc-kr and windows-1251 are common.',
  );
}

function otherScript(name: string, lines: Buffer): string {
  const [best] = (load('chardet') as typeof import('chardet')).analyse(lines.subarray(0, 2 ** 15));
  if (!best || best.confidence < 30 || /^(UTF|ISO-8859-1$|windows-1252)/.test(best.name)) throw otherScriptError(name);
  return namedEncoding(best.name);
}

/** Windows-1252 unless another is clear. A file with lines of UTF-8 is left to the repairer, which keeps those. */
function latinCodePage(bytes: Buffer): string {
  const lines = bytes
    .toString('latin1')
    .split('\n')
    .map((line) => Buffer.from(line, 'latin1'))
    .filter((line) => !isAscii(line));
  // A short line can be valid UTF-8 by chance.
  const isMixed = lines.filter((line) => isUtf8(line)).length > lines.length / 50;
  const guess = isMixed ? undefined : guessCodePage(bytes);
  return guess?.isClear ? guess.encoding : WESTERN;
}

/** The encoding that a file's first bytes show. */
export function guessEncoding(name: string, head: Buffer, messages: Messages): string {
  const wide = unmarkedUtf16(head);
  if (wide) return wide;
  const lines = head.subarray(0, head.lastIndexOf(10) + 1 || head.length);
  if (isUtf8(lines) || isDamagedUtf8(lines)) return UTF8;
  const encoding = isOtherScript(lines) ? otherScript(name, lines) : latinCodePage(lines);
  if (encoding === WESTERN) return WESTERN;
  messages.warn(`${name} is not UTF-8, and looks like ${encoding}. If that is wrong, set data.encoding.`);
  return encoding;
}

/** Passes UTF-8 through and reads the rest as Windows-1252, a line or document at a time: real files mix the two. */
export class Utf8Repairer {
  private readonly repaired = new Occurrences();
  private bytes = 0;
  private otherScriptBytes = 0;
  private westernBytes = 0;
  private readonly sample: Buffer[] = [];
  private sawUtf8 = false;

  /** With `strict`, the user said UTF-8, so anything else is refused. */
  constructor(private readonly strict: boolean) {}

  /** Whether the bytes can be passed on as they are. */
  accepts(bytes: Buffer): boolean {
    if (!isUtf8(bytes)) return false;
    this.bytes += bytes.length;
    this.sawUtf8 ||= !isAscii(bytes);
    return true;
  }

  /** For bytes that were not accepted. */
  repair(bytes: Buffer, place: string): Buffer {
    if (this.strict) {
      throw new DataOptionError(OPTION, `${place} is not valid UTF-8. Change data.encoding, or leave it out.`);
    }
    this.bytes += bytes.length;
    this.repaired.add(place);
    if (isDamagedUtf8(bytes)) {
      this.sawUtf8 = true;
      return Buffer.from(decodeMixed(bytes));
    }
    if (isOtherScript(bytes)) this.otherScriptBytes += bytes.length;
    if (this.westernBytes < SAMPLE_BYTES)
      this.sample.push(Buffer.concat([bytes.subarray(0, SAMPLE_BYTES), Buffer.of(10)]));
    this.westernBytes += bytes.length;
    return Buffer.from(iconv().decode(bytes, WESTERN));
  }

  /** `isSurprise` says that the file began as UTF-8. */
  report(name: string, unit: 'line' | 'file', isSurprise: boolean, messages: Messages): void {
    if (this.repaired.count === 0) return;
    if (this.otherScriptBytes > this.bytes / 5) throw otherScriptError(name);
    const found = `Not UTF-8: ${this.repaired.describe(unit)}.`;
    const guess = guessCodePage(Buffer.concat(this.sample));
    const fix = this.sawUtf8
      ? `save every ${unit} as UTF-8, since data.encoding holds for them all`
      : `set data.encoding to ${guess?.encoding}`;
    if (guess?.isClear && this.westernBytes > this.bytes / 5) {
      throw new DataOptionError(OPTION, `${found} That text looks like ${guess.encoding}, so ${fix}.`);
    }
    if (guess) {
      messages.warn(`${found} Read as Windows-1252, but that text may be ${guess.encoding}. If it is, ${fix}.`);
      return;
    }
    const isDoubtful = isSurprise && (this.sawUtf8 || this.otherScriptBytes > 0);
    (isDoubtful ? messages.warn : messages.note)(
      `${found} Read as Windows-1252; for another encoding, set data.encoding.`,
    );
  }
}
