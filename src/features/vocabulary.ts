import { allocate, scoped, zeros } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import type { Vocabulary } from '../predict/features/weighting.js';
import type { CountBlock } from './counts.js';
import type { FeatureOptions } from './options.js';
import { forEachChunk } from './staging.js';

function withinBounds(
  seen: Int32Array,
  frequency: Int32Array,
  rows: number,
  { minDf, maxDf }: FeatureOptions,
): Int32Array {
  // A share such as 0.07 x 100 must give 7, not a hair over.
  const share = (value: number): number => Number((value * rows).toPrecision(12));
  const least = minDf < 1 ? share(minDf) : minDf;
  const most = maxDf === 'none' ? rows : maxDf <= 1 ? share(maxDf) : maxDf;
  if (minDf === 1 && most >= rows) return seen;
  let kept = 0;
  for (const term of seen) if (frequency[term] >= least && frequency[term] <= most) seen[kept++] = term;
  return seen.subarray(0, kept);
}

function commonest(
  seen: Int32Array,
  limit: number,
  blocks: readonly CountBlock[],
  rows: Int32Array,
  termCount: number,
): Int32Array {
  const totals = zeros(Uint32Array, termCount);
  let offset = 0;
  for (const { rowStarts, terms, counts, termCount: size } of blocks) {
    for (const row of rows) {
      for (let at = rowStarts[row], end = rowStarts[row + 1]; at < end; at++) totals[offset + terms[at]] += counts[at];
    }
    offset += size;
  }
  const ranked = allocate(Uint32Array, seen.length);
  for (let index = 0; index < seen.length; index++) ranked[index] = totals[seen[index]];
  const top = ranked.sort().subarray(seen.length - limit);
  const cut = top[0];
  let tiesLeft = top.lastIndexOf(cut) + 1;
  let kept = 0;
  for (const term of seen) if (totals[term] > cut || (totals[term] === cut && tiesLeft-- > 0)) seen[kept++] = term;
  return seen.subarray(0, kept);
}

/** A counting sort by document frequency. */
function numberColumns(
  kept: Int32Array,
  frequency: Int32Array,
  rows: number,
  sideColumns: number,
  options: FeatureOptions,
  columnOf: Int32Array,
  idf: Float32Array | null,
): number {
  const next = zeros(Int32Array, rows + 2);
  const byFrequency = { terms: kept, count: kept.length, frequencies: frequency, counters: next };
  kernels.numberByFrequency({ ...byFrequency, columnOf: null });
  const idfBase = options.idf === 'sklearn' ? 1 : 0;
  const place = (highest: number, lowest: number, first: number): number => {
    let column = first;
    for (let df = highest; df >= lowest; df--) {
      const size = next[df];
      next[df] = column;
      if (size > 0) idf?.fill(Math.log((rows + 1) / (df + 1)) + idfBase, column, column + size);
      column += size;
    }
    return column;
  };
  const firstSideColumn = place(rows + 1, 2, 0);
  place(1, 0, firstSideColumn + sideColumns);
  kernels.numberByFrequency({ ...byFrequency, columnOf });
  return firstSideColumn;
}

export function fitVocabulary(
  blocks: readonly CountBlock[],
  rows: Int32Array,
  sideColumns: number,
  options: FeatureOptions,
): Vocabulary {
  const offsets = [0];
  for (const block of blocks) offsets.push(offsets[offsets.length - 1] + block.termCount);
  const termCount = offsets[blocks.length];
  const columnOf = allocate(Int32Array, termCount).fill(-1);
  const idf = options.weighting === 'tfidf' ? allocate(Float32Array, termCount + sideColumns) : null;

  return scoped(() => {
    const frequency = zeros(Int32Array, termCount);
    const seen = allocate(Int32Array, termCount + 1);
    let length = 0;
    blocks.forEach((block, index) => {
      forEachChunk([{ block }], rows, (staged) => {
        length = kernels.countRows({ ...staged, frequencies: frequency, offset: offsets[index], seen, length });
      });
    });
    // Empty hash buckets are columns too: they count in naive Bayes smoothing.
    if (options.hashing !== 'none' && (options.minDf === 0 || options.minDf === 1)) {
      for (let term = 0; term < termCount; term++) if (frequency[term] === 0) seen[length++] = term;
    }
    let kept = withinBounds(seen.subarray(0, length), frequency, rows.length, options);
    if (options.maxFeatures !== 'none' && kept.length > options.maxFeatures) {
      kept = commonest(kept, options.maxFeatures, blocks, rows, termCount);
    }
    const firstSideColumn = numberColumns(kept, frequency, rows.length, sideColumns, options, columnOf, idf);
    const columns = kept.length + sideColumns;
    return {
      columnOf: blocks.map((_, index) => columnOf.subarray(offsets[index], offsets[index + 1])),
      columns,
      sharedColumns: firstSideColumn + sideColumns,
      firstSideColumn,
      idf: idf?.fill(1, firstSideColumn, firstSideColumn + sideColumns).subarray(0, columns) ?? null,
    };
  });
}
