import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { mapInTurn, scratch, textsweep } from '../support/cli.js';
import { madeUpRows, toCsv } from '../support/texts.js';

test('inspect counts empty cells, duplicates and conflicting labels', async () => {
  const folder = scratch({ 'a.csv': 'text;label;remark\na b;x;\na b;y;\nc d;x;seen\nc d;x;\ne f;;\n' });
  const { status, stdout, stderr } = await textsweep(['inspect', 'a.csv', '--json'], folder);
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    format: 'csv',
    layout: { delimiter: ';' },
    text: ['text'],
    label: 'label',
    rows: 4,
    classes: { x: 3, y: 1 },
    empty: { text: 0, label: 1, remark: 4 },
    duplicates: { rows: 2, conflictingTexts: 1 },
  });
  expect(stderr).toMatch(/warning: Dropped 1 row/);
});

test('inspect describes a file that has no labels, and shows control characters without obeying them', async () => {
  const folder = scratch({ 'a.csv': 'id,text\n1,\x1b[2Jgood film\n' });
  const { status, stdout, stderr } = await textsweep(['inspect', 'a.csv'], folder);
  expect(status).toBe(0);
  expect(stdout).toContain('\\u001b[2Jgood film');
  expect(stderr).toMatch(/No column of a.csv looks like a label/);
});

test("a problem in an experiment's data exits with 2 and names the experiment's line", async () => {
  const folder = scratch({
    'a.csv': 'text,label\na b,x\nc d,y\n',
    'e.yaml': 'models: [majority]\ndata:\n  path: a.csv\n  label: lable\n',
  });
  const { status, stderr } = await textsweep(['inspect', 'e.yaml'], folder);
  expect(status).toBe(2);
  expect(stderr).toMatch(/e.yaml.*4.*Did you mean "label"/);
});

test('init writes the sweep that run tries on the data alone, whatever the names are', async () => {
  const rows = madeUpRows({ rows: 60, classes: ['no', '#1\nyes'] }).map(({ text, label }) => ({
    'what: [they], said': text,
    true: label,
  }));
  const folder = scratch({ 'my data.csv': toCsv(rows) });
  expect((await textsweep(['init', 'my data.csv', '--out', 'sweeps/e.yaml'], folder)).status).toBe(0);
  const written = parse(readFileSync(join(folder, 'sweeps/e.yaml'), 'utf8'));
  expect(written.data).toEqual({ path: '../my data.csv', text: 'what: [they], said', label: 'true' });
  const [fromFile, fromData] = await mapInTurn(['sweeps/e.yaml', 'my data.csv'], async (input) =>
    JSON.parse((await textsweep(['run', input, '--dry-run', '--json'], folder)).stdout),
  );
  expect(fromFile.trials.length).toBeGreaterThan(1);
  expect(fromFile.trials).toEqual(fromData.trials);
});

test('init overwrites nothing without --force', async () => {
  const folder = scratch({ 'a.csv': 'text,label\na b,x\nc d,y\n', 'a.yaml': 'mine' });
  expect((await textsweep(['init', 'a.csv'], folder)).status).toBe(2);
  expect(readFileSync(join(folder, 'a.yaml'), 'utf8')).toBe('mine');
  expect((await textsweep(['init', 'a.csv', '--force'], folder)).status).toBe(0);
});

test('fetch downloads nothing when the data is there', async () => {
  const folder = scratch({
    'data/a.csv': 'x',
    'e.yaml': 'models: [majority]\ndata: { path: a.csv, source: { note: By hand. } }\n',
  });
  expect(JSON.parse((await textsweep(['fetch', 'e.yaml', '--json'], folder)).stdout)).toEqual({
    path: join('data', 'a.csv'),
    downloaded: false,
  });
});

test('init --embed writes the sweep that run --embed tries', async () => {
  const folder = scratch({ 'rows.csv': toCsv(madeUpRows()) });
  await textsweep(['init', 'rows.csv', '--embed'], folder);
  const planned = async (...args) =>
    (await textsweep(['run', ...args, '--dry-run'], folder)).stdout.match(/^[\da-f]{10} .*/gm);
  const written = await planned('rows.yaml');
  expect(written.join()).toContain('embedding=Xenova/all-MiniLM-L6-v2');
  expect(written).toEqual(await planned('rows.csv', '--embed'));
});
