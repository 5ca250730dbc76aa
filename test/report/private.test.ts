import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch, textsweep } from '../support/cli.js';
import { isolateFromMlflow, startMockMlflow } from '../support/mlflow.js';
import { madeUpRows, toCsv } from '../support/texts.js';
import { json, proseOf } from './runs.js';

// Every column but the label is marked, since a private page names the classes.
const MARK = 'zqx';
const rows = madeUpRows({ rows: 120, signal: 0.1 }).map(({ id, text, label }, at) => ({
  id: `${MARK}id${id}`,
  text: text.replaceAll('w', `${MARK}w`),
  label: at === 3 ? '' : label,
  owner: `${MARK}owner${at % 4}`,
  team: `${MARK}team${at % 30}`,
  size: `${at} ${MARK}s`,
  guess: at === 5 ? `${MARK}guess` : label,
}));
const given = [...rows, rows[0], { id: `${MARK}stranger`, label: rows[0].label }];
const script = (body) => ({
  type: 'command',
  run: [
    process.execPath,
    '-e',
    `const rows = fs.readFileSync(process.env.TEXTSWEEP_PREDICT, 'utf8').trim().split('\\n').map((line) => JSON.parse(line)); ${body}`,
  ],
});
const crashes = { ...script('console.error(rows[0].text); process.exit(3)'), name: 'crashes' };
const echoes = script(
  "fs.writeFileSync(process.env.TEXTSWEEP_OUTPUT, rows.map(({ id }) => JSON.stringify({ label: id })).join('\\n'))",
);
const experiment = {
  data: { path: 'rows.csv', id: 'id', text: 'text', label: 'label' },
  split: { folds: 2, group: 'team' },
  explore: ['owner', 'size'],
  features: { columns: [{ column: 'owner', encoding: 'oneHot' }] },
  models: [
    'naiveBayes',
    { type: 'predictions', name: 'file', path: 'given.csv', otherwise: rows[0].label },
    { type: 'predictions', name: 'column', column: 'guess', otherwise: rows[0].label },
    { type: 'predictions', name: 'partial', path: 'partial.csv' },
    crashes,
    { ...echoes, name: 'echoes' },
    { type: 'module', name: 'throws', path: 'throws.mjs' },
  ],
};

async function ran(sweep, ...flags) {
  const folder = scratch({
    'rows.csv': toCsv(rows),
    'given.csv': toCsv(given.map(({ id, label }) => ({ id, prediction: label }))),
    'partial.csv': toCsv(rows.slice(0, 60).map(({ id, guess }) => ({ id, prediction: guess }))),
    'throws.mjs': 'export function fit({ rows }) { throw new Error(rows[0].text); }',
    'whole.json': JSON.stringify(experiment),
    'broken.json': JSON.stringify({ ...experiment, models: [crashes] }),
    'suite.json': JSON.stringify({ datasets: { whole: 'whole.json', broken: 'broken.json' } }),
  });
  const { stdout, stderr } = await textsweep(
    ['run', sweep, '--allow-code', '--workers', '1', '--json', ...flags],
    folder,
  );
  expect(stdout, stderr).not.toBe('');
  return { folder, ...JSON.parse(stdout) };
}

const marked = (folder) =>
  readdirSync(folder, { recursive: true }).filter(
    (name) => name.includes(MARK) || (/\.\w+$/.test(name) && readFileSync(join(folder, name), 'utf8').includes(MARK)),
  );
const linksOf = (page) =>
  Array.from(readFileSync(page, 'utf8').matchAll(/href="\.\/([^"]+)"/g), ([, path]) => join(dirname(page), path));

test('no file of a private report has a marker, though the warnings that were stored and printed do', async () => {
  const run = await ran('whole.json', '--no-source-text', '--svg');
  expect(run.warnings.filter((warning) => warning.includes(MARK)).length).toBeGreaterThanOrEqual(6);
  expect(marked(join(run.folder, 'reports'))).toEqual([]);
  expect(readFileSync(join(run.dir, 'details.json'), 'utf8')).not.toContain(MARK);
  expect(proseOf(run.report)).toContain('it exited with code 3. Its stderr ends: …');
  expect(proseOf(run.report)).toContain('which the data lacks: …');

  isolateFromMlflow();
  const server = await startMockMlflow();
  await json(['publish', run.id, '--mlflow', server.url], run.folder);
  expect(JSON.stringify(server.calls)).not.toContain(MARK);

  // As the releases stored it.
  const path = join(run.dir, 'summary.json');
  writeFileSync(
    path,
    JSON.stringify(JSON.parse(readFileSync(path, 'utf8'), (key, value) => (/^private/.test(key) ? undefined : value))),
  );
  await json(['report', run.id], run.folder);
  expect(marked(join(run.folder, 'reports'))).toEqual([]);
  expect(proseOf(run.report)).toContain(`leaves out ${run.warnings.length} warnings`);
});

test('a private suite has no marker on any page, and says which data set failed', async () => {
  const { folder, report, warnings } = await ran('suite.json', '--no-source-text');
  expect(warnings.join()).toContain(MARK);
  expect(marked(join(folder, 'reports'))).toEqual([]);
  expect(proseOf(report)).toContain('The data set broken failed');
});

test('a private page of a suite or a comparison links only to private pages', async () => {
  const { folder, id, report, runs } = await ran('suite.json');
  expect([report, runs[0].report].map((page) => readFileSync(page, 'utf8').includes(MARK))).toEqual([true, true]);
  const other = await json(['run', 'whole.json', '--set', 'models=[naiveBayes]'], folder);
  for (const [at, references] of [[id], [runs[0].id, other.id]].entries()) {
    const shared = join(folder, `shared${at}`);
    const links = linksOf(
      (await json(['report', ...references, '--no-source-text', '--reports', shared], folder)).report,
    );
    expect(marked(shared)).toEqual([]);
    expect(links.length).toBeGreaterThan(1);
    expect(links.filter((link) => dirname(link) !== shared || !existsSync(link))).toEqual([]);
  }
});
