// Gives a data set the vectors that its trials ask for.
import type { Dataset, Embeddings } from '../data/dataset.js';
import { type Encoder, openEncoder } from '../embedding/encoder.js';
import type { EncoderRecord } from '../embedding/record.js';
import { embedAll } from '../embedding/vectors.js';
import type { AnyParams } from '../experiment/trial.js';
import { encoderKey } from '../features/embeddings.js';
import { encoderOf } from '../features/options.js';
import type { EncoderSpec } from '../predict/features/encoding.js';
import { vectorCacheDir } from '../support/cache-folder.js';
import { InputError } from '../support/errors.js';
import { hashOf } from '../support/hash.js';
import type { Messages } from '../support/messages.js';
import { counted, formatCount } from '../support/wording.js';

export interface EmbeddingProgress {
  readonly unit: 'MB downloaded' | 'texts embedded';
  readonly done: number;
  readonly total: number;
}

export interface EmbeddingOptions {
  /** Where a folder with a model is looked for. */
  readonly folders: readonly string[];
  /** The results folder whose cache keeps the vectors. Null keeps none. */
  readonly results: string | null;
  /** Of a run that is being repeated. Their revisions on the hub are used again. */
  readonly earlierEncoders?: readonly EncoderRecord[];
  readonly workers?: number;
  readonly signal?: AbortSignal;
  readonly onEmbedding?: (progress: EmbeddingProgress) => void;
}

export interface EmbeddedData {
  readonly dataset: Dataset;
  readonly encoders: readonly EncoderRecord[];
}

/** The distinct encoders of some trials, by key. */
export function encodersOf(trials: readonly { readonly params: AnyParams }[]): Map<string, EncoderSpec> {
  const specs = trials.flatMap(({ params }) => (params.features && encoderOf(params.features)) ?? []);
  return new Map(specs.map((spec) => [encoderKey(spec), spec]));
}

/** The encoder that a run or a model had. */
type KnownEncoder = Partial<Pick<EncoderRecord, 'hash' | 'revision'>>;

/** With a known hash, any other model is refused. */
export async function openKnownEncoder(
  spec: EncoderSpec,
  known: KnownEncoder | undefined,
  { folders, workers, signal, onEmbedding }: Omit<EmbeddingOptions, 'results'>,
  { status, warn }: Messages,
): Promise<Encoder> {
  const onDownload = (bytes: number, total: number): void =>
    onEmbedding?.({ unit: 'MB downloaded', done: bytes / 1e6, total: total / 1e6 });
  const { hash, revision } = known ?? {};
  const encoder = await openEncoder(spec, { folders, threads: workers, revision, signal, status, warn, onDownload });
  if (hash === undefined || encoder.hash === hash) return encoder;
  await encoder.close();
  throw new InputError(
    `${encoder.spec.model} is not the encoder that the model was fitted with: its hash starts ${encoder.hash.slice(0, 12)}, ` +
      `and not ${hash.slice(0, 12)}. Give the original with --encoder, or run the experiment again.`,
  );
}

/** `wanted` holds each encoder by its key, and which one it must be, if that is known. */
export async function embedDataset(
  dataset: Dataset,
  wanted: Iterable<readonly [key: string, spec: EncoderSpec, known?: KnownEncoder]>,
  options: EmbeddingOptions,
  messages: Messages,
): Promise<EmbeddedData> {
  const { results, signal, onEmbedding } = options;
  const embeddings: Embeddings[] = [];
  const encoders: EncoderRecord[] = [];
  for (const [key, asked, known] of wanted) {
    const earlier = options.earlierEncoders?.find((record) => record.key === key);
    const encoder = await openKnownEncoder(asked, known ?? { revision: earlier?.revision }, options, messages);
    const { spec, hash, revision, dimensions, bytes } = encoder;
    const { vectors, ...work } = await embedAll(encoder, dataset.texts, {
      cacheDir: results === null ? null : vectorCacheDir(results),
      signal,
      warn: messages.warn,
      onProgress: (done, total) => onEmbedding?.({ unit: 'texts embedded', done, total }),
    }).finally(encoder.close);
    if (work.cutRows > 0 && spec.longTexts === 'cut' && known === undefined) {
      messages.note(
        `${formatCount(work.cutRows)} of ${counted(dataset.labels.length, 'text')} ran past the ${spec.maxTokens} tokens that ` +
          `${asked.model} reads, and only their starts were embedded. longTexts: chunks reads them whole.`,
      );
    }
    embeddings.push({ key, hash: hashOf({ ...spec, model: hash }), dimensions, vectors });
    encoders.push({ key, name: asked.model, spec, hash, ...(revision && { revision }), dimensions, bytes, ...work });
  }
  return { dataset: { ...dataset, embeddings }, encoders };
}
