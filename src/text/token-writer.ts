import { sharedArray } from '../support/shared-arrays.js';
import { WordTable } from './word-table.js';

/** Collects tokens as ids. */
export class TokenWriter {
  readonly words = new WordTable();
  ids: Int32Array;
  length = 0;
  /** Saves turning a string into bytes each time that it is met. */
  private readonly known = new Map<string, number>();

  /** Pages that are never written cost nothing, so a generous capacity saves copying. */
  constructor(capacity: number) {
    this.ids = sharedArray(Int32Array, capacity);
  }

  write(words: readonly string[]): void {
    this.reserve(words.length);
    for (const word of words) this.ids[this.length++] = this.known.get(word) ?? this.learn(word);
  }

  writeIds(source: Int32Array, count: number): void {
    this.reserve(count);
    const { ids, length } = this;
    for (let at = 0; at < count; at++) ids[length + at] = source[at];
    this.length += count;
  }

  private learn(word: string): number {
    const id = this.words.idOfString(word);
    // A slice of a text keeps the whole text alive; a copy does not.
    this.known.set(word.length > 12 ? Buffer.from(word).toString() : word, id);
    return id;
  }

  private reserve(more: number): void {
    if (this.length + more <= this.ids.length) return;
    const grown = sharedArray(Int32Array, Math.max(this.length + more, this.ids.length * 2));
    grown.set(this.ids.subarray(0, this.length));
    this.ids = grown;
  }
}
