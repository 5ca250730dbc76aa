import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/cli.js';
import { projectRoot } from '../support/requirements.js';

const node = (args, cwd) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });

test.each(['cli', 'thread'])('Node takes the bytecode that the build kept of the %s bundle', (name) => {
  const probe = `require('./dist/launch.cjs').compile('${name}').cachedDataRejected`;
  expect(node(['--print', probe], projectRoot).stdout.trim()).toBe('false');
});

test.each([
  ['missing, as under another Node', (path) => rmSync(path)],
  ['cut short', (path) => truncateSync(path, 1000)],
])('a sweep runs when the bytecode is %s', (_, spoil) => {
  const folder = scratch({
    'a.csv': `text,label\n${Array.from({ length: 20 }, (_, row) => `word${row % 2} n${row},${row % 2}\n`).join('')}`,
    'e.yaml': 'data: a.csv\nmodels: [naiveBayes]\n',
  });
  for (const name of ['dist', 'package.json']) cpSync(join(projectRoot, name), join(folder, name), { recursive: true });
  symlinkSync(join(projectRoot, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const bytecode = readdirSync(join(folder, 'dist/bundles')).filter((name) => name.endsWith('.bin'));
  expect(bytecode).toHaveLength(2);
  for (const name of bytecode) spoil(join(folder, 'dist/bundles', name));
  const { stdout } = node(['dist/cli.js', 'run', 'e.yaml', '--no-report', '--json'], folder);
  expect(JSON.parse(stdout).trials[0].cv.accuracy.mean).toBe(1);
});
