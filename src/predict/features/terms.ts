// The plain form of counting: texts to the counts of the terms that a model knows.
import { murmur3 } from '../../support/murmur3.js';
import type { BlockPlan } from './block-plan.js';
import { isCharacters } from './block-plan.js';

/** One block's kept terms. Term i is words[spellings[i * n .. (i + 1) * n]]. A hashed block has just `columns`, by bucket. */
export interface TermTable {
  readonly words: readonly string[];
  readonly spellings: Int32Array;
  readonly columns: Int32Array;
}

/** Row i is entries rowStarts[i] .. rowStarts[i + 1], with its terms in reading order. */
export interface TermCounts {
  readonly plan: BlockPlan;
  readonly rowStarts: Int32Array;
  readonly terms: Int32Array;
  readonly counts: Uint16Array | Uint32Array;
}

/** Given a text's tokens: the term, or -1, of the n-gram of a length at a position. */
type TermFinder = (tokens: readonly string[]) => (at: number, length: number) => number;

const SPARK_SEED = 42;

/** As Spark's HashingTF, from the first `length` bytes of a term's UTF-8. */
export function hashedColumn(term: Uint8Array, length: number, columns: number): number {
  return ((murmur3(term, length, SPARK_SEED) % columns) + columns) % columns;
}

function bucketFinder(separator: string, buckets: number): TermFinder {
  const encoder = new TextEncoder();
  let bytes = new Uint8Array(0);
  return (tokens) => (at, length) => {
    const term = tokens.slice(at, at + length).join(separator);
    if (bytes.length < 3 * term.length) bytes = new Uint8Array(6 * term.length);
    return hashedColumn(bytes, encoder.encodeInto(term, bytes).written, buckets);
  };
}

function hashOfWords(words: Int32Array, from: number, length: number): number {
  let hash = 0;
  for (let at = from; at < from + length; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[at], 0x9e3779b1);
  return hash;
}

function tableFinder({ words, spellings, columns }: TermTable, length: number): TermFinder {
  const numberOf = new Map(words.map((word, number) => [word, number]));
  // Open addressing, at most half full. Millions of n-grams would be too slow and large as strings in a Map.
  const bits = 33 - Math.clz32(columns.length);
  const slots = new Int32Array(2 ** bits).fill(-1);
  const slotOf = (source: Int32Array, from: number): number => {
    for (let slot = hashOfWords(source, from, length) >>> (32 - bits); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] < 0) return slot;
      let same = 0;
      while (same < length && spellings[slots[slot] * length + same] === source[from + same]) same++;
      if (same === length) return slot;
    }
  };
  for (let term = 0; term < columns.length; term++) slots[slotOf(spellings, term * length)] = term;
  return (tokens) => {
    const numbers = new Int32Array(tokens.map((token) => numberOf.get(token) ?? -1));
    return (at) => slots[slotOf(numbers, at)];
  };
}

/** Counts a block for rows of tokens. A term is an index into the table's `columns`. */
export function termCounter(plan: BlockPlan, table: TermTable): (rows: readonly string[][]) => TermCounts {
  const { hashing, lengths } = plan;
  const finder =
    hashing === null ? tableFinder(table, lengths[0]) : bucketFinder(isCharacters(plan) ? '' : ' ', hashing);
  const inRow = new Uint32Array(table.columns.length);
  return (rows) => {
    const capacity = rows.reduce((sum, tokens) => sum + tokens.length * lengths.length, 0);
    const [rowStarts, terms, counts] = [
      new Int32Array(rows.length + 1),
      new Int32Array(capacity),
      new Uint32Array(capacity),
    ];
    let size = 0;
    rows.forEach((tokens, row) => {
      const termAt = finder(tokens);
      for (const length of lengths) {
        for (let at = 0; at + length <= tokens.length; at++) {
          const term = termAt(at, length);
          if (term >= 0 && inRow[term]++ === 0) terms[size++] = term;
        }
      }
      for (let at = rowStarts[row]; at < size; at++) {
        counts[at] = inRow[terms[at]];
        inRow[terms[at]] = 0;
      }
      rowStarts[row + 1] = size;
    });
    return { plan, rowStarts, terms, counts };
  };
}
