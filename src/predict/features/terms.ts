// The plain form of counting: texts to the counts of the terms that a model knows.
import { murmur3 } from '../../support/murmur3.js';
import type { NumberedTokens } from '../text/numbered.js';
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

/** The term, or -1, of the n-gram of a length that starts at each token. Those that run past a row's end mean nothing. */
type TermFinder = (tokens: NumberedTokens, numbers: Int32Array, length: number) => Int32Array;

const SPARK_SEED = 42;

/** As Spark's HashingTF, from the first `length` bytes of a term's UTF-8. */
export function hashedColumn(term: Uint8Array, length: number, columns: number): number {
  return ((murmur3(term, length, SPARK_SEED) % columns) + columns) % columns;
}

function bucketFinder(separator: string, buckets: number): TermFinder {
  const encoder = new TextEncoder();
  return ({ words, ids }, _, length) => {
    const spelt = words.map((word) => encoder.encode(word + separator));
    const term = new Uint8Array(length * spelt.reduce((most, word) => Math.max(most, word.length), 0));
    const found = new Int32Array(ids.length);
    for (let at = 0; at + length <= ids.length; at++) {
      let size = 0;
      for (let next = at; next < at + length; next++) {
        const word = spelt[ids[next]];
        for (let byte = 0; byte < word.length; byte++) term[size++] = word[byte];
      }
      found[at] = hashedColumn(term, size - separator.length, buckets);
    }
    return found;
  };
}

function picked(values: Int32Array, places: Int32Array): Int32Array {
  const own = new Int32Array(places.length);
  for (let at = 0; at < places.length; at++) own[at] = values[places[at]];
  return own;
}

function hashOfWords(words: Int32Array, from: number, length: number): number {
  let hash = 0;
  for (let at = from; at < from + length; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[at], 0x9e3779b1);
  return hash;
}

/** Open addressing, at most half full. Millions of n-grams would be too slow and large as strings in a Map. */
function slotsOf(spellings: Int32Array, length: number): Int32Array {
  const count = spellings.length / length;
  const slots = new Int32Array(2 ** (33 - Math.clz32(count))).fill(-1);
  const shift = Math.clz32(slots.length - 1);
  for (let term = 0; term < count; term++) {
    let slot = hashOfWords(spellings, term * length, length) >>> shift;
    while (slots[slot] >= 0) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = term;
  }
  return slots;
}

function lookUp(slots: Int32Array, spellings: Int32Array, length: number, words: Int32Array): Int32Array {
  const shift = Math.clz32(slots.length - 1);
  const found = new Int32Array(words.length);
  // A loop of its own with no branch, so that many of its cache misses are under way at once.
  for (let at = 0; at + length <= words.length; at++) found[at] = slots[hashOfWords(words, at, length) >>> shift];
  for (let at = 0; at + length <= words.length; at++) {
    for (let probes = 1; found[at] >= 0; probes++) {
      let same = 0;
      while (same < length && spellings[found[at] * length + same] === words[at + same]) same++;
      if (same === length) break;
      found[at] = slots[((hashOfWords(words, at, length) >>> shift) + probes) & (slots.length - 1)];
    }
  }
  return found;
}

function tableFinder({ spellings }: TermTable, length: number): TermFinder {
  const slots = slotsOf(spellings, length);
  return ({ ids }, numbers) =>
    length === 1
      ? picked(lookUp(slots, spellings, 1, numbers), ids)
      : lookUp(slots, spellings, length, picked(numbers, ids));
}

/** Gives the number, or -1, that each table has for each word. A word is looked up once for them all. */
function wordFinder(tables: readonly TermTable[]): (words: readonly string[]) => Int32Array[] {
  const placeOf = new Map<string, number>();
  const places = tables.map(({ words }) =>
    words.map((word) => placeOf.get(word) ?? placeOf.set(word, placeOf.size).size - 1),
  );
  const numbers = places.map((own) => {
    const numberAt = new Int32Array(placeOf.size + 1).fill(-1);
    for (let number = 0; number < own.length; number++) numberAt[own[number]] = number;
    return numberAt;
  });
  return (words) => {
    const own = new Int32Array(words.map((word) => placeOf.get(word) ?? placeOf.size));
    return numbers.map((numberAt) => picked(numberAt, own));
  };
}

/** Counts the blocks that share their tokens. A term is an index into its table's `columns`. */
export function termCounter(
  plans: readonly BlockPlan[],
  tables: readonly TermTable[],
): (tokens: NumberedTokens) => TermCounts[] {
  const numbersOf = wordFinder(tables);
  const counters = plans.map((plan, index) => blockCounter(plan, tables[index]));
  return (tokens) => numbersOf(tokens.words).map((numbers, index) => counters[index](tokens, numbers));
}

function blockCounter(plan: BlockPlan, table: TermTable): (tokens: NumberedTokens, numbers: Int32Array) => TermCounts {
  const { hashing, lengths } = plan;
  const finder =
    hashing === null ? tableFinder(table, lengths[0]) : bucketFinder(isCharacters(plan) ? '' : ' ', hashing);
  const inRow = new Uint32Array(table.columns.length);
  return (tokens, numbers) => {
    const { ids, starts } = tokens;
    const found = lengths.map((length) => finder(tokens, numbers, length));
    const rowStarts = new Int32Array(starts.length);
    const terms = new Int32Array(ids.length * lengths.length);
    const counts = new Uint32Array(terms.length);
    for (let row = 1, size = 0; row < starts.length; row++) {
      for (let index = 0; index < lengths.length; index++) {
        for (let at = starts[row - 1], last = starts[row] - lengths[index], own = found[index]; at <= last; at++) {
          if (own[at] < 0) continue;
          terms[size] = own[at];
          size += +(inRow[own[at]]++ === 0);
        }
      }
      for (let at = rowStarts[row - 1]; at < size; at++) {
        counts[at] = inRow[terms[at]];
        inRow[terms[at]] = 0;
      }
      rowStarts[row] = size;
    }
    return { plan, rowStarts, terms, counts };
  };
}
