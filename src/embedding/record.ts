import type * as z from 'zod';
import type { EncoderSpec } from '../predict/features/encoding.js';
import { checkedAs, figure, number, object, text } from '../support/schema.js';

export const encoderRecord = object({
  /** The `embedding` option, in one spelling. */
  key: text,
  /** As the experiment wrote it. */
  name: text,
  /** With the model's own settings filled in. */
  spec: checkedAs<EncoderSpec>(object({ model: text, pooling: text, prefix: text, longTexts: text })),
  /** SHA-256 of the model's files, and their size. */
  hash: text,
  bytes: number,
  /** The commit, of a model from the hub. */
  revision: text.optional(),
  dimensions: number,
  /** Rows that were longer than `maxTokens`. */
  cutRows: number,
  /** Distinct texts that this run embedded, and that it found in the cache. */
  computed: number,
  cached: number,
  /** As measured when they were embedded. */
  secondsPerText: figure.nullable(),
});

/** An encoder that gave a run its embeddings. */
export type EncoderRecord = z.infer<typeof encoderRecord>;
