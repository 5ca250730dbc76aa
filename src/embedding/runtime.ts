// The optional packages: the little of them that is used, and how to install them.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { codeOf, InputError, messageOf } from '../support/errors.js';
import { packageRoot } from '../support/package.js';

export interface Tensor {
  readonly type: string;
  readonly dims: readonly number[];
  readonly data: Float32Array;
}

export interface Session {
  readonly inputMetadata: readonly { name: string; type: string }[];
  readonly outputNames: readonly string[];
  run(inputs: Record<string, Tensor>, outputs: string[]): Promise<Record<string, Tensor>>;
}

export interface Tokenizer {
  encode(text: string, options: { add_special_tokens: boolean }): { ids: number[] };
}

export interface Runtime {
  readonly InferenceSession: { create(path: string, options: object): Promise<Session> };
  readonly Tensor: new (type: string, data: BigInt64Array | Int32Array, dims: number[]) => Tensor;
  readonly Tokenizer: new (tokenizer: object, config: object) => Tokenizer;
}

/** Works from any folder. Without its install script, onnxruntime-node downloads no CUDA libraries. */
export function installCommand(root = packageRoot): string {
  const manifest = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8'));
  // They are not optional peers, since `npm install --no-save` skips those.
  const packages = (manifest as { config: { encoderRuntime: string } }).config.encoderRuntime;
  const [project] = root.split(/[/\\]node_modules[/\\]/);
  const prefix = `--prefix "${project}"`;
  const where =
    project === root ? `--no-save ${prefix}` : existsSync(join(project, 'package.json')) ? prefix : '--global';
  return `npm install --ignore-scripts ${where} ${packages}`;
}

export function loadRuntime(): Runtime {
  const load = createRequire(import.meta.url);
  try {
    const { InferenceSession, Tensor } = load('onnxruntime-node') as Runtime;
    return { InferenceSession, Tensor, Tokenizer: (load('@huggingface/tokenizers') as Runtime).Tokenizer };
  } catch (error) {
    const state =
      codeOf(error) === 'MODULE_NOT_FOUND' ? 'is not installed' : `does not load (${messageOf(error).split('\n')[0]})`;
    throw new InputError(`Embeddings need the ONNX runtime, which ${state}. Add it with:\n  ${installCommand()}`);
  }
}
