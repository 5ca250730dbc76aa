import { renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtStamp, currentStamp, isStale, writeStamp } from '../scripts/build-stamp.mjs';
import { scratch } from './support/cli.js';

function built() {
  const tools = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts/build.mjs'];
  const paths = [...tools, 'src/a.ts', 'src/kernels/b.ts', 'dist/cli.js'];
  const root = scratch(Object.fromEntries(paths.map((path) => [path, 'text'])));
  writeStamp(currentStamp(root), root);
  return { root, at: (path) => join(root, path) };
}

test.for([
  ['a source is edited', (at) => writeFileSync(at('src/a.ts'), 'edited')],
  ['a source is added', (at) => writeFileSync(at('src/c.css'), '')],
  ['a source is renamed', (at) => renameSync(at('src/a.ts'), at('src/c.ts'))],
  ['a source is deleted', (at) => rmSync(at('src/a.ts'))],
  ['a dependency changes', (at) => writeFileSync(at('package-lock.json'), 'edited')],
  ['it is deleted', (at) => rmSync(at('dist'), { recursive: true })],
])('a build is stale once %s', ([, change]) => {
  const { root, at } = built();
  utimesSync(at('src/a.ts'), 0, 0);
  expect(isStale(root)).toBe(false);
  change(at);
  expect(isStale(root)).toBe(true);
});

test('the kernels are stale only when their own sources change', () => {
  const { root, at } = built();
  writeFileSync(at('src/a.ts'), 'edited');
  expect(currentStamp(root).kernels).toBe(builtStamp(root).kernels);
  writeFileSync(at('src/kernels/b.ts'), 'edited');
  expect(currentStamp(root).kernels).not.toBe(builtStamp(root).kernels);
});
