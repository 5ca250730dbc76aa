import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/cli.js';
import { madeUpRows, toCsv } from '../support/texts.js';
import { json } from './runs.js';

test('the index lists suites and comparisons, and follows tag and remove; a suite links to all its runs', async () => {
  const own = { data: { path: 'rows.csv' } };
  const folder = scratch({
    'rows.csv': toCsv(madeUpRows({ rows: 60 })),
    'suite.json': JSON.stringify({ split: { folds: 2 }, models: ['naiveBayes'], datasets: { 'a<b': own, two: own } }),
  });
  const page = (name) => readFileSync(join(folder, `pages/${name}.html`), 'utf8');
  const { id, runs } = await json(['run', 'suite.json', '--workers', '1', '--no-report'], folder);
  const ids = runs.map((run) => run.id);
  await json(['report', ids[0], '--reports', 'pages'], folder);
  await json(['report', id, '--reports', 'pages', '--workers', '1'], folder);
  for (const run of ids) expect(page(id)).toContain(`href="./${run}.html"`);
  expect(page('index')).toContain(`href="./${id}.html"`);

  await json(['report', ...ids, '--reports', 'pages'], folder);
  expect(page('index')).toMatch(/href="\.\/compare-\w+\.html">suite: a&lt;b vs\. suite: two</);
  await json(['tag', ids[0], 'keeper'], folder);
  expect(page('index')).toContain('>keeper<');
  await json(['remove', ids[0], id], folder);
  expect([ids[0], id, ids[1]].map((own) => page('index').includes(own))).toEqual([false, false, true]);
});
