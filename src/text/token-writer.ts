import { copyBytes, sharedArray } from '../support/shared-arrays.js';
import { checkTokenCount, type Tokens } from './tokens.js';
import { WordTable } from './word-table.js';

/** Collects rows of tokens as ids. Its words live in the arena. */
export class TokenWriter {
  readonly words = new WordTable();
  private ids: Int32Array;
  private readonly starts: Int32Array;
  private rows = 0;
  /** Saves turning a string into bytes each time that it is met. */
  private readonly known = new Map<string, number>();

  /** Pages that are never written cost nothing, so a generous capacity saves copying. */
  constructor(
    rows: number,
    capacity: number,
    private readonly room = (length: number): Int32Array => sharedArray(Int32Array, length),
  ) {
    this.ids = room(capacity);
    this.starts = room(rows + 1);
  }

  idOf(word: string): number {
    const known = this.known.get(word);
    if (known !== undefined) return known;
    const id = this.words.idOf(word);
    // A slice of a text keeps the whole text alive; a copy does not.
    this.known.set(word.length > 12 ? Buffer.from(word).toString() : word, id);
    return id;
  }

  writeRow(words: readonly string[]): void {
    let length = this.reserve(words.length);
    for (const word of words) this.ids[length++] = this.idOf(word);
    this.starts[++this.rows] = length;
  }

  /** Row i is ids[ends[i - 1] .. ends[i]). */
  writeRows(ids: Int32Array, ends: Uint32Array): void {
    const count = ends[ends.length - 1];
    const length = this.reserve(count);
    copyBytes(ids.subarray(0, count), this.ids, 4 * length);
    for (let row = 0; row < ends.length; row++) this.starts[++this.rows] = length + ends[row];
  }

  /** Its words are still in the arena. */
  held(): Tokens {
    return { words: this.words.held(), ids: this.ids.subarray(0, this.starts[this.rows]), starts: this.starts };
  }

  finish(): Tokens {
    return { ...this.held(), words: this.words.finish() };
  }

  /** Returns how many ids there are so far. */
  private reserve(more: number): number {
    const length = this.starts[this.rows];
    checkTokenCount(length + more);
    if (length + more > this.ids.length) {
      const grown = this.room(Math.max(length + more, this.ids.length * 2));
      grown.set(this.ids.subarray(0, length));
      this.ids = grown;
    }
    return length;
  }
}
