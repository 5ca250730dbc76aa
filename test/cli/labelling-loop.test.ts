import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { scratch, textsweep } from '../support/cli.js';
import { load, workbookOf } from '../support/data.js';

const DATA =
  'id,text,label\n007,red apple,fruit\n123456789012345678,green leek,fruit\n-x,ripe pear,veg\n4,raw kale,veg\n5,wet fig,fruot\n';
const corrected = (sheet, data = DATA, options = {}, name = 'check.csv') =>
  load({ 'data.csv': data, [name]: sheet }, { corrections: name, ...options });
const labelsOf = ({ rows }) => rows.map(([, label]) => label);

describe('data.corrections', () => {
  test('reads a sheet whose ids, delimiter and encoding a spreadsheet changed', async () => {
    const sheet =
      "id;text;score;correction\r\n7;red apple;0,9;VEG\r\n1,23457E+17;green leek;0,8;veg \r\n'-x;ripe pear;0,7;fruit\r\n4;raw kale;0,1;\r\n5;wet fig;0,1;fruit\r\n";
    const dataset = await corrected(Buffer.from(`\ufeff${sheet}`, 'utf16le'));
    expect(labelsOf(dataset)).toEqual(['veg', 'veg', 'fruit', 'veg', 'fruit']);
    expect(dataset.summary).toMatchObject({ corrected: 4, positive: 'veg' });
  });

  test('reads a workbook, and rows whose empty last cell was left off', async () => {
    const book = workbookOf({
      check: [
        ['id', 'correction'],
        [4, 'fruit'],
      ],
    });
    expect(labelsOf(await corrected(book, DATA, {}, 'check.xlsx'))[3]).toBe('fruit');
    const short = 'id,text,given,correction\n5,wet fig,fruot\n4,raw kale,veg,fruit\n7,red apple,fruit\n';
    expect(labelsOf(await corrected(short))[3]).toBe('fruit');
  });

  test.each([
    ['id,text,correction\n99,raw kale,veg\n', /check\.csv, line 2: no labelled row .* "99"/],
    ['id,correction\n4,vge\n', /line 2: the data has no class "vge"/],
    ['id,correction\n4,veg\n4,fruit\n', /line 3: .*line 2 gives the same row another label/],
    ['id,label\n4,veg\n', /no column "correction"/],
  ])('refuses %j', (sheet, message) => expect(corrected(sheet)).rejects.toThrow(message));

  test('follows a text whose row number has changed, and never corrects the row that took its place', async () => {
    const data = 'text,label\nnew row,a\nfirst row,a\nsecond row,b\n';
    expect(labelsOf(await corrected('id,text,correction\n1,first row,b\n', data))).toEqual(['a', 'b', 'b']);
    await expect(corrected('id,text,correction\n1,gone row,b\n', data)).rejects.toThrow(/no longer has this text/);
  });

  test('corrects a class that was cut from a number or won a vote', async () => {
    const scores = 'text,label\none,0.1\ntwo,0.2\nthree,0.9\n';
    const [low, , high] = labelsOf(await load({ 'data.csv': scores }, { cuts: [0.5] }));
    expect(labelsOf(await corrected(`id,correction\n1,${high}\n`, scores, { cuts: [0.5] }))).toEqual([high, low, high]);
    const votes = 'text,label\none,a|a|b\ntwo,a|a|a\nthree,b|b|a\n';
    expect(labelsOf(await corrected('id,correction\n1,b\n', votes, { votes: true }))).toEqual(['b', 'a', 'b']);
  });

  test('takes a list of labels as JSON or with commas, and a later sheet overrules', async () => {
    const files = {
      'data.csv': 'text,label\none,a|b\ntwo,a\nthree,b\nfour,c\n',
      'first.csv': 'id,correction\n1,[]\n2,"[""b"",""c""]"\n3,a\n',
      'second.csv': 'id,correction\n3,"c, a"\n',
    };
    const dataset = await load(files, { corrections: ['first.csv', 'second.csv'] });
    expect(labelsOf(dataset)).toEqual([[], ['b', 'c'], ['a', 'c'], ['c']]);
  });
});

test('the loop closes: run, audit, correct, add rows, compare', async () => {
  const truth = (row) => (row % 2 ? 'odd' : 'even');
  const line = (row) =>
    `r${row},${truth(row)} number n${row},${row < 200 && row % 9 === 0 ? truth(row + 1) : truth(row)}\n`;
  const lines = (from, count) => Array.from({ length: count }, (_, at) => line(from + at)).join('');
  const folder = scratch({
    'data.csv': `id,text,label\n${lines(0, 200)}`,
    'e.yaml': 'data: data.csv\nmodels: [naiveBayes]\nmetric: accuracy',
  });
  const json = async (...args) => {
    const { stdout, stderr } = await textsweep([...args, '--json'], folder);
    return stdout ? JSON.parse(stdout) : stderr;
  };
  const run = (...set) => json('run', 'e.yaml', '--no-report', '--workers', 1, ...set.flatMap((one) => ['--set', one]));
  const testIds = ({ dir, best }) =>
    parse(readFileSync(join(dir, 'predictions', `${best}.csv`)), { from: 2 }).map(([id]) => id);

  const first = await run();
  await json('audit', 'latest', '--top', 23, '--out', 'check.csv');
  const sheet = readFileSync(join(folder, 'check.csv'), 'utf8');
  writeFileSync(
    join(folder, 'check.csv'),
    sheet.replace(/^r(\d+),.*,$/gm, (all, row) => all + truth(row)),
  );
  const copy = `copy${line(Number(testIds(first)[0].slice(1)))}`;
  writeFileSync(join(folder, 'data.csv'), `id,text,label\n${lines(200, 50)}${lines(0, 200)}${copy}`);

  const apart = await run('data.corrections=check.csv');
  const [unpaired] = (await json('compare', first.id, apart.id)).differences;
  expect(unpaired.verdict).toBe('unpaired');
  expect(unpaired.notes.join()).toContain(`--set split.test.run=${first.id}`);

  const second = await run('data.corrections=check.csv', 'split.test.run=latest~1');
  expect(testIds(second)).toEqual(testIds(first));
  expect(second).toMatchObject({ data: { corrected: 23 }, split: { trainingRows: 210, testRun: first.id } });
  // Both models are right on every row, though the first was marked down for the wrong labels.
  expect(first.trials[0].test.accuracy).toBeLessThan(1);
  for (const ids of [
    [first.id, second.id],
    [second.id, first.id],
  ]) {
    const [found] = (await json('compare', ...ids)).differences;
    expect(found).toMatchObject({ verdict: 'tied', test: { difference: 0 }, rescored: { first: 1, other: 1 } });
  }
  expect((await textsweep(['compare', first.id, second.id], folder)).stdout).toMatch(
    /^\W*Run 2 has the same.*later labels/s,
  );

  await textsweep(['remove', first.id], folder);
  expect((await textsweep(['export', second.id, '--out', 'm.model'], folder)).status).toBe(0);
  expect((await json('rerun', second.id, '--no-report')).split).toEqual(second.split);
});
