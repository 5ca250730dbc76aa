import { createHash } from 'node:crypto';
import { createReadStream, existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../support/errors.js';
import { hashOf } from '../support/hash.js';
import { type GraphOutline, INPUTS, readOutline } from './graph.js';
import { HubModel, type HubOptions, isHubName, offlineVariable } from './hub.js';

/** A model's files, in a folder or on the hub. */
export interface ModelFiles {
  /** The name on the hub, or the folder's absolute path. */
  readonly name: string;
  /** The file's path on this machine; undefined if the model has no such file. */
  find(file: string, isNeeded?: boolean): Promise<string | undefined>;
  /** Whether the file is on this machine already. */
  has(file: string): boolean;
  /** On the hub: the revision that its files are from. */
  readonly commit?: string;
}

const GRAPHS = ['onnx/model.onnx', 'model.onnx'];

/** A folder comes before a model of the same name on the hub. */
export function locateModel(
  model: string,
  folders: readonly string[],
  options: HubOptions,
  revision?: string,
): ModelFiles {
  const places = [...new Set((folders.length > 0 ? folders : ['.']).map((folder) => resolve(folder, model)))];
  const name = places.find((place) => existsSync(place));
  if (name && !statSync(name).isDirectory()) {
    throw new InputError(`${name} is a file. Name the model's folder: the one that holds its tokenizer.json.`);
  }
  if (name) {
    const has = (file: string): boolean => existsSync(join(name, file));
    return { name, has, find: async (file) => (has(file) ? join(name, file) : undefined) };
  }
  if (isHubName(model)) return new HubModel(model, options, revision);
  throw new InputError(
    `There is no folder ${places.join(' or ')}. Name a folder with an ONNX model, or a Hugging Face model as owner/name.`,
  );
}

function lacking(files: ModelFiles, what: string): InputError {
  const fix =
    files instanceof HubModel && offlineVariable()
      ? `${offlineVariable()} is set: unset it to finish the download.`
      : 'Name an ONNX export of the model, or make one with: optimum-cli export onnx --model <model> <folder>';
  return new InputError(`${files.name} has no ${what}. ${fix}`);
}

export async function requireFile(files: ModelFiles, file: string): Promise<string> {
  const path = await files.find(file, true);
  if (!path) throw lacking(files, file);
  return path;
}

export const mustDownloadWeights = (files: ModelFiles): boolean =>
  files instanceof HubModel && !offlineVariable() && !GRAPHS.some((name) => files.has(name));

/** The fp32 graph, and after it the weights that a large model keeps beside it. */
export async function findWeights(files: ModelFiles): Promise<{ paths: string[]; outline?: GraphOutline }> {
  const isNeeded = mustDownloadWeights(files);
  for (const name of GRAPHS) {
    const graph = await files.find(name, isNeeded);
    if (!graph) continue;
    const outline = readOutline(graph);
    const strange = outline?.inputs.find((input) => !Object.hasOwn(INPUTS, input));
    if (strange) {
      throw new InputError(
        `The graph of ${files.name} needs the input ${strange}, and textsweep gives only ${Object.keys(INPUTS).join(', ')}. ` +
          'Choose another model, or an export of this one that needs no more.',
      );
    }
    const data = (await files.find(`${name}_data`)) ?? (await files.find(`${name}.data`));
    return { paths: data ? [graph, data] : [graph], outline };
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
