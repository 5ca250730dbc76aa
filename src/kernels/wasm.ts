import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../support/package.js';

export const MAX_PAGES = 1 << 16;

/** Marked shared only so that growing it leaves earlier arrays valid. No other thread sees it. */
export const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });

type Exports = Readonly<Record<string, (...parameters: number[]) => number>>;

let loaded: Exports | undefined;

/** Untyped: call them through kernels.ts. */
export function wasmExports(): Exports {
  loaded ??= new WebAssembly.Instance(new WebAssembly.Module(readFileSync(join(packageRoot, 'dist/kernels.wasm'))), {
    env: { memory },
  }).exports as Exports;
  return loaded;
}
