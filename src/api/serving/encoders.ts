import type { Encoder } from '../../embedding/encoder.js';
import { embedAll } from '../../embedding/vectors.js';
import { encoderKey } from '../../features/embeddings.js';
import type { Embed, EncoderSpec } from '../../predict/features/encoding.js';
import type { StoredModel } from '../../predict/file/format.js';
import { vectorCacheDir } from '../../support/cache-folder.js';
import { InputError, messageOf, RunError } from '../../support/errors.js';
import type { Messages } from '../../support/messages.js';
import { toStrings } from '../../support/strings.js';
import { openKnownEncoder } from '../../sweep/embed.js';

/** A model's encoders. Called as a function, it blocks this thread until the vectors are there. */
export interface Encoders extends Embed {
  /** Gives what `work` does, without blocking. The work is done twice: first to learn which texts it embeds. */
  awaiting<T>(work: () => T): Promise<T>;
  /** Gets these very texts' vectors ready, through the vector cache of a results folder. */
  prepare(texts: readonly string[], results: string, onShare: (done: number) => void): Promise<void>;
  /** Tries each encoder that has not yet worked, or has failed since. Rejects if one fails. */
  check(): Promise<void>;
  /** Ends their processes. A later call starts them again. */
  close(): Promise<void>;
}

/** Opens the encoders that a model names. `moved` is where one of them is now. */
export async function encodersFor(
  { features }: StoredModel,
  moved: string | undefined,
  messages: Messages,
  workers?: number,
): Promise<Encoders> {
  const embeddings = features.flatMap(({ embedding }) => embedding ?? []);
  if (moved !== undefined && embeddings.length === 0) {
    throw new InputError('This model has no embedding, so it takes no encoder. Leave --encoder out.');
  }
  const opened = new Map<string, Encoder>();
  for (const { spec, hash, revision } of embeddings) {
    if (opened.has(encoderKey(spec))) continue;
    const opening = openKnownEncoder(
      { ...spec, model: moved ?? spec.model },
      { hash, revision: moved ? undefined : revision },
      { folders: ['.'], workers, onEmbedding: messages.progress },
      messages,
    );
    const encoder = await opening.catch((error: unknown) => {
      if (!(error instanceof InputError) || error.message.includes('--encoder') || moved !== undefined) throw error;
      throw new InputError(`The model needs its encoder, which --encoder can point to. ${error.message}`);
    });
    opened.set(encoderKey(spec), encoder);
  }
  const encoderOf = (spec: EncoderSpec): Encoder => opened.get(encoderKey(spec)) as Encoder;
  // The members of an ensemble ask for the same texts in turn.
  let last: { texts: readonly string[]; vectors: Map<Encoder, Float32Array> } | undefined;
  const blocking: Embed = (texts, { spec }) => {
    const encoder = encoderOf(spec);
    if (last?.texts !== texts) last = { texts, vectors: new Map() };
    if (!last.vectors.has(encoder)) last.vectors.set(encoder, encoder.embedSync(texts));
    return last.vectors.get(encoder) as Float32Array;
  };
  let current = blocking;
  const unproven = new Set(opened.values());

  function using<T>(embed: Embed, work: () => T): T {
    current = embed;
    try {
      return work();
    } finally {
      current = blocking;
    }
  }

  async function vectorsOf(encoder: Encoder, texts: readonly string[]): Promise<Float32Array> {
    const { vectors } = await encoder.embed(texts).catch((error: unknown) => {
      unproven.add(encoder);
      // No fault of whoever sent the texts.
      throw new RunError(messageOf(error));
    });
    unproven.delete(encoder);
    return vectors;
  }

  const prepare: Encoders['prepare'] = async (texts, results, onShare) => {
    const vectors = new Map<Encoder, Float32Array>();
    for (const encoder of opened.values()) {
      const onProgress = (done: number, total: number): void => onShare((vectors.size + done / total) / opened.size);
      const options = { cacheDir: vectorCacheDir(results), warn: messages.warn, onProgress };
      vectors.set(encoder, (await embedAll(encoder, toStrings(texts), options)).vectors);
    }
    last = { texts, vectors };
  };

  async function awaiting<T>(work: () => T): Promise<T> {
    const asked: { texts: readonly string[]; encoder: Encoder }[] = [];
    const draft = using((texts, { spec, dimensions }) => {
      asked.push({ texts, encoder: encoderOf(spec) });
      return new Float32Array(texts.length * dimensions);
    }, work);
    if (asked.length === 0) return draft;
    const answers: Float32Array[] = [];
    for (const [at, { texts, encoder }] of asked.entries()) {
      const isRepeat = asked[at - 1]?.texts === texts && asked[at - 1].encoder === encoder;
      answers.push(isRepeat ? answers[at - 1] : await vectorsOf(encoder, texts));
    }
    return using(() => answers.shift() as Float32Array, work);
  }

  return Object.assign<Embed, Pick<Encoders, keyof Encoders>>((texts, embedding) => current(texts, embedding), {
    awaiting,
    prepare,
    check: async () => void (await Promise.all(Array.from(unproven, (encoder) => vectorsOf(encoder, ['a'])))),
    close: async () => void (await Promise.all(Array.from(opened.values(), (encoder) => encoder.close()))),
  });
}
