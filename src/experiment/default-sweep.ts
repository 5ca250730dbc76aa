// docs/default-sweep.md gives the evidence for these choices.

import type { Dataset } from '../data/dataset.js';
import { classesIn } from '../data/labels.js';
import { detectLanguage } from '../data/language.js';
import { type Partition, TRAINING } from '../data/partition.js';
import { firstSimilarRows } from '../data/similar-rows.js';
import type { SplitOptions } from '../data/split-options.js';
import { countOf, type Strings } from '../support/strings.js';
import { counted } from '../support/wording.js';
import { targetOf } from '../targets/kinds.js';
import type { Experiment } from './experiment.js';

export interface DefaultSweep extends Pick<Experiment, 'features' | 'models'> {
  /** With the options that the user gave. */
  readonly split: Partial<SplitOptions>;
  /** Where the usual one does not suit. */
  readonly metric?: Experiment['metric'];
  /** The classes were taken as ordered. */
  readonly ordered?: boolean;
  readonly notes: readonly string[];
}

/** Past this, in bytes times weight vectors, only the likeliest settings are tried, so that a result still comes soon. */
const MAX_WORK_FOR_GRIDS = 4e7;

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
    const own = classesIn(dataset, labels[row]);
    for (const label of own) counts[label]++;
    hasBareRow ||= own.length === 0;
    bytes += offsets[row + 1] - offsets[row];
  }
  const sizes = counts.filter((count) => count > 0);
  const isLarge = bytes * (sizes.length === 2 ? 1 : sizes.length) > MAX_WORK_FOR_GRIDS;
  const { unspaced } = detectLanguage(texts);
  const choice = targetOf(dataset).defaultSweep({ sizes, bytes, isLarge, unspaced, hasBareRow });
  const forCosts = dataset.costs && {
    metric: 'cost' as const,
    models: choice.models.map((model) => ({ ...model, threshold: 'tuned' })),
  };
  return { ...choice, ...forCosts, ...defaultSplit(texts, given) };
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
