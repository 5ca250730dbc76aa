import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { json, proseOf } from '../report/runs.js';
import { scratch, textsweep } from '../support/cli.js';
import { workbookOf } from '../support/data.js';

// Only the side column tells the class.
const ROWS = Array.from({ length: 60 }, (_, row) => [
  row % 2 ? 'yes' : 'no',
  `some words ${row % 7} here`,
  row % 2 ? 'red' : 'blue',
]);
const csv = (rows) => `${rows.map((row) => row.join()).join('\n')}\n`;

async function trained(header, files) {
  const experiment = {
    data: { path: 'data.csv', label: 1, text: 2 },
    features: { columns: [{ column: 3, encoding: 'oneHot' }] },
    models: ['linearSvc'],
  };
  const folder = scratch({ 'data.csv': csv([...header, ...ROWS]), 'x.json': JSON.stringify(experiment), ...files });
  await json(['run', 'x.json', '--no-report', '--workers', '1'], folder);
  return (file) => textsweep(['predict', 'latest', file], folder);
}

test('a side column that was given by number is found by its name, and an empty row keeps its place', async () => {
  const rows = [
    ['colour', 'text', 'other'],
    ['red', 'some words', 'blue'],
    ['', '', ''],
    ['blue', 'some words', 'red'],
  ];
  const predict = await trained([['label', 'text', 'colour']], {
    'new.csv': csv(rows),
    'new.xlsx': workbookOf({ S: rows }),
    'lacking.csv': 'text,a,b\nsome words,red,red\n',
  });
  for (const file of ['new.csv', 'new.xlsx'])
    expect((await predict(file)).stdout).toMatch(/^row,label\n1,yes\n2,(yes|no)\n3,no\n$/);
  expect(await predict('lacking.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no column "colour"'),
  });
});

test('without a header, a side column moves up when the label is left out', async () => {
  const predict = await trained([], { 'new.csv': csv(ROWS.map((row) => row.slice(1))) });
  expect((await predict('new.csv')).stdout.split('\n').slice(1, 3)).toEqual(['1,no', '2,yes']);
});

test('classes that a file names apart from their numbers are shown with the names', async () => {
  const folder = scratch({
    'hf.parquet': readFileSync(
      join(import.meta.dirname, '../fixtures/cases/huggingface-class-labels/hf-minus1.parquet'),
    ),
  });
  const { classes, report } = await json(['run', 'hf.parquet', '--set', 'models=naiveBayes'], folder);
  expect(classes).toEqual(['0', '1', '2']);
  for (const shown of [proseOf(report), (await textsweep(['show', 'latest'], folder)).stdout])
    expect(shown).toContain('1 (neutral)');
});
