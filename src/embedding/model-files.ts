import { createHash } from 'node:crypto';
import { createReadStream, existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../support/errors.js';
import { hashOf } from '../support/hash.js';
import { HubModel, type HubOptions, isHubName, isOffline } from './hub.js';

/** A model's files, in a folder or on the hub. */
export interface ModelFiles {
  /** The name on the hub, or the folder's absolute path. */
  readonly name: string;
  /** The file's path on this machine; undefined if the model has no such file. */
  find(file: string): Promise<string | undefined>;
}

const GRAPHS = ['onnx/model.onnx', 'model.onnx'];

/** A folder comes before a model of the same name on the hub. */
export function locateModel(model: string, folders: readonly string[], options: HubOptions): ModelFiles {
  const places = [...new Set((folders.length > 0 ? folders : ['.']).map((folder) => resolve(folder, model)))];
  const name = places.find((place) => existsSync(place));
  if (name && !statSync(name).isDirectory()) {
    throw new InputError(`${name} is a file. Name the model's folder: the one that holds its tokenizer.json.`);
  }
  if (name) return { name, find: async (file) => (existsSync(join(name, file)) ? join(name, file) : undefined) };
  if (isHubName(model)) return new HubModel(model, options);
  throw new InputError(
    `There is no folder ${places.join(' or ')}. Name a folder with an ONNX model, or a Hugging Face model as owner/name.`,
  );
}

function lacking(files: ModelFiles, what: string): InputError {
  const fix =
    files instanceof HubModel && isOffline()
      ? 'HF_HUB_OFFLINE is set: unset it to finish the download.'
      : 'Name an ONNX export of the model, or make one with: optimum-cli export onnx --model <model> <folder>';
  return new InputError(`${files.name} has no ${what}. ${fix}`);
}

export async function requireFile(files: ModelFiles, file: string): Promise<string> {
  const path = await files.find(file);
  if (!path) throw lacking(files, file);
  return path;
}

/** The fp32 graph, and after it the weights that a large model keeps beside it. */
export async function findWeights(files: ModelFiles): Promise<string[]> {
  for (const name of GRAPHS) {
    const graph = await files.find(name);
    const data = graph && ((await files.find(`${name}_data`)) ?? (await files.find(`${name}.data`)));
    if (graph) return data ? [graph, data] : [graph];
  }
  throw lacking(files, GRAPHS.join(' or '));
}

/** Of the files' contents, wherever they are, and of a setting. */
export async function hashFiles(paths: readonly string[], setting: unknown, signal?: AbortSignal): Promise<string> {
  const hashes: string[] = [];
  for (const path of paths) {
    const hash = createHash('sha256');
    for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
      signal?.throwIfAborted();
      hash.update(chunk as Buffer);
    }
    hashes.push(hash.digest('hex'));
  }
  return hashOf(hashes, setting);
}
