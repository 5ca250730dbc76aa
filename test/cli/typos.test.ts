import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { wrapWords } from '../../src/cli/terminal/output.js';
import { scratch, textsweep } from '../support/cli.js';
import { madeUpRows, toCsv } from '../support/texts.js';

const rows = madeUpRows({ rows: 60, classes: ['a', 'b'] });

async function afterRun(data) {
  const folder = scratch({ 'rows.csv': data, 'new.csv': 'text\nc0w1 c0w2\n', 'other.csv': 'id,body\n1,c0w1 c0w2\n' });
  const set = ['--set', 'models=naiveBayes', '--set', 'features={}'];
  expect((await textsweep(['run', 'rows.csv', ...set, '--no-report'], folder)).status).toBe(0);
  return folder;
}

test.each([
  ['a header', toCsv(rows)],
  ['no header', rows.map(({ label, text }) => `${label},${text}\n`).join('')],
])('predict replaces its earlier output, but not training data with %s', async (_, data) => {
  const folder = await afterRun(data);
  const predictTo = (out) => textsweep(['predict', 'latest', 'new.csv', '--out', out], folder);
  expect(await predictTo('rows.csv')).toMatchObject({ status: 2, stderr: expect.stringMatching(/holds texts/) });
  expect(readFileSync(join(folder, 'rows.csv'), 'utf8')).toBe(data);
  expect([(await predictTo('out.csv')).status, (await predictTo('out.csv')).status]).toEqual([0, 0]);
});

test('a file is not written under the name of another format', async () => {
  const folder = await afterRun(toCsv(rows));
  expect((await textsweep(['export', 'latest', '--out', 'new.csv'], folder)).stderr).toMatch(
    /export writes a model file/,
  );
  expect(readFileSync(join(folder, 'new.csv'), 'utf8')).toBe('text\nc0w1 c0w2\n');
  expect((await textsweep(['predict', 'latest', 'new.csv', '--out', 'a.parquet'], folder)).stderr).toMatch(
    /predict writes CSV/,
  );
});

test('predict says how to name another text column, and show counts the fits', async () => {
  const folder = await afterRun(toCsv(rows));
  expect((await textsweep(['predict', 'latest', 'other.csv', '--set', 'data.header=true'], folder)).stderr).toMatch(
    /with --text/,
  );
  expect((await textsweep(['show', 'latest'], folder)).stdout).toMatch(/fits +25 computed/);
});

test.each([
  [['run', 'a.csv', '--lable', 'x'], 'Unknown flag --lable. Did you mean --label?\nSee textsweep run --help.'],
  [['run', 'a.csv', '--dry-rn'], 'Unknown flag --dry-rn. Did you mean --dry-run?'],
  [['run', 'a.csv', '--no-reprt'], 'Did you mean --no-report?'],
  [['run', 'a.csv', '--label'], '--label needs a value.'],
  [['show'], 'An argument is missing: textsweep show <run>'],
  [['export', 'latest'], '--out is required.'],
  [['cache', 'clean'], 'action cannot be "clean". The choices are "size", "clear".'],
  [[], 'Name a command: run, rerun, worker'],
  [['rn'], 'Unknown command. Did you mean run?'],
])('the usage %j is explained', async (args, message) => {
  expect(await textsweep(args, scratch())).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test('help with a command prints that command’s help', async () => {
  expect((await textsweep(['help', 'run'], scratch())).stdout).toContain('--dry-run');
});

test('messages break between words, and a long path stays whole', () => {
  expect(wrapWords('scores 0.9893 against 0.7466', 13)).toBe('scores 0.9893\nagainst\n0.7466');
  expect(wrapWords('see /a/very/long/path now', 10)).toBe('see\n/a/very/long/path\nnow');
  expect(wrapWords('  it fits', 9)).toBe('  it fits');
});
