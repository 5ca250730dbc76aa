// A trial in words.

import type { Trial } from '../../analysis/run/summary.js';
import { isEnsemble, isOutside } from '../../experiment/trial.js';
import type { FeatureOptions, Resampling } from '../../features/options.js';
import { lengthRange } from '../../predict/features/block-plan.js';
import { titleOfTrial } from './format.js';

const WEIGHTINGS = { binary: 'the presence of', count: 'counts of', tfidf: 'TF-IDF of' };
const RESAMPLINGS = { oversample: 'oversampling', undersample: 'undersampling', smote: 'SMOTE' };

function wordTerms(ngrams: FeatureOptions['ngrams']): string {
  const [shortest, longest] = lengthRange(ngrams);
  if (longest === 1) return 'single words';
  if (longest === 2) return shortest === 1 ? 'words and word pairs' : 'word pairs';
  return `phrases of ${shortest === longest ? longest : `${shortest} to ${longest}`} words`;
}

export function featuresInWords({
  weighting,
  ngrams,
  charNgrams,
  columns,
  embedding = 'none',
}: FeatureOptions): string {
  const terms = [ngrams !== 'none' && wordTerms(ngrams), charNgrams !== 'none' && 'character n-grams'].filter(Boolean);
  const text = terms.length > 0 && `${WEIGHTINGS[weighting]} ${terms.join(' plus ')}`;
  const side = columns.length > 0 && (columns.length === 1 ? 'one other column' : `${columns.length} other columns`);
  return [embedding !== 'none' && 'sentence embeddings', text, side].filter(Boolean).join(' beside ');
}

/** null for none. */
export function resamplingInWords(resampling: Resampling): string | null {
  if (resampling === 'none') return null;
  if (typeof resampling === 'string') return RESAMPLINGS[resampling];
  return RESAMPLINGS[resampling.type] + ((resampling.ratio ?? 1) < 1 ? ` to a ratio of ${resampling.ratio}` : '');
}

/** Such as "naive Bayes" and " on counts of single words, with oversampling". */
export function pipelineInWords({ params }: Trial): { model: string; rest: string } {
  if (isOutside(params)) {
    const resampling = resamplingInWords(params.resampling);
    return { model: params.model.name, rest: resampling ? `, with ${resampling}` : '' };
  }
  if (isEnsemble(params)) {
    const { method, members } = params.model;
    return {
      model: method === 'vote' ? 'a voting ensemble' : 'a stacked ensemble',
      rest: ` of ${members.length} models`,
    };
  }
  if (params.model.type === 'majority') return { model: 'always predicting the commonest class', rest: '' };
  const resampling = resamplingInWords(params.resampling);
  const rest = ` on ${featuresInWords(params.features)}${resampling ? `, with ${resampling}` : ''}`;
  return { model: titleOfTrial({ params }), rest };
}
