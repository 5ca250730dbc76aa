import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatCommand, readGitState } from '../../src/sweep/provenance.js';
import { scratch } from '../support/cli.js';

test('the recorded command is quoted for a shell', () => {
  expect(formatCommand(['run', "Ann's.csv", '--set', 'seed=1', '--set', 'tags=[a]'])).toBe(
    `textsweep run 'Ann'\\''s.csv' --set seed=1 --set 'tags=[a]'`,
  );
});

test.for(['redis://:secret@host', '--redis=rediss://user:se@cr/et@host:1/2', 'redis://host?password=secret&db=1'])(
  'the recorded command leaves out the password of %s',
  (argument) => {
    expect(formatCommand([argument])).not.toMatch(/se.?cr|cr.?et/);
    expect(formatCommand([argument])).toContain('host');
  },
);

test('the commit is recorded, and whether tracked files have changed', async () => {
  const folder = scratch({ 'sweeps/a.yaml': 'seed: 1' });
  const settings = ['user.name=test', 'user.email=test@example.com', 'commit.gpgsign=false'].flatMap((each) => [
    '-c',
    each,
  ]);
  const git = (...words) => execFileSync('git', [...settings, ...words], { cwd: folder, encoding: 'utf8' }).trim();
  git('init', '-q');
  expect(await readGitState(folder)).toBeNull();
  git('add', '.');
  git('commit', '-qm', 'Add a sweep');
  writeFileSync(join(folder, 'untracked.txt'), '');
  expect(await readGitState(join(folder, 'sweeps'))).toEqual({ commit: git('rev-parse', 'HEAD'), dirty: false });
  writeFileSync(join(folder, 'sweeps/a.yaml'), 'seed: 22');
  expect((await readGitState(folder)).dirty).toBe(true);
});
