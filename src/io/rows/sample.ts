// Every row draws a random key, and a sample of n is the n rows with the smallest keys. So a row whose key is
// already too large is never stored, and the classes can be cut to an equal size once their sizes are known.

import type { DataOptions } from '../../data/options.js';
import type { Messages } from '../../support/messages.js';
import { type Random, randomStream } from '../../support/random.js';
import { counted, quoted } from '../../support/wording.js';

const FIRST_PRUNE = 10_000;

export class Sampler {
  private readonly random: Random;
  private readonly isPerClass: boolean;
  /** Rows wanted of each stratum; Infinity when drawing a fraction. */
  private readonly wanted: number;
  private readonly fraction: number;
  /** By stratum: rows offered, and the key that a row must now be under. */
  private readonly offered: number[] = [];
  private readonly bars: number[] = [];
  /** By stored row. */
  private keys: number[] = [];
  private strata: number[] = [];
  private pruneAt = FIRST_PRUNE;

  constructor(sample: NonNullable<DataOptions['sample']>, seed: number) {
    this.random = randomStream(seed, 'sample');
    this.isPerClass = typeof sample === 'object';
    this.wanted = typeof sample === 'object' ? sample.perClass : sample < 1 ? Number.POSITIVE_INFINITY : sample;
    this.fraction = typeof sample === 'number' ? Math.min(sample, 1) : 1;
  }

  /** Whether to store the next row, which has this class. */
  admits(code: number): boolean {
    const stratum = this.isPerClass ? code : 0;
    const key = this.random();
    this.offered[stratum] = (this.offered[stratum] ?? 0) + 1;
    if (key >= (this.bars[stratum] ?? this.fraction)) return false;
    this.keys.push(key);
    this.strata.push(stratum);
    return true;
  }

  get isCrowded(): boolean {
    return this.fraction === 1 && this.keys.length >= this.pruneAt;
  }

  /** The stored rows that are still in the sample, ascending. The caller must drop the others. */
  prune(wanted = this.wanted): number[] {
    const { keys, strata } = this;
    const taken: number[] = [];
    const isKept = new Uint8Array(keys.length);
    for (const row of Uint32Array.from(keys.keys()).sort((one, other) => keys[one] - keys[other] || one - other)) {
      const stratum = strata[row];
      taken[stratum] = (taken[stratum] ?? 0) + 1;
      if (taken[stratum] <= wanted) isKept[row] = 1;
      if (taken[stratum] === wanted) this.bars[stratum] = keys[row];
    }
    const rows = [...keys.keys()].filter((row) => isKept[row]);
    this.keys = rows.map((row) => keys[row]);
    this.strata = rows.map((row) => strata[row]);
    this.pruneAt = Math.max(FIRST_PRUNE, rows.length * 1.5);
    return rows;
  }

  /** The last pruning. `names` are the classes' by code. */
  finish(names: readonly string[], messages: Messages): number[] {
    const total = this.offered.reduce((sum, count) => sum + count, 0);
    const fewest = this.offered.reduce((least, count) => Math.min(least, count), this.wanted);
    if (this.fraction === 1 && fewest < this.wanted && total > 0) {
      const short = `only ${counted(fewest, 'row')}, not the ${this.wanted} that data.sample asks for`;
      messages.warn(
        this.isPerClass
          ? `The class ${quoted(names[this.offered.indexOf(fewest)])} has ${short}, so every class takes that many.`
          : `The data has ${short}.`,
      );
    }
    const rows = this.fraction === 1 ? this.prune(fewest) : [...this.keys.keys()];
    messages.note(`Sampled ${counted(rows.length, 'row')} from ${counted(total, 'row')}.`);
    return rows;
  }
}
