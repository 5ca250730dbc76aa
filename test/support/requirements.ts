import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';

export const projectRoot = resolve(import.meta.dirname, '../..');
const shared = resolve(projectRoot, '../shared');
export const sharedData = join(shared, 'data');

function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

function skip(context, what) {
  console.warn(`skipped "${context.task.name}": ${what} is missing`);
  return context.skip(`${what} is missing`);
}

/** Skips the test with a reason; under .ci/run a missing requirement fails it instead. */
function need(context, found, what) {
  if (!found && process.env.TEXTSWEEP_REQUIRE_ALL) throw new Error(`${what} is missing`);
  return found || skip(context, what);
}

// A bare clone has no real data, so these tests skip even under .ci/run.
export const needShared = (context) => (existsSync(sharedData) ? shared : skip(context, '../shared'));
export const needLlm = (context) => process.env.TEXTSWEEP_TEST_LLM || skip(context, 'a server in TEXTSWEEP_TEST_LLM');
export const needChromium = (context) => need(context, onPath('chromium', 'chromium-browser'), 'Chromium');
export const needLatex = (context) => need(context, onPath('pdflatex') && onPath('pdftotext'), 'pdflatex or pdftotext');
export const needRedis = (context) => need(context, onPath('redis-server'), 'redis-server');

/** A Python that has the module: the one in .venv, which .ci/run makes, else the one on the path. */
export function needPython(context, module) {
  const pythons = [join(projectRoot, '.venv/bin/python'), onPath('python3')].filter((path) => path && existsSync(path));
  // Importing scikit-learn or MLflow takes seconds, and finding it does not.
  const check = 'import sys; from importlib.util import find_spec; assert all(map(find_spec, sys.argv[1:]))';
  const found = pythons.find((python) => spawnSync(python, ['-c', check, ...module.split(', ')]).status === 0);
  return need(context, found, `Python with ${module}`);
}

export function needEncoderRuntime(context) {
  const packages = ['onnxruntime-node', '@huggingface/tokenizers'];
  const found = packages.every((name) => existsSync(join(projectRoot, 'node_modules', name)));
  return need(context, found, 'the ONNX runtime (see docs/encoders.md)');
}

/** The name of a real encoder. Only under .ci/run may a test download it. */
export function needEncoder(context) {
  const name = 'Xenova/all-MiniLM-L6-v2';
  needEncoderRuntime(context);
  if (process.env.TEXTSWEEP_REQUIRE_ALL) return name;
  const { HF_HUB_CACHE, HF_HOME, XDG_CACHE_HOME } = process.env;
  const home = HF_HOME || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'huggingface');
  const folder = join(HF_HUB_CACHE || join(home, 'hub'), `models--${name.replace('/', '--')}`);
  const commit = existsSync(join(folder, 'refs/main')) ? readFileSync(join(folder, 'refs/main'), 'utf8').trim() : '';
  const files = ['config.json', 'tokenizer.json', 'onnx/model.onnx'];
  const found = files.every((file) => existsSync(join(folder, 'snapshots', commit, file)));
  process.env.HF_HUB_OFFLINE = '1';
  return need(context, found && name, `${name} in the Hugging Face cache`);
}
