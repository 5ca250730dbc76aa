import type { Encoder } from '../../embedding/encoder.js';
import { encoderKey } from '../../features/embeddings.js';
import type { Embed } from '../../predict/features/encoding.js';
import type { StoredModel } from '../../predict/file/format.js';
import { InputError } from '../../support/errors.js';
import type { Messages } from '../../support/messages.js';
import { openKnownEncoder } from '../../sweep/embed.js';

/** Opens the encoders that a model names. `moved` is where one of them is now. Each ends with the process. */
export async function encodersFor(
  { features }: StoredModel,
  moved: string | undefined,
  messages: Messages,
  workers?: number,
): Promise<Embed> {
  const embeddings = features.flatMap(({ embedding }) => embedding ?? []);
  if (moved !== undefined && embeddings.length === 0) {
    throw new InputError('This model has no embedding, so it takes no encoder. Leave --encoder out.');
  }
  const opened = new Map<string, Encoder>();
  for (const { spec, hash } of embeddings) {
    if (opened.has(encoderKey(spec))) continue;
    const opening = openKnownEncoder(
      { ...spec, model: moved ?? spec.model },
      hash,
      { folders: ['.'], workers },
      messages,
    );
    const encoder = await opening.catch((error: unknown) => {
      if (!(error instanceof InputError) || error.message.includes('--encoder') || moved !== undefined) throw error;
      throw new InputError(`The model needs its encoder, which --encoder can point to. ${error.message}`);
    });
    opened.set(encoderKey(spec), encoder);
  }
  // The members of an ensemble ask for the same texts in turn.
  let last: { texts: readonly string[]; key: string; vectors: Float32Array } | undefined;
  return (texts, { spec }) => {
    const key = encoderKey(spec);
    if (last?.texts !== texts || last.key !== key)
      last = { texts, key, vectors: (opened.get(key) as Encoder).embedSync(texts) };
    return last.vectors;
  };
}
