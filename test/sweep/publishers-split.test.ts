import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HELD_OUT, rowsWith, TRAINING } from '../../src/data/partition.js';
import { Messages } from '../../src/support/messages.js';
import { stringAt } from '../../src/support/strings.js';
import { prepare } from '../../src/sweep/prepare.js';
import { scratch, textsweep } from '../support/cli.js';
import { zipOf } from '../support/data.js';

const SIZES = { train: 30, dev: 8, test: 12 };
const classOf = (row) => (row % 2 ? 'odd' : 'even');
/** Each text starts with its part, and each part numbers its rows from 0. */
const lines = (part, line) =>
  Array.from(
    { length: SIZES[part] },
    (_, row) => `${line(`${part} row ${row} is ${classOf(row)}`, classOf(row), row)}\n`,
  ).join('');
const csv = (part) => `id,text,label\n${lines(part, (text, label, row) => `${row},${text},${label}`)}`;
const unlabelled = `id,text\n${lines('test', (text, _, row) => `${row},${text}`)}`;
const jsonl = (part) => lines(part, (text, label) => JSON.stringify({ text, label }));
const eachPart = (files) => Object.assign({}, ...Object.keys(SIZES).map(files));
const marked = (column, names, label = (_, own) => own) => ({
  'data/a.csv': `${column},text,queue\n${Object.keys(names)
    .map((part) => lines(part, (text, own) => `${names[part]},${text},${label(part, own)}`))
    .join('')}`,
});

async function read(input, set = []) {
  const messages = new Messages();
  const { dataset, split, experiment } = await prepare({ input, set }, messages);
  const partsIn = (partition, role) => {
    const counts = {};
    for (const row of partition ? rowsWith(partition, role) : []) {
      const [part] = stringAt(dataset.texts, row).split(' ');
      counts[part] = (counts[part] ?? 0) + 1;
    }
    return counts;
  };
  const sides = { trained: partsIn(split.training, TRAINING), tested: partsIn(split.test, HELD_OUT) };
  return { sides, dataset, experiment, ...messages.lists() };
}

const ON_TEST = { trained: { train: 30, dev: 8 }, tested: { test: 12 } };
const ON_DEV = { trained: { train: 30 }, tested: { dev: 8 } };

test.each([
  ['a column', marked('split', { train: 'train', dev: 'val', test: 'test' }), ON_TEST],
  ['a column named like a label', marked('type', { test: 'Hold-out', train: 'TRAINING', dev: 'dev_set' }), ON_TEST],
  ['a column with no test part', marked('part', { train: 'train', dev: 'valid' }), ON_DEV],
  [
    'a column whose test labels are withheld',
    marked('set', { train: 'train', dev: 'dev', test: 'test' }, (part, own) => (part === 'test' ? 'hidden' : own)),
    ON_DEV,
  ],
  [
    'files',
    { ...eachPart((part) => ({ [`data/${part}.csv`]: csv(part) })), 'data/sample.csv': 'id,label\n1,odd\n' },
    ON_TEST,
  ],
  [
    'files with an unlabelled test part',
    { 'data/train.csv': csv('train'), 'data/dev.csv': csv('dev'), 'data/test.csv': unlabelled },
    ON_DEV,
  ],
  [
    'an archive',
    {
      'data/a.zip': zipOf(
        eachPart((part) => ({ [`x/cola_${part}.tsv`]: lines(part, (text, label) => `${label}\t${text}`) })),
      ),
    },
    ON_TEST,
  ],
  [
    "fastText's files",
    eachPart((part) => ({ [`data/a.${part}`]: lines(part, (text, label) => `__label__${label} ${text}`) })),
    ON_TEST,
  ],
  ['folders of tables', eachPart((part) => ({ [`data/${part}/rows.jsonl`]: jsonl(part) })), ON_TEST],
  [
    'folders, one unlabelled',
    { 'data/train/a.csv': csv('train'), 'data/val/a.csv': csv('dev'), 'data/test/a.csv': unlabelled },
    ON_DEV,
  ],
  [
    'folders of documents',
    eachPart((part) =>
      Object.fromEntries(
        lines(part, (text) => text)
          .trim()
          .split('\n')
          .map((text, row) => [`data/${part}/${classOf(row)}/${row}.txt`, text]),
      ),
    ),
    ON_TEST,
  ],
  [
    'parallel files',
    eachPart((part) => ({
      [`data/${part}_text.txt`]: lines(part, (text) => text),
      [`data/${part}_labels.txt`]: lines(part, (_, label) => label),
    })),
    ON_TEST,
  ],
  [
    'folders of parallel files',
    eachPart((part) => ({
      [`data/${part}/seq.in`]: lines(part, (text) => text),
      [`data/${part}/label`]: lines(part, (_, label) => label),
    })),
    ON_TEST,
  ],
  [
    'a file for each class',
    eachPart((part) =>
      Object.fromEntries(
        ['odd', 'even'].map((own) => [
          `data/${part}/${own}.txt`,
          lines(part, (text, label) => (label === own ? text : '')).replace(/^\n/gm, ''),
        ]),
      ),
    ),
    ON_TEST,
  ],
  [
    "Hugging Face's shards",
    {
      'data/README.md': '#',
      'data/data/train-00000-of-00002-1f.jsonl': jsonl('train'),
      'data/data/train-00001-of-00002-9c.jsonl': jsonl('dev'),
      'data/data/test-00000-of-00001-ab.jsonl': jsonl('test'),
    },
    ON_TEST,
  ],
])('run and init take the split from %s', async (_, files, sides) => {
  const folder = scratch(files);
  const [only, ...others] = Object.keys(files);
  const path = others.length > 0 ? 'data' : only;
  const alone = await read(join(folder, path));
  expect(alone.sides).toEqual(sides);
  expect(alone.dataset.classes).toEqual(['even', 'odd']);
  expect(alone.notes.join()).toContain('--set split.test=0.2');

  await textsweep(['init', path, '--out', 'e.yaml'], folder);
  const written = await read(join(folder, 'e.yaml'));
  expect(written.dataset.summary.hash).toBe(alone.dataset.summary.hash);
  expect(written.sides).toEqual(sides);
  expect(written.warnings.join()).not.toContain('ignores');
});

test('an unlabelled test file, and a column that only looks like a split, are left alone', async () => {
  const folder = scratch({
    'kaggle/train.csv': csv('train'),
    'kaggle/test.csv': unlabelled,
    ...marked('stage', { train: 'train', dev: 'production', test: 'test' }),
  });
  expect((await read(join(folder, 'kaggle'))).sides).toEqual({ trained: { train: 30 }, tested: {} });
  expect((await read(join(folder, 'data/a.csv'))).experiment.split.test).toBe('none');
});

test.each([
  ['data/a.csv', marked('split', { train: 'train', test: 'test' }), 42],
  ['data', eachPart((part) => ({ [`data/${part}.csv`]: csv(part) })), 30],
])(
  'an experiment on %s keeps its rows with a warning, and split.test turns the guess off',
  async (path, files, rows) => {
    const folder = scratch({ ...files, 'e.yaml': `data: ${path}\nmodels: [naiveBayes]` });
    const [file, alone] = [await read(join(folder, 'e.yaml')), await read(join(folder, path), ['split.test=0.2'])];
    for (const { dataset, experiment } of [file, alone])
      expect([dataset.summary.rows, experiment.split.test]).toEqual([rows, 0.2]);
    expect(file.warnings.join()).toContain('a split of its own');
    expect(alone.warnings.join()).not.toContain('a split of its own');
  },
);

test('a run on several files can be audited, exported, rerun and followed', async () => {
  const folder = scratch(eachPart((part) => ({ [`data/${part}.csv`]: csv(part) })));
  const quick = ['--no-report', '--json', '--workers', 1];
  const json = async (...args) => JSON.parse((await textsweep([...args, ...quick], folder)).stdout);
  const first = await json('run', 'data', '--set', 'models=[naiveBayes]');
  for (const args of [
    ['audit', 'latest', '--top', 50, '--out', 'check.csv'],
    ['export', 'latest', '--out', 'm.model'],
  ])
    expect((await textsweep(args, folder)).status).toBe(0);
  expect(new Set(readFileSync(join(folder, 'check.csv'), 'utf8').match(/^\d+/gm)).size).toBe(50);
  writeFileSync(join(folder, 'fix.csv'), 'id,correction\n50,even\n');
  const { dataset } = await read(join(folder, 'data'), [`data.corrections=${join(folder, 'fix.csv')}`]);
  expect(dataset.summary.classes).toEqual({ even: 26, odd: 24 });
  expect((await json('rerun', 'latest')).split).toEqual(first.split);
  expect(
    (await json('run', 'data', '--set', 'models=[naiveBayes]', '--set', 'split.test.run=latest')).split,
  ).toMatchObject(first.split);
});
