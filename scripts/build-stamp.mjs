// A build records hashes of its sources in dist/. File times would miss a deleted file, and change with every checkout.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMP = 'dist/.stamp.json';
const TOOLS = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts/build.mjs'];

function hashOfSources(root, folder) {
  const sources = readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name));
  const hash = createHash('sha256');
  for (const path of [...TOOLS, ...sources.sort()]) {
    if (statSync(join(root, path)).isFile()) hash.update(`${path}\0`).update(readFileSync(join(root, path)));
  }
  return hash.digest('hex');
}

/** The kernels have a hash of their own, because they are the slowest part to build and rarely change. */
export function currentStamp(root = '.') {
  return { all: hashOfSources(root, 'src'), kernels: hashOfSources(root, 'src/kernels') };
}

/** Empty if there is no finished build. */
export function builtStamp(root = '.') {
  const path = join(root, STAMP);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
}

export function writeStamp(stamp, root = '.') {
  writeFileSync(join(root, STAMP), JSON.stringify(stamp));
}

export const isStale = (root) => builtStamp(root).all !== currentStamp(root).all;
