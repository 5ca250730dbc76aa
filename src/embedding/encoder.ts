import { statSync } from 'node:fs';
import type { EncoderSpec } from '../predict/features/encoding.js';
import { usableCores } from '../support/cores.js';
import { type Message, safe } from '../support/messages.js';
import { EncoderConnection } from './connection.js';
import type { HubOptions } from './hub.js';
import { hashFiles, locateModel, requireFile } from './model-files.js';
import { readEncoderSettings } from './settings.js';

interface EncoderOptions extends HubOptions {
  /** Where a relative folder is looked for. */
  readonly folders: readonly string[];
  readonly threads?: number;
  /** The commit on the hub that an earlier run had. */
  readonly revision?: string;
  readonly warn?: (message: Message) => void;
}

export interface Encoder {
  /** With every `auto` resolved. `model` is the name as given, or the folder's absolute path. */
  readonly spec: EncoderSpec;
  /** SHA-256 of the model's weights and tokenizer files. */
  readonly hash: string;
  /** The commit, of a model from the hub. */
  readonly revision?: string;
  readonly dimensions: number;
  /** The size of its files. */
  readonly bytes: number;
  embed(texts: readonly string[]): Promise<{ vectors: Float32Array; isCut: Uint8Array }>;
  embedSync(texts: readonly string[]): Float32Array;
  close(): Promise<void>;
}

/** Finds or downloads the model's files. The runtime is not needed until a text is embedded. */
export async function openEncoder(spec: EncoderSpec, options: EncoderOptions): Promise<Encoder> {
  const { signal, threads = usableCores() } = options;
  const files = locateModel(spec.model, options.folders, options, options.revision);
  const settings = await readEncoderSettings(files, spec, options);
  const tokenizer = await requireFile(files, 'tokenizer.json');
  const tokenizerConfig = await files.find('tokenizer_config.json');
  const { weights, guessed } = settings;
  if (guessed.length > 0) {
    const values = guessed.map((key) => `${key}: ${settings.spec[key]}`).join(', ');
    options.warn?.(
      safe(
        `No file of ${files.name} says how it is used, so this was guessed: ${values}. Set what its model card says.`,
      ),
    );
  }
  const paths = [...weights, tokenizer, ...(tokenizerConfig ? [tokenizerConfig] : [])];
  const hash = await hashFiles(paths, { lowerCase: settings.lowerCase }, signal);
  const connection = new EncoderConnection({ ...settings, graph: weights[0], tokenizer, tokenizerConfig, threads });
  const stop = (): void => void connection.close();
  signal?.addEventListener('abort', stop);
  return {
    spec: settings.spec,
    hash,
    revision: files.commit,
    dimensions: settings.dimensions,
    bytes: paths.reduce((sum, path) => sum + statSync(path).size, 0),
    async embed(texts) {
      signal?.throwIfAborted();
      return connection.call(texts).finally(() => signal?.throwIfAborted());
    },
    embedSync: (texts) => connection.callSync(texts).vectors,
    close() {
      signal?.removeEventListener('abort', stop);
      return connection.close();
    },
  };
}
