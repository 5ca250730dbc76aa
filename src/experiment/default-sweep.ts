// docs/default-sweep.md gives the evidence for these choices.
import type { Dataset } from '../data/dataset.js';
import { classesIn } from '../data/label-sets.js';
import { detectLanguage } from '../data/language.js';
import { type Partition, TRAINING } from '../data/partition.js';
import { firstSimilarRows } from '../data/similar-rows.js';
import type { SplitOptions } from '../data/split-options.js';
import { countOf, type Strings } from '../support/strings.js';
import { counted } from '../support/wording.js';
import type { Experiment } from './experiment.js';

export interface DefaultSweep extends Pick<Experiment, 'features' | 'models'> {
  /** With the options that the user gave. */
  readonly split: Partial<SplitOptions>;
  /** Where the usual one does not suit. */
  readonly metric?: Experiment['metric'];
  readonly notes: readonly string[];
}

/** Character n-grams help short texts most, and cost several times what words do. */
const MAX_BYTES_FOR_CHARACTERS = 3e6;
/** Past this, in bytes times weight vectors, only the likeliest settings are tried, so that a result still comes soon. */
const MAX_WORK_FOR_GRIDS = 4e7;
/** The largest class over the smallest, from which class weights are worth trying. */
const UNEVEN = 1.2;

/** With fewer rows, a fifth of them is too few to test on and too many to spare. */
const SMALL_DATA = 500;
const SMALL_DATA_SPLIT = { test: 'none', repeats: 5 } as const;
/** Near copies that outnumber a fold are more likely a template whose URL or punctuation matters. */
const MAX_SHARE_OF_COPIES = 0.2;

function defaultSplit(texts: Strings, given: Partial<SplitOptions>): Pick<DefaultSweep, 'split' | 'notes'> {
  const rows = countOf(texts);
  const copies = new Int32Array(rows);
  for (const first of firstSimilarRows(texts)) copies[first]++;
  const duplicates = copies.some((count) => count > Math.max(10, MAX_SHARE_OF_COPIES * rows)) ? 'group' : 'similar';
  const isOpen = (['test', 'folds', 'strategy', 'time', 'repeats'] as const).every(
    (option) => given[option] === undefined,
  );
  if (rows >= SMALL_DATA || !isOpen) return { split: { duplicates, ...given }, notes: [] };
  const note =
    `${counted(rows, 'row')} are too few to spare a test set, so the folds are cut ${SMALL_DATA_SPLIT.repeats} times over, ` +
    "and the best trial's score is corrected for its luck. --set split.test=0.2 keeps a test set.";
  return { split: { ...SMALL_DATA_SPLIT, duplicates, ...given }, notes: [note] };
}

/** Tuned thresholds gain far more than any choice of model, and each costs three more fits of every label. */
function multiLabelSweep(
  unspaced: boolean,
  isLarge: boolean,
  atLeastOne: boolean,
): Pick<DefaultSweep, 'metric' | 'features' | 'models'> {
  const decision = { threshold: 'perLabel', ...(atLeastOne && { atLeastOne }) };
  const svm = { type: 'linearSvc', C: 0.3, classWeight: ['none', 'balanced'], ...decision } as const;
  const others = [
    { type: 'logisticRegression', C: 10, classWeight: 'balanced', ...decision },
    { type: 'naiveBayes', smoothing: 0.03, ...decision },
  ] as const;
  return {
    metric: 'f1Micro',
    features: [
      { tokenizer: unspaced ? 'segment' : 'word', ngrams: 1, sublinearTf: true },
      { tokenizer: unspaced ? 'segment' : 'punctuation', ngrams: '1-2', sublinearTf: true, minDf: 2 },
    ],
    models: isLarge ? [svm] : [svm, ...others],
  };
}

/** What to try on this data when the user names no model. `training` leaves out the test rows that the user gave. */
export function defaultSweep(dataset: Dataset, training: Partition | null, given: Partial<SplitOptions>): DefaultSweep {
  const { labels, testFileStart } = dataset;
  const { offsets } = dataset.texts;
  const texts =
    testFileStart < labels.length
      ? { ...dataset.texts, offsets: offsets.subarray(0, testFileStart + 1) }
      : dataset.texts;
  const counts = dataset.classes.map(() => 0);
  let bytes = 0;
  let hasBareRow = false;
  for (let row = 0; row < labels.length; row++) {
    if (training && training[row] !== TRAINING) continue;
    for (const label of classesIn(dataset, labels[row])) counts[label]++;
    hasBareRow ||= dataset.labelSets?.[labels[row]].length === 0;
    bytes += offsets[row + 1] - offsets[row];
  }
  const sizes = counts.filter((count) => count > 0);
  const isLarge = bytes * (sizes.length === 2 ? 1 : sizes.length) > MAX_WORK_FOR_GRIDS;
  const { unspaced } = detectLanguage(texts);
  if (dataset.labelSets) return { ...multiLabelSweep(unspaced, isLarge, !hasBareRow), ...defaultSplit(texts, given) };
  const tokenizer = unspaced ? 'segment' : 'punctuation';
  const characters = bytes <= MAX_BYTES_FOR_CHARACTERS && { charNgrams: unspaced ? '1-3' : '3-4' };
  const features = [
    { tokenizer, ngrams: '1-2', ...characters, sublinearTf: true, minDf: 2 },
    ...(isLarge ? [] : [{ tokenizer, ngrams: 1, sublinearTf: true }]),
    // For NBSVM, which gains little from it past two classes or on large data.
    ...(sizes.length === 2 && !isLarge ? [{ tokenizer, ngrams: '1-2', weighting: 'binary' }] : []),
  ];

  const classWeight = isLarge ? 'balanced' : ['none', 'balanced'];
  const weights = Math.max(...sizes) >= UNEVEN * Math.min(...sizes) && { classWeight };
  const models = [
    { type: 'naiveBayes', smoothing: [0.03, 0.3] },
    { type: 'complementNaiveBayes', smoothing: [0.1, 0.3] },
    { type: 'logisticRegression', C: [1, 10], ...weights },
    { type: 'linearSvc', C: [0.1, 1], ...weights },
    ...(isLarge && sizes.length > 2 ? [] : [{ type: 'nbsvm', C: [0.1, 1], ...weights } as const]),
  ] as const;
  return { features, models, ...defaultSplit(texts, given) };
}

/** Small and quick on a CPU, openly licensed, and trained for English. */
export const DEFAULT_ENCODER = 'Xenova/all-MiniLM-L6-v2';

/** Also tries the default encoder's vectors: alone, and beside the richest terms. */
export function withEmbeddings(sweep: DefaultSweep, { texts }: Dataset): DefaultSweep {
  const embedding = DEFAULT_ENCODER;
  const [richest] = sweep.features;
  const { language, unspaced } = detectLanguage(texts);
  const note = `${embedding} was trained on English, and these texts seem to be in another language. See docs/encoders.md for a multilingual encoder.`;
  const isForeign = unspaced || (language ?? 'english') !== 'english';
  return {
    ...sweep,
    features: [...sweep.features, { ngrams: 'none', embedding }, { ...richest, embedding }],
    notes: isForeign ? [...sweep.notes, note] : sweep.notes,
  };
}
