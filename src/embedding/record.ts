import type { EncoderSpec } from '../predict/features/encoding.js';

/** An encoder that gave a run its embeddings. */
export interface EncoderRecord {
  /** The `embedding` option, in one spelling. */
  readonly key: string;
  /** As the experiment wrote it. */
  readonly name: string;
  /** With the model's own settings filled in. */
  readonly spec: EncoderSpec;
  /** SHA-256 of the model's files, and their size. */
  readonly hash: string;
  readonly bytes: number;
  readonly dimensions: number;
  /** Rows that were longer than `maxTokens`. */
  readonly cutRows: number;
  /** Distinct texts that this run embedded, and that it found in the cache. */
  readonly computed: number;
  readonly cached: number;
  /** As measured when they were embedded. */
  readonly secondsPerText: number | null;
}
