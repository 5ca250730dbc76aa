import * as z from 'zod';
import { lengthRange } from '../predict/features/block-plan.js';
import type { EncoderSpec } from '../predict/features/encoding.js';
import { type Conventions, orNone } from '../support/options.js';
import { textOptions } from '../text/options.js';

const MAX_NGRAM_LENGTH = 10;

const lengths = z.union([z.int(), z.string()]).refine(
  (written) => {
    if (written === 'none') return true;
    const [shortest, longest] = lengthRange(written);
    return /^\d+(-\d+)?$/.test(String(written)) && shortest >= 1 && shortest <= longest && longest <= MAX_NGRAM_LENGTH;
  },
  { message: `must be a length from 1 to ${MAX_NGRAM_LENGTH}, a range such as 1-2, or none` },
);

const sideColumn = z.strictObject({
  column: z.union([z.string(), z.int().positive()]).describe('A column, or its number from 1.'),
  encoding: z
    .enum(['oneHot', 'frequency', 'numeric'])
    .describe(
      'oneHot: a feature per value. frequency: the share of training rows with that value. ' +
        "numeric: the number, scaled to 0-1 by the training rows' range.",
    ),
});

const selection = z.strictObject({
  method: z.enum(['chi2', 'rfe']).describe("chi2: chi-squared. rfe: recursive elimination on a linear SVM's weights."),
  keep: z.number().positive().describe('How many features to keep; below 1, a share.'),
});

const orAuto = <T extends z.ZodType>(schema: T) => z.union([z.literal('auto'), schema]).optional();

const encoderOptions = z.strictObject({
  model: z.string().min(1).describe('A Hugging Face name, or a folder with an ONNX model.'),
  pooling: orAuto(z.enum(['mean', 'cls', 'max', 'last', 'graph'])).describe(
    "How the tokens' vectors become one. Default: as the model's files say.",
  ),
  maxTokens: orAuto(z.int().min(8)).describe(
    "The most tokens that are read at once. Default: as the model's files say.",
  ),
  normalize: orAuto(z.boolean()).describe("Scale each vector to unit length. Default: as the model's files say."),
  prefix: z
    .string()
    .optional()
    .describe('Put before each text, such as "query: ". Default: as the model\'s files say.'),
  longTexts: z
    .enum(['cut', 'chunks'])
    .optional()
    .describe(
      'cut: read only the start of a long text, the default. chunks: read all of it in parts, and average them.',
    ),
});

export const featureOptions = z.strictObject({
  weighting: z.enum(['binary', 'count', 'tfidf']).describe("A term's value: 1, its count, or its count times IDF."),
  ngrams: lengths.describe('Word n-gram lengths: n, a range such as 1-2, or none.'),
  charNgrams: lengths.describe('Character n-gram lengths, set beside the word n-grams.'),
  ...textOptions.shape,
  minDf: z.number().nonnegative().describe('Drop terms in fewer training rows than this; below 1, a share.'),
  maxDf: orNone(z.number().positive()).describe('Drop terms in more training rows than this; up to 1, a share.'),
  maxFeatures: orNone(z.int().positive()).describe('Keep only this many terms, the commonest in the training rows.'),
  hashing: orNone(
    z
      .int()
      .min(1)
      .max(2 ** 24),
  ).describe("Hash terms into this many columns, as Spark's HashingTF does."),
  hashPerLength: z.boolean().describe('Hash each n-gram length into a block of its own.'),
  sublinearTf: z.boolean().describe('Use 1 + ln(count) in place of the count.'),
  idf: z.enum(['sklearn', 'spark']).describe('sklearn: ln((N+1)/(df+1)) + 1. spark: the same without the + 1.'),
  norm: z
    .enum(['none', 'l1', 'l2'])
    .describe("Scale each row's terms to unit length. Default: l2 for tfidf under sklearn conventions, else none."),
  embedding: z
    .union([z.literal('none'), z.string().min(1), encoderOptions])
    .describe('Set sentence embeddings beside the n-grams: a Hugging Face name, or a folder with an ONNX model.'),
  embeddingWeight: z.number().positive().describe('What the embeddings are multiplied by. Larger counts for more.'),
  columns: z.array(sideColumn).describe('Other columns to set beside the text.'),
  select: orNone(selection).describe('Keep only the features that best tell the classes apart in the training rows.'),
});

export type FeatureOptions = z.infer<typeof featureOptions>;
export type SideColumn = z.infer<typeof sideColumn>;
export type Selection = z.infer<typeof selection>;

/** Fills in every option that was left out. */
export function resolveFeatures(written: Partial<FeatureOptions>, conventions: Conventions): FeatureOptions {
  const spark = conventions === 'spark';
  const weighting = written.weighting ?? 'tfidf';
  const hashed = (written.hashing ?? 'none') !== 'none';
  return {
    weighting,
    ngrams: 1,
    charNgrams: 'none',
    stripHtml: false,
    stripMail: false,
    stripUrls: false,
    lowercase: true,
    replace: [],
    tokenizer: spark ? 'spark' : 'word',
    tokenPattern: 'none',
    stopwords: 'none',
    extraStopwords: [],
    stem: 'none',
    minDf: 1,
    maxDf: 'none',
    maxFeatures: spark && !hashed ? 2 ** 18 : 'none',
    hashing: 'none',
    hashPerLength: false,
    sublinearTf: false,
    idf: conventions,
    norm: weighting === 'tfidf' && !spark ? 'l2' : 'none',
    embedding: 'none',
    embeddingWeight: 1,
    columns: [],
    select: 'none',
    ...written,
    // With nothing to weigh, a swept weight would only repeat its trials.
    ...((written.embedding ?? 'none') === 'none' && { embeddingWeight: 1 }),
  };
}

/** The encoder that some features ask for. Runs stored before there was such an option lack it. */
export function encoderOf({ embedding = 'none' }: Partial<FeatureOptions>): EncoderSpec | null {
  if (embedding === 'none') return null;
  const written = typeof embedding === 'string' ? { model: embedding } : embedding;
  return { pooling: 'auto', maxTokens: 'auto', normalize: 'auto', prefix: 'auto', longTexts: 'cut', ...written };
}

export const hasTerms = ({ ngrams, charNgrams }: FeatureOptions): boolean => ngrams !== 'none' || charNgrams !== 'none';

/** Why these options cannot be used together, if so. */
export function featureConflict(
  options: FeatureOptions,
): { option: keyof FeatureOptions; message: string } | undefined {
  const isSparse = hasTerms(options) || options.columns.length > 0;
  if (options.embedding === 'none') {
    const message = 'ngrams: none leaves no features; add charNgrams, columns or an embedding';
    return isSparse ? undefined : { option: 'ngrams', message };
  }
  if (options.select !== 'none' && options.select.method === 'chi2') {
    return { option: 'select', message: 'chi2 needs values of 0 or more, and embeddings have negative ones. Use rfe' };
  }
  if (options.select !== 'none' && !isSparse) {
    return {
      option: 'select',
      message: 'select chooses among terms and side columns, and an embedding alone has none',
    };
  }
  return undefined;
}

export const RESAMPLING_DEFAULTS = { ratio: 1, neighbours: 5 };

const resamplingType = z.enum(['oversample', 'undersample', 'smote']);

export const resamplingOptions = z
  .union([
    z.enum(['none', ...resamplingType.options]),
    z.strictObject({
      type: resamplingType,
      ratio: z
        .number()
        .positive()
        .max(1)
        .optional()
        .describe('The smallest class over the largest, afterwards. Default 1.'),
      neighbours: z.int().positive().optional().describe('smote: how many nearest rows to draw from. Default 5.'),
    }),
  ])
  .describe("Evens out the classes in each fold's training rows.");

export type Resampling = z.infer<typeof resamplingOptions>;
