import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const root = import.meta.dirname;

/** Loading src/ costs more than most files' tests, so files share it. One that replaces a module needs its own copy. */
const mocking = readdirSync(join(root, 'test'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.test.ts'))
  .map((name) => `test/${name.replaceAll('\\', '/')}`)
  .filter((path) => /\bvi\.(mock|doMock|resetModules)\(/.test(readFileSync(join(root, path), 'utf8')));

const common = {
  setupFiles: ['test/support/setup.ts'],
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // Node loads the bundles as they are, as it does for a user.
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig({
  test: {
    globalSetup: ['test/support/build.ts'],
    maxWorkers: 2,
    coverage: {
      include: ['src/**/*.ts'],
      // The kernels run as WebAssembly, and pages' scripts in Chromium, where nothing is counted.
      exclude: ['src/kernels/assembly/**', 'src/**/browser/**'],
      reporter: ['text-summary', 'html'],
    },
    projects: [
      { test: { ...common, name: 'shared', include: ['test/**/*.test.ts'], exclude: mocking, isolate: false } },
      { test: { ...common, name: 'isolated', include: mocking } },
    ],
  },
});
