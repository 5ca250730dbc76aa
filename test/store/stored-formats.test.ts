// Never regenerate this fixture: it stands for the runs that users already have. A new format gets a new one.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readPredictions } from '../../src/store/predictions.js';
import { scratch, textsweep } from '../support/cli.js';
import { projectRoot } from '../support/requirements.js';

const fixture = join(projectRoot, 'test/fixtures/run-v1');
const stored = JSON.parse(readFileSync(join(fixture, 'summary.json'), 'utf8'));

test('a run stored in format 1 opens whole in show, list and compare', async () => {
  const folder = scratch();
  cpSync(fixture, join(folder, 'results/old'), { recursive: true });
  const printed = async (...args) => {
    const { status, stdout, stderr } = await textsweep(args, folder);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return stdout;
  };
  const json = async (...args) => JSON.parse(await printed(...args, '--json'));
  expect(await json('show', 'latest')).toMatchObject({ ...stored, id: 'old', dir: expect.stringMatching(/old$/) });
  expect(await printed('show', 'old')).toMatch(/1 \* +b99ba14ca5 +linearSvc +0\.9000/);
  expect(await json('list')).toMatchObject([{ id: 'old', name: 'made-up', tags: ['fixture'], cv: 0.9, test: 0.9 }]);
  const tie = { difference: 0, pValue: 1 };
  expect(await json('compare', 'old', fixture)).toMatchObject({
    differences: [{ verdict: 'tied', cv: tie, test: tie, mcNemar: { pValue: 1 }, notes: [] }],
    warnings: [],
  });
});

test('predictions packed in format 1 agree with the CSV beside them', () => {
  const { labels, predictions } = readPredictions(fixture, stored.best);
  const [, ...lines] = readFileSync(join(fixture, `predictions/${stored.best}.csv`), 'utf8')
    .trim()
    .split(/\r?\n/);
  const cells = lines.map((line) => line.split(','));
  expect(Array.from(labels, (label) => stored.classes[label])).toEqual(cells.map((row) => row[1]));
  expect([...predictions.margins]).toEqual(cells.map((row) => expect.closeTo(Number(row[4]), 5)));
});
