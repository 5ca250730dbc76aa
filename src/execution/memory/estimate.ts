// The least memory that a fit can take. It counts only the arrays that grow in step with the text, which a sample of
// rows tells well. The vocabulary and the solvers come on top.

import type { LabelledRows } from '../../data/dataset.js';
import { type CountBlock, countBlocks } from '../../features/counts.js';
import { embeddingsOf } from '../../features/embeddings.js';
import type { FeatureOptions } from '../../features/options.js';
import { fitVocabulary } from '../../features/vocabulary.js';
import { scoped } from '../../kernels/arena.js';
import { blockPlans } from '../../predict/features/block-plan.js';
import { total } from '../../support/arrays.js';
import { randomStream, shuffle } from '../../support/random.js';
import { countOf, type Strings, stringAt, toStrings } from '../../support/strings.js';

const SAMPLE_BYTES = 2 ** 21;
const MIN_SAMPLED_ROWS = 20;
/** A token's id; a term and its count; a column and its value. */
const BYTES = { id: 4, count: 6, entry: 8 };

export interface Footprint {
  /** The texts and their counts, which all threads share. */
  readonly shared: number;
  /** Each thread's matrix, for a partition that uses every row. */
  readonly perFit: number;
}

export function sampleOf(texts: Strings): Strings {
  const rows = Int32Array.from({ length: countOf(texts) }, (_, row) => row);
  const sample: string[] = [];
  let bytes = 0;
  for (const row of shuffle(rows, randomStream(0, 'memory'))) {
    if (bytes >= SAMPLE_BYTES && sample.length >= MIN_SAMPLED_ROWS) break;
    sample.push(stringAt(texts, row));
    bytes += texts.offsets[row + 1] - texts.offsets[row];
  }
  return toStrings(sample);
}

/** Half of the sample picks the terms, and the other half is counted. More rows would pick better, and keep more. */
function keptShare(blocks: readonly CountBlock[], sampled: number, rows: number, features: FeatureOptions): number {
  const { minDf, maxDf, maxFeatures } = features;
  if ((minDf === 0 || minDf === 1) && maxDf === 'none' && maxFeatures === 'none') return 1;
  const half = sampled >> 1;
  const options = { ...features, maxDf: maxDf !== 'none' && maxDf > 1 ? Math.min(1, maxDf / rows) : maxDf };
  return scoped(() => {
    const picking = Int32Array.from({ length: half }, (_, row) => row);
    const { columnOf } = fitVocabulary(blocks, picking, 0, options);
    let [kept, all] = [0, 0];
    for (const [block, { terms, rowStarts }] of blocks.entries()) {
      for (let at = rowStarts[half]; at < terms.length; at++, all++) if (columnOf[block][terms[at]] >= 0) kept++;
    }
    return kept / Math.max(1, all);
  });
}

export function footprintOf(data: LabelledRows, sample: Strings, features: FeatureOptions): Footprint {
  const { texts } = data;
  const vectors = embeddingsOf(data, features)?.vectors.byteLength ?? 0;
  const blocks = countBlocks(blockPlans(features), sample);
  const rows = countOf(texts);
  const textBytes = texts.offsets[rows] - texts.offsets[0];
  // The lesser, as a few huge rows can be missed by the sample, or be too many in it.
  const scale = Math.min(rows / countOf(sample), textBytes / Math.max(1, sample.bytes.length));
  // N-grams are numbered from shorter ones, so each length up to the longest has an id for every token.
  const longest = new Map(blocks.map(({ tokens, plan }) => [tokens, Math.max(...plan.lengths)]));
  const ids = total([...longest].map(([tokens, length]) => tokens.ids.length * length));
  const counts = total(blocks.map(({ terms }) => terms.length));
  return {
    shared: textBytes + vectors + scale * (BYTES.id * ids + BYTES.count * counts),
    perFit: vectors + scale * BYTES.entry * counts * keptShare(blocks, countOf(sample), rows, features),
  };
}
