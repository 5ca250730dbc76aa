// The fast form of the word and punctuation tokenizers: UTF-8 bytes to ids, with no string for a plain ASCII word.
// It runs src/kernels/assembly/words.ts, and numbers the words that the kernel has not met.
import { allocate, zeros } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import { copyBytes } from '../support/shared-arrays.js';
import type { TokenWriter } from './token-writer.js';

// The kernel's cursor, and why it stops.
const RUN_START = 0;
const RUN_END = 1;
const FOUND = 2;
const ID_PLACE = 3;
const TEXT_END = 0;
const PLAIN_WORD = 1;

/** Two slots of four numbers. */
const CACHE_ENTRY = 8;
const MOST_HASH_BITS = 17;
/** For the kernel's last read, which starts within the text. */
const SPARE_BYTES = 16;

export interface ScannerSetting {
  /** The plain tokenizer. It gets the runs that hold anything but ASCII word characters. */
  readonly split: (text: string) => string[];
  readonly lowercase: boolean;
  readonly keepsPunctuation: boolean;
  /** About how much text will come. */
  readonly bytes: number;
}

/** It lives in the arena. */
export class Scanner {
  private readonly hashBits: number;
  private readonly cache: Int32Array;
  private readonly cursor = allocate(Uint32Array, 4);
  private text = allocate(Uint8Array, 0);
  private found = allocate(Int32Array, 0);

  constructor(
    private readonly writer: TokenWriter,
    private readonly setting: ScannerSetting,
  ) {
    this.hashBits = Math.min(MOST_HASH_BITS, Math.max(4, 26 - Math.clz32(setting.bytes)));
    this.cache = zeros(Int32Array, CACHE_ENTRY << this.hashBits);
  }

  scan(bytes: Uint8Array): void {
    const start = this.stage(bytes);
    const end = start + bytes.length;
    const { cursor, found, cache, writer } = this;
    const { scanWords } = kernels();
    const punctuation = Number(this.setting.keepsPunctuation);
    for (let at = start, count = 0; ; at = cursor[RUN_END]) {
      const out = found.byteOffset + 4 * count;
      const outcome = scanWords(at, end, cache.byteOffset, this.hashBits, punctuation, cursor.byteOffset, out);
      count += cursor[FOUND];
      if (outcome === PLAIN_WORD) {
        found[count++] = this.numberWord();
        continue;
      }
      writer.writeIds(found, count);
      count = 0;
      if (outcome === TEXT_END) return;
      this.splitRun(bytes, cursor[RUN_START] - start, cursor[RUN_END] - start);
    }
  }

  /** Copies the text into the arena, and returns its address. */
  private stage(bytes: Uint8Array): number {
    if (bytes.length + SPARE_BYTES > this.text.length) {
      this.text = allocate(Uint8Array, 2 * bytes.length + SPARE_BYTES);
      this.found = allocate(Int32Array, this.text.length);
    }
    copyBytes(bytes, this.text, 0);
    const start = this.text.byteOffset;
    if (this.setting.lowercase) kernels().lowerAscii(start, start + bytes.length);
    return start;
  }

  private numberWord(): number {
    const { cursor, text, cache } = this;
    const id = this.writer.words.idOf(text, cursor[RUN_START] - text.byteOffset, cursor[RUN_END] - text.byteOffset);
    if (cursor[ID_PLACE] !== 0) cache[(cursor[ID_PLACE] - cache.byteOffset) / 4] = id;
    return id;
  }

  /** From the original bytes, as normalising must come before lower-casing. */
  private splitRun(bytes: Uint8Array, from: number, to: number): void {
    const { split, lowercase } = this.setting;
    const run = Buffer.from(bytes.buffer, bytes.byteOffset + from, to - from)
      .toString()
      .normalize('NFC');
    this.writer.write(split(lowercase ? run.toLowerCase() : run));
  }
}
