// The optional packages: the little of them that is used, and how to install them.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { InputError, messageOf } from '../support/errors.js';
import { namesIn } from '../support/files.js';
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

const PLATFORMS = ['linux x64', 'linux arm64', 'win32 x64', 'win32 arm64', 'darwin arm64', 'darwin x64'];
const HERE = `${process.platform} ${process.arch}`;
/** Later releases are not built for Intel Macs. */
const INTEL_MAC_RUNTIME = 'onnxruntime-node@1.23.2';

/** Works from any folder. Without its install script, onnxruntime-node downloads no CUDA libraries. */
export function installCommand(root = packageRoot, platform = HERE): string {
  const manifest = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8'));
  // They are not optional peers, since `npm install --no-save` skips those.
  const usual = (manifest as { config: { encoderRuntime: string } }).config.encoderRuntime;
  const packages = platform === 'darwin x64' ? usual.replace(/onnxruntime-node@\S+/, INTEL_MAC_RUNTIME) : usual;
  const [project] = root.split(/[/\\]node_modules[/\\]/);
  const prefix = `--prefix "${project}"`;
  const where =
    project === root ? `--no-save ${prefix}` : existsSync(join(project, 'package.json')) ? prefix : '--global';
  return `npm install --ignore-scripts ${where} ${packages}`;
}

const load = createRequire(import.meta.url);

/** Throws unless the runtime is there, and built for this machine. It loads nothing. */
export function checkRuntime(platform = HERE): void {
  let state = 'is not installed';
  try {
    load.resolve('@huggingface/tokenizers');
    const builds = join(dirname(load.resolve('onnxruntime-node/package.json')), 'bin');
    if (namesIn(builds).some((api) => existsSync(join(builds, api, ...platform.split(' '))))) return;
    state = `is installed in a version that has no build for ${platform}`;
  } catch {
    // Not installed.
  }
  throw new InputError(
    PLATFORMS.includes(platform)
      ? `Embeddings need the ONNX runtime, which ${state}. Add it with:\n  ${installCommand(packageRoot, platform)}`
      : `Embeddings need the ONNX runtime, which is not built for ${platform}. Leave the embedding out, or use another machine.`,
  );
}

export function loadRuntime(): Runtime {
  checkRuntime();
  try {
    const { InferenceSession, Tensor } = load('onnxruntime-node') as Runtime;
    return { InferenceSession, Tensor, Tokenizer: (load('@huggingface/tokenizers') as Runtime).Tokenizer };
  } catch (error) {
    throw new InputError(
      `The ONNX runtime is installed, and does not load: ${messageOf(error).split('\n')[0]}. It needs glibc on Linux, ` +
        `which Alpine lacks, and the Visual C++ runtime on Windows. If its files are damaged, replace them with:\n  ${installCommand()}`,
    );
  }
}
