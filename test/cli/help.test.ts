import { expect, test } from 'vitest';
import { textsweep } from '../support/cli.js';

const help = async (columns, ...args) => (await textsweep(args, undefined, { COLUMNS: String(columns) })).stdout;

test('the help lists every command under a heading, on one line each at 80 columns', async () => {
  const text = await help(80, '--help');
  const known = /Name a command: (.*)\./.exec((await textsweep([])).stderr)[1].split(', ');
  expect(known).toEqual(expect.arrayContaining(['run', 'ui', 'tag', 'publish']));
  expect(text.match(/^ .*/gm).map((line) => line.trim().split(' ')[0])).toEqual(known);
  expect(text).toMatch(/\n\nShare results\n {2}report .*\n {2}publish .*\n\n/);
  expect(text).not.toMatch(/.{81}/);
});

test('the help wraps on a narrow screen, however it is asked for', async () => {
  const text = await help(50, '-h');
  expect(text).not.toMatch(/.{51}/);
  expect(await help(50, 'help')).toBe(text);
});

test('a command keeps its own help', async () => {
  expect(await help(80, 'tag', '--help')).toMatch(/^textsweep tag <run>.*--remove/s);
});
