import { scoped } from '../kernels/arena.js';
import { KEEP_EVERY_WORD, type WordFilter } from '../predict/text/word-filter.js';
import { InputError } from '../support/errors.js';
import { sharedArray, sharedCopy } from '../support/shared-arrays.js';
import { countOf, type Strings, stringAt } from '../support/strings.js';
import { WordTable } from './word-table.js';

/** Every row's tokens, in shared memory. Row i is ids[starts[i] .. starts[i + 1]); an id indexes `words`. */
export interface Tokens {
  readonly words: Strings;
  readonly ids: Int32Array;
  readonly starts: Int32Array;
}

/** The tokens of a run of rows, under a numbering of its own. */
export interface TokenShard extends Tokens {
  /** Of each word. */
  readonly occurrences: Int32Array;
}

/** One part of a merge. The parts do not overlap, so threads can fill them at once. */
interface ShardCopy {
  readonly source: Pick<Tokens, 'ids' | 'starts'>;
  /** The merged id of each of the shard's words, or -1. */
  readonly finalId: Int32Array;
  readonly target: Pick<Tokens, 'ids' | 'starts'>;
  readonly firstRow: number;
  readonly firstToken: number;
}

/** The tokens are whole once the copies are made. */
export interface Merge {
  readonly tokens: Tokens;
  readonly copies: readonly ShardCopy[];
}

export function copyShard({ source, finalId, target, firstRow, firstToken }: ShardCopy): void {
  const { ids: sourceIds, starts: sourceStarts } = source;
  const { ids, starts } = target;
  let length = firstToken;
  for (let row = 1; row < sourceStarts.length; row++) {
    for (let at = sourceStarts[row - 1], end = sourceStarts[row]; at < end; at++) {
      const id = finalId[sourceIds[at]];
      if (id >= 0) ids[length++] = id;
    }
    starts[firstRow + row] = length;
  }
}

/** Stop words and stems cost one call per distinct word, not per token. */
function finalIds(words: Strings, filter: WordFilter, table: WordTable): Int32Array {
  if (filter === KEEP_EVERY_WORD) return sharedCopy(Int32Array, table.idsOf(words));
  const finalId = sharedArray(Int32Array, countOf(words));
  for (let index = 0; index < finalId.length; index++) {
    const word = filter(stringAt(words, index));
    finalId[index] = word === null ? -1 : table.idOf(word);
  }
  return finalId;
}

function keptTokens(occurrences: Int32Array, finalId: Int32Array): number {
  let kept = 0;
  for (let index = 0; index < finalId.length; index++) if (finalId[index] >= 0) kept += occurrences[index];
  return kept;
}

export function checkTokenCount(tokens: number): void {
  if (tokens < 2 ** 31) return;
  throw new InputError('The texts hold over 2 billion tokens. Set data.sample to use fewer rows.');
}

/** Gives shards one numbering. */
export function planMerge(shards: readonly TokenShard[], filter: WordFilter): Merge {
  const [first] = shards;
  if (shards.length === 1 && filter === KEEP_EVERY_WORD) {
    return { tokens: { words: first.words, ids: first.ids, starts: first.starts }, copies: [] };
  }
  const { words, numberings } = scoped(() => {
    const table = new WordTable(countOf(first.words));
    return { numberings: shards.map((shard) => finalIds(shard.words, filter, table)), words: table.finish() };
  });
  let rows = 0;
  let total = 0;
  const parts = shards.map(({ occurrences, ids, starts }, index) => {
    const finalId = numberings[index];
    const part = { source: { ids, starts }, finalId, firstRow: rows, firstToken: total };
    total += keptTokens(occurrences, finalId);
    rows += starts.length - 1;
    return part;
  });
  checkTokenCount(total);
  // With no filter the first shard's numbering stands, so its tokens can stay where they are: fresh memory is slow.
  const staysPut = filter === KEEP_EVERY_WORD && first.ids.buffer.byteLength >= 4 * total;
  const target = {
    ids: staysPut ? new Int32Array(first.ids.buffer, 0, total) : sharedArray(Int32Array, total),
    starts: sharedArray(Int32Array, rows + 1),
  };
  if (staysPut) target.starts.set(first.starts);
  return {
    tokens: { words, ...target },
    copies: parts.slice(staysPut ? 1 : 0).map((part) => ({ ...part, target })),
  };
}

/** The whole merge, on this thread. */
export function mergeShards(shards: readonly TokenShard[], filter: WordFilter): Tokens {
  const { tokens, copies } = planMerge(shards, filter);
  for (const copy of copies) copyShard(copy);
  return tokens;
}
