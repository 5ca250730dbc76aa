// Runs src/kernels/assembly/word-table.ts. Words stay bytes, as strings would be slow to make and to pass on.
import { allocate, zeros } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import { copyBytes, sharedCopy } from '../support/shared-arrays.js';
import { countOf, type Strings } from '../support/strings.js';

/** The kernel's result when it has no room for a new word. */
const FULL = -1;
const FIELDS = 6;
/** More than most words take. */
const BYTES_PER_WORD = 16;
const SLOT_BYTES = 16;
/** The kernel reads this far from the start of a word. */
export const SPARE_BYTES = 16;

const encoder = new TextEncoder();

/** Numbers words in order of first appearance. It lives in the arena. */
export class WordTable {
  /** The table, as the kernels take it. */
  readonly fields = zeros(Uint32Array, FIELDS);
  private offsets = zeros(Uint32Array, 1);
  private bytes = allocate(Uint8Array, 0);
  private word = allocate(Uint8Array, 0);

  constructor(expectedWords = 0) {
    this.resize(expectedWords, BYTES_PER_WORD * expectedWords);
  }

  idOf(word: string): number {
    if (3 * word.length + SPARE_BYTES > this.word.length)
      this.word = allocate(Uint8Array, 6 * word.length + SPARE_BYTES);
    const { written } = encoder.encodeInto(word, this.word);
    for (; ; this.enlarge(written)) {
      const id = kernels.idOfWord({ table: this.fields, word: this.word, length: written });
      if (id !== FULL) return id;
    }
  }

  idsOf(words: Strings): Int32Array {
    const staged = allocate(Uint8Array, words.bytes.length + SPARE_BYTES);
    copyBytes(words.bytes, staged, 0);
    return this.number({ bytes: staged, offsets: words.offsets });
  }

  /** Makes room for more words, and at least for one of this length. */
  enlarge(length: number): void {
    const { bytes, offsets } = this.held();
    this.resize(2 * offsets.length - 2, Math.max(2 * BYTES_PER_WORD * offsets.length, 2 * bytes.length) + length);
  }

  finish(): Strings {
    const { bytes, offsets } = this.held();
    return { bytes: sharedCopy(Uint8Array, bytes), offsets: sharedCopy(Uint32Array, offsets) };
  }

  held(): Strings {
    const [count] = this.fields;
    return { bytes: this.bytes.subarray(0, this.offsets[count]), offsets: this.offsets.subarray(0, count + 1) };
  }

  private number(words: Strings): Int32Array {
    const ids = allocate(Int32Array, countOf(words));
    for (let done = 0; done < ids.length; ) {
      done = kernels.idsOfWords({ ...words, table: this.fields, first: done, count: ids.length, out: ids });
      if (done < ids.length) this.enlarge(words.offsets[done + 1] - words.offsets[done]);
    }
    return ids;
  }

  private resize(words: number, byteRoom: number): void {
    const held = this.held();
    const hashBits = Math.max(6, Math.ceil(Math.log2(2 * words)));
    const slots = zeros(Uint8Array, SLOT_BYTES * 2 ** hashBits);
    this.offsets = zeros(Uint32Array, 2 ** (hashBits - 1) + 1);
    this.bytes = allocate(Uint8Array, byteRoom + SPARE_BYTES);
    this.fields.set([0, hashBits, slots.byteOffset, this.offsets.byteOffset, this.bytes.byteOffset, byteRoom]);
    this.number(held);
  }
}
