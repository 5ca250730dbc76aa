import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RunError } from '../support/errors.js';
import { packageRoot } from '../support/package.js';

export const MAX_PAGES = 1 << 16;

let memory: WebAssembly.Memory | undefined;

/** Reserved on first use, so that commands which fit nothing need no room for it. */
export function wasmMemory(): WebAssembly.Memory {
  try {
    // Marked shared only so that growing it leaves earlier arrays valid. No other thread sees it.
    memory ??= new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
    return memory;
  } catch {
    throw new RunError(
      'A thread could not reserve its 10 GB of address space, as happens under ulimit -v. Lift that limit, or set ' +
        'NODE_OPTIONS=--disable-wasm-trap-handler and allow 5 GB for each of the --workers and 6 GB more.',
    );
  }
}

export function growMemory(pages: number): void {
  const growing = wasmMemory();
  try {
    growing.grow(pages);
  } catch {
    throw new RunError('A thread was refused more memory. Use fewer --workers, or raise any limit set by ulimit -v.');
  }
}

type Exports = Readonly<Record<string, (...parameters: number[]) => number>>;

let loaded: Exports | undefined;

/** Untyped: call them through kernels.ts. */
export function wasmExports(): Exports {
  loaded ??= new WebAssembly.Instance(new WebAssembly.Module(readFileSync(join(packageRoot, 'dist/kernels.wasm'))), {
    env: { memory: wasmMemory() },
  }).exports as Exports;
  return loaded;
}
