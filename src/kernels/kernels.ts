import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../support/package.js';

export const MAX_PAGES = 1 << 16;

/** Marked shared only so that growing it leaves earlier arrays valid. No other thread sees it. */
export const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });

type Kernel = (...addressesAndCounts: number[]) => number;

/** Their parameters are documented in ./assembly. */
type Kernels = Record<
  | 'binaryPass'
  | 'clear'
  | 'costTotals'
  | 'countConfusion'
  | 'countRows'
  | 'dealByFrequency'
  | 'idOfWord'
  | 'idsOfWords'
  | 'interleave'
  | 'logarithms'
  | 'lowerAscii'
  | 'markLaggards'
  | 'rankingAreas'
  | 'readCoefficients'
  | 'readPrivate'
  | 'readShared'
  | 'scanWords'
  | 'scoreRows'
  | 'shareRatios'
  | 'softmaxPass'
  | 'squaredLengths'
  | 'sumByClass'
  | 'total'
  | 'totalLogLoss'
  | 'weightRows'
  | 'writeCosts',
  Kernel
>;

let loaded: Kernels | undefined;

export function kernels(): Kernels {
  loaded ??= new WebAssembly.Instance(new WebAssembly.Module(readFileSync(join(packageRoot, 'dist/kernels.wasm'))), {
    env: { memory },
  }).exports as Kernels;
  return loaded;
}
