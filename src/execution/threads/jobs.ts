// Each export is a job that the pool can run on a thread, with one argument.

import type { LabelledRows } from '../../data/dataset.js';
import { type CountBlock, countTerms } from '../../features/counts.js';
import type { FitResult } from '../../fit/result.js';
import { runTask } from '../../fit/run-task.js';
import type { Task } from '../../fit/task.js';
import type { BlockPlan } from '../../predict/features/block-plan.js';
import type { TokenizerOptions } from '../../predict/text/tokenizers.js';
import { type FilterOptions, wordFilter } from '../../predict/text/word-filter.js';
import type { Strings } from '../../support/strings.js';
import { LEXICON } from '../../text/lexicon.js';
import { extendNgrams, type Ngrams } from '../../text/ngrams.js';
import { tokenizeRows } from '../../text/tokenize.js';
import { type Merge, planMerge, type TokenShard, type Tokens } from '../../text/tokens.js';

export function tokenize(job: { texts: Strings; from: number; to: number; options: TokenizerOptions }): TokenShard {
  return tokenizeRows(job.texts, job.from, job.to, job.options);
}

export function merge(job: { shards: readonly TokenShard[]; filter: FilterOptions }): Merge {
  return planMerge(job.shards, wordFilter(job.filter, LEXICON));
}

export { refitFeatures } from '../../fit/refit.js';
export { copyShard } from '../../text/tokens.js';
export { predictBatch } from './predicting.js';

export function extend(job: { tokens: Tokens; prefixes: Ngrams }): Ngrams {
  return extendNgrams(job.tokens, job.prefixes);
}

export function countBlock(job: { plan: BlockPlan; tokens: Tokens; ngrams: Ngrams[] }): CountBlock {
  return countTerms(job.plan, job.tokens, job.ngrams);
}

export function fit(job: { data: LabelledRows; blocks: CountBlock[]; task: Task }): FitResult[] {
  return runTask(job.data, job.blocks, job.task);
}
