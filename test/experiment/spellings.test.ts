import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { sourceOfPath } from '../../src/experiment/load.js';
import { scratch, textsweep } from '../support/cli.js';
import { planOf } from '../support/experiments.js';

test.each(['01', '1.10', '1e3', '0x1F', '007', '12345678901234567890'])('%s keeps its spelling', (word) => {
  const inFile = planOf(`
data: { path: a.csv, label: ${word}, positive: ${word}, labels: { ${word}: ${word} }, where: { ${word}: [${word}] } }
split: { group: ${word}, test: { column: ${word}, value: ${word} } }
explore: [${word}]
features: { columns: [{ column: ${word}, encoding: oneHot }] }
models: { type: linearSvc, classWeight: { ${word}: 2.0 } }`);
  const bySet = planOf(
    '{ data: a.csv, models: linearSvc }',
    ...['data.label', 'data.positive', `data.labels.${word}`, 'split.group'].map((path) => `${path}=${word}`),
    `data.where={ ${word}: [${word}] }`,
    `split.test={ column: ${word}, value: ${word} }`,
    `explore=[${word}]`,
    `features.columns=[{ column: ${word}, encoding: oneHot }]`,
    `models.linearSvc.classWeight.${word}=2.0`,
  );
  for (const { experiment, params } of [inFile, bySet]) {
    expect(experiment).toMatchObject({
      data: { label: word, positive: word, labels: { [word]: word }, where: { [word]: [word] } },
      split: { group: word, test: { column: word, value: word } },
      explore: [word],
    });
    expect(params[0].features.columns[0].column).toBe(word);
    expect(params[0].model.classWeight).toEqual({ [word]: 2 });
  }
});

test('3.1 and 3.10 are two keys, and a key given twice is still refused', () => {
  const labelsOf = (labels) =>
    planOf(`{ data: { path: a.csv, labels: ${labels} }, models: majority }`).experiment.data.labels;
  expect(labelsOf('{ 3.1: old, 3.10: new }')).toEqual({ '3.1': 'old', '3.10': 'new' });
  expect(() => labelsOf('{ 01: a, 01: b }')).toThrow(/unique/);
});

test('options stay numbers, and a weight for 1.0 is for the class 1', () => {
  const { experiment, params } = planOf(
    `{ data: { path: a.csv, label: 2, sample: 0.50 }, split: { test: 0.20 }, explore: [{ column: a, binWidth: 0.50 }],
       models: { type: linearSvc, C: 1e3, classWeight: { 1.0: 1e1 } } }`,
    'seed=007',
  );
  expect(experiment).toMatchObject({
    seed: 7,
    data: { label: 2, sample: 0.5 },
    split: { test: 0.2 },
    explore: [{ binWidth: 0.5 }],
  });
  expect(params[0].model).toMatchObject({ C: 1000, classWeight: { 1: 10 } });
});

test('an experiment file in Windows-1250 renames its labels rightly, and says how it was read', async () => {
  const rows = Array.from({ length: 20 }, (_, row) => `good one ${row},01\nbad one ${row},02\n`).join('');
  const experiment = 'data: { path: a.csv, labels: { 01: świetny, 02: słaby } }\nmodels: [naiveBayes]\n';
  const folder = scratch({ 'a.csv': `text,label\n${rows}`, 'a.yaml': iconv.encode(experiment, 'windows-1250') });
  const { stdout, stderr } = await textsweep(['run', 'a.yaml', '--json'], folder);
  expect(stderr).toContain('a.yaml is not UTF-8, and was read as windows-1250');
  expect(stdout).toContain('"świetny"');
});

test('data.encoding settles the page of an experiment file with too few words to tell', () => {
  const read = (text) => sourceOfPath(join(scratch({ 'a.yaml': iconv.encode(text, 'windows-1250') }), 'a.yaml'));
  expect(read('data: { positive: słaby }').warnings.join()).toMatch(/may be windows-1250.*data.encoding/);
  expect(read('data: { positive: słaby, encoding: windows-1250 }').value.data.positive).toBe('słaby');
});
