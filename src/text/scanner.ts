// The fast form of the word and punctuation tokenizers: UTF-8 bytes to ids, with no string for a plain ASCII word.
// It runs src/kernels/assembly/words.ts.
import { allocate } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import { copyBytes } from '../support/shared-arrays.js';
import type { TokenWriter } from './token-writer.js';
import { SPARE_BYTES } from './word-table.js';

// The kernel's cursor, and why it stops.
const PLACE = 0;
const FOUND = 2;
const RUN_END = 3;
const TEXT_END = 0;
const TABLE_FULL = 1;

interface ScannerSetting {
  /** The plain tokenizer. It gets the runs that hold anything but ASCII word characters, in their original case. */
  readonly split: (text: string) => string[];
  readonly lowercase: boolean;
  readonly keepsPunctuation: boolean;
}

/** It lives in the arena. */
export class Scanner {
  private readonly cursor = allocate(Uint32Array, 4);
  private text = allocate(Uint8Array, 0);
  private ids = allocate(Int32Array, 0);
  private ends = allocate(Uint32Array, 0);

  constructor(
    private readonly writer: TokenWriter,
    private readonly setting: ScannerSetting,
  ) {}

  /** Writes the rows bytes[offsets[i] .. offsets[i + 1]). */
  scan(bytes: Uint8Array, offsets: ArrayLike<number>): void {
    const rows = offsets.length - 1;
    const original = Buffer.from(bytes.buffer, bytes.byteOffset + offsets[0], offsets[rows] - offsets[0]);
    this.stage(original, offsets);
    const { cursor, text, ends, ids, writer } = this;
    const { keepsPunctuation } = this.setting;
    const start = text.byteOffset;
    for (cursor.set([start, 0, 0, 0]); ; ) {
      const outcome = kernels.scanWords({
        cursor,
        text,
        ends,
        rows,
        table: writer.words.fields,
        keepsPunctuation,
        ids,
      });
      if (outcome === TEXT_END) break;
      if (outcome === TABLE_FULL) writer.words.enlarge(original.length);
      // From the original bytes, as normalising must come before lower-casing.
      else this.splitRun(original.toString('utf8', cursor[PLACE] - start, cursor[RUN_END] - start));
    }
    writer.writeRows(ids, ends.subarray(0, rows));
  }

  private stage(bytes: Uint8Array, offsets: ArrayLike<number>): void {
    if (bytes.length + SPARE_BYTES > this.text.length) {
      this.text = allocate(Uint8Array, Math.ceil(1.25 * bytes.length) + SPARE_BYTES);
      // Normalising can turn one character into several, so a byte may give more than one token, but never three.
      this.ids = allocate(Int32Array, 2 * this.text.length);
    }
    if (offsets.length > this.ends.length) this.ends = allocate(Uint32Array, 2 * offsets.length);
    const { text, ends } = this;
    copyBytes(bytes, text, 0);
    if (this.setting.lowercase) kernels.lowerAscii({ text, length: bytes.length });
    for (let row = 1; row < offsets.length; row++) ends[row - 1] = offsets[row] - offsets[0];
  }

  private splitRun(run: string): void {
    const { cursor, ids, writer, setting } = this;
    for (const word of setting.split(run)) ids[cursor[FOUND]++] = writer.idOf(word);
    cursor[PLACE] = cursor[RUN_END];
  }
}
