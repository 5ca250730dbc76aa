import { totalmem } from 'node:os';
import type { CountBlock } from '../../features/counts.js';
import type { BlockPlan, TextSetting } from '../../predict/features/block-plan.js';
import { canonicalJson } from '../../support/hash.js';
import { countOf, type Strings } from '../../support/strings.js';
import { type Ngrams, unigrams } from '../../text/ngrams.js';
import type { TokenShard, Tokens } from '../../text/tokens.js';
import type { Pool } from './pool.js';

/** Counts that no task is waiting for stay, for the refits, while they fit in this. */
const IDLE_BYTES = Math.min(totalmem() / 16, 2 ** 30);
/** A shard has at least the first size, so that it is worth a thread, and at most about the second. */
const SHARD_BYTES = [1 << 18, 1 << 27];

/** The work done for one text setting. */
interface TokenizedTexts {
  readonly tokens: Promise<Tokens>;
  readonly ngrams: Map<number, Promise<Ngrams>>;
  readonly blocks: Map<string, Promise<CountBlock>>;
  users: number;
  bytes: number;
}

/** Tokenises and counts the texts on the pool's threads, each step once however many tasks need it. */
export class Corpus {
  private readonly tokenized = new Map<string, TokenizedTexts>();
  /** Settings that differ only in stop words or stems, and start together, share their shards. */
  private readonly shards = new Map<string, Promise<TokenShard[]>>();

  constructor(
    private readonly pool: Pool,
    private readonly texts: Strings,
  ) {}

  /** The blocks stay in memory at least until `work` is done. */
  async withBlocks<T>(
    plans: readonly BlockPlan[],
    rank: number,
    work: (blocks: CountBlock[]) => Promise<T>,
  ): Promise<T> {
    const used = plans.map((plan) => this.tokenizedAs(plan.text, rank));
    for (const tokenized of used) tokenized.users++;
    try {
      return await work(await Promise.all(plans.map((plan, index) => this.block(used[index], plan, rank))));
    } finally {
      for (const tokenized of used) tokenized.users--;
      this.forgetOldest();
    }
  }

  private tokenizedAs(text: TextSetting, rank: number): TokenizedTexts {
    const key = canonicalJson(text);
    const tokenized = this.tokenized.get(key) ?? {
      tokens: this.tokenize(text, rank).then((shards) => this.merge(shards, text, rank)),
      ngrams: new Map(),
      blocks: new Map(),
      users: 0,
      bytes: 0,
    };
    this.tokenized.set(key, tokenized);
    return tokenized;
  }

  private tokenize({ tokenizer: options }: TextSetting, rank: number): Promise<TokenShard[]> {
    const key = canonicalJson(options);
    const { texts, pool } = this;
    const shards =
      this.shards.get(key) ??
      Promise.all(
        this.shardRanges().map(([from, to]) => pool.run('tokenize', { texts, from, to, options }, rank)),
      ).finally(() => this.shards.delete(key));
    this.shards.set(key, shards);
    return shards;
  }

  private async merge(shards: readonly TokenShard[], { filter }: TextSetting, rank: number): Promise<Tokens> {
    const { tokens, copies } = await this.pool.run('merge', { shards, filter }, rank);
    await Promise.all(copies.map((copy) => this.pool.run('copyShard', copy, rank)));
    return tokens;
  }

  private shardRanges(): [from: number, to: number][] {
    const { offsets } = this.texts;
    const rows = countOf(this.texts);
    const [least, most] = SHARD_BYTES;
    const threads = this.pool.size;
    const size = Math.max(least, offsets[rows] / (threads * Math.ceil(offsets[rows] / (threads * most) || 1)));
    const ranges: [number, number][] = [];
    for (let from = 0, to = 1; to <= rows; to++) {
      if (to < rows && offsets[to] - offsets[from] < size) continue;
      ranges.push([from, to]);
      from = to;
    }
    return ranges;
  }

  private ngrams(tokenized: TokenizedTexts, length: number, rank: number): Promise<Ngrams> {
    const make = async (): Promise<Ngrams> => {
      const tokens = await tokenized.tokens;
      tokenized.bytes += tokens.ids.byteLength;
      if (length === 1) return unigrams(tokens);
      return this.pool.run('extend', { tokens, prefixes: await this.ngrams(tokenized, length - 1, rank) }, rank);
    };
    const ngrams = tokenized.ngrams.get(length) ?? make();
    tokenized.ngrams.set(length, ngrams);
    return ngrams;
  }

  private block(tokenized: TokenizedTexts, plan: BlockPlan, rank: number): Promise<CountBlock> {
    const make = async (): Promise<CountBlock> => {
      const ngrams = await Promise.all(plan.lengths.map((length) => this.ngrams(tokenized, length, rank)));
      const block = await this.pool.run('countBlock', { plan, tokens: await tokenized.tokens, ngrams }, rank);
      tokenized.bytes += block.terms.byteLength + block.counts.byteLength;
      return block;
    };
    const key = `${plan.lengths} ${plan.hashing}`;
    const block = tokenized.blocks.get(key) ?? make();
    tokenized.blocks.set(key, block);
    return block;
  }

  private forgetOldest(): void {
    let idleBytes = 0;
    for (const [key, { users, bytes }] of [...this.tokenized].reverse()) {
      if (users > 0) continue;
      // The newest stays whatever its size: it has just been in memory, and a refit is likely to want it.
      if (idleBytes > 0 && idleBytes + bytes > IDLE_BYTES) this.tokenized.delete(key);
      else idleBytes += bytes;
    }
  }
}
