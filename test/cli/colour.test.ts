import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { hasColour } from '../../src/cli/terminal/colour.js';
import { cliPath, scratch, textsweep } from '../support/cli.js';
import { madeUpSweep, storeRun } from '../support/sweeps.js';

const ESC = '\u001b';
const FORCED = { FORCE_COLOR: '1', NO_COLOR: '', COLUMNS: '60' };

function project() {
  const folder = scratch();
  storeRun(join(folder, 'results'), madeUpSweep([{}]), { note: `a${ESC}[2Jb` });
  return folder;
}

test.each([
  [true, {}, true],
  [false, {}, false],
  [true, { NO_COLOR: '1' }, false],
  [true, { NO_COLOR: '' }, true],
  [true, { TERM: 'dumb' }, false],
  [true, { FORCE_COLOR: '0' }, false],
  [false, { FORCE_COLOR: '1' }, true],
  [true, { FORCE_COLOR: '1', NO_COLOR: '1' }, false],
])('a terminal: %s, with %j, has colour: %s', (isTTY, env, expected) => {
  expect(hasColour({ isTTY }, env)).toBe(expected);
});

test("colour changes neither the layout nor the escaping of a user's text", async () => {
  const folder = project();
  for (const args of [['list'], ['show', 'latest']]) {
    const coloured = (await textsweep(args, folder, FORCED)).stdout;
    expect(coloured).toContain(`${ESC}[1m`);
    expect(coloured).not.toContain(`${ESC}[2J`);
    expect(stripVTControlCharacters(coloured)).toBe((await textsweep(args, folder, { COLUMNS: '60' })).stdout);
  }
});

test('formats for programs and papers never have colour', async () => {
  const folder = project();
  for (const format of ['json', 'csv', 'markdown', 'latex']) {
    const { status, stdout } = await textsweep(['list', '--format', format], folder, FORCED);
    expect([status, stdout.includes(ESC)], format).toEqual([0, false]);
  }
});

test('only the prefix of a warning is yellow', async () => {
  const { stderr } = await textsweep(['tag', 'latest', '--remove', 'absent'], project(), FORCED);
  expect(stderr.split(' ')[0]).toBe(`${ESC}[33mwarning:${ESC}[39m`);
});

const hasScript = process.platform === 'linux' && spawnSync('script', ['--version']).status === 0;

test.runIf(hasScript)('on a terminal, a command that runs on a thread has a red error prefix', () => {
  const env = { ...process.env, TERM: 'xterm', NO_COLOR: '', NODE: process.execPath, CLI: cliPath };
  const command = '"$NODE" "$CLI" run missing.yaml';
  const { stdout } = spawnSync('script', ['-qc', command, '/dev/null'], { cwd: scratch(), env, encoding: 'utf8' });
  expect(stdout).toContain(`${ESC}[31merror:${ESC}[39m `);
});
