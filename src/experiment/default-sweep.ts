// docs/default-sweep.md gives the evidence for these choices.
import type { Dataset } from '../data/dataset.js';
import { detectLanguage } from '../data/language.js';
import type { Experiment } from './experiment.js';

export type DefaultSweep = Pick<Experiment, 'features' | 'models'>;

/** Character n-grams help short texts most, and cost several times what words do. */
const MAX_BYTES_FOR_CHARACTERS = 3e6;
/** Past this, in bytes times weight vectors, only the likeliest settings are tried, so that a result still comes soon. */
const MAX_WORK_FOR_GRIDS = 4e7;
/** The largest class over the smallest, from which class weights are worth trying. */
const UNEVEN = 1.2;

/** The features and models to try on this data when the user names none. */
export function defaultSweep({
  texts,
  classes,
  summary,
}: Pick<Dataset, 'texts' | 'classes' | 'summary'>): DefaultSweep {
  const bytes = texts.offsets[texts.offsets.length - 1] - texts.offsets[0];
  const isLarge = bytes * (classes.length === 2 ? 1 : classes.length) > MAX_WORK_FOR_GRIDS;
  const { unspaced } = detectLanguage(texts);
  const tokenizer = unspaced ? 'segment' : 'punctuation';
  const characters = bytes <= MAX_BYTES_FOR_CHARACTERS && { charNgrams: unspaced ? '1-3' : '3-4' };
  const features = [
    { tokenizer, ngrams: '1-2', ...characters, sublinearTf: true, minDf: 2 },
    ...(isLarge ? [] : [{ tokenizer, ngrams: 1, sublinearTf: true }]),
    // For NBSVM, which gains little from it past two classes or on large data.
    ...(classes.length === 2 && !isLarge ? [{ tokenizer, ngrams: '1-2', weighting: 'binary' }] : []),
  ];

  const sizes = Object.values(summary.classes);
  const classWeight = isLarge ? 'balanced' : ['none', 'balanced'];
  const weights = Math.max(...sizes) >= UNEVEN * Math.min(...sizes) && { classWeight };
  const models = [
    { type: 'naiveBayes', smoothing: [0.03, 0.3] },
    { type: 'complementNaiveBayes', smoothing: [0.1, 0.3] },
    { type: 'logisticRegression', C: [1, 10], ...weights },
    { type: 'linearSvc', C: [0.1, 1], ...weights },
    ...(isLarge && classes.length > 2 ? [] : [{ type: 'nbsvm', C: [0.1, 1], ...weights } as const]),
  ] as const;
  return { features, models };
}
