import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openRun, run } from '../../src/api/index.js';
import { mapInTurn, scratch, textsweep } from '../support/cli.js';
import { startTextsweep } from '../support/redis.js';
import { needShared, projectRoot, sharedData } from '../support/requirements.js';
import { madeUpRows, toCsv } from '../support/texts.js';

const MODELS = [{ type: 'naiveBayes', smoothing: [0.1, 1] }, 'linearSvc', 'majority'];

function suite(count, experiment = {}, entries = {}) {
  const names = Array.from({ length: count }, (_, at) => `set${at}`);
  const files = names.map((name) => [`${name}.csv`, toCsv(madeUpRows({ rows: 200, signal: 0.4, seed: name }))]);
  const datasets = { ...Object.fromEntries(names.map((name) => [name, `${name}.csv`])), ...entries };
  const whole = { split: { folds: 3 }, models: MODELS, datasets, ...experiment };
  return scratch({ ...Object.fromEntries(files), 'suite.yaml': JSON.stringify(whole, null, 1) });
}

const RUN = ['run', 'suite.yaml', '--json', '--no-report', '--workers', '1'];
const json = ({ stdout, stderr }) => (stdout ? JSON.parse(stdout) : expect.fail(stderr));
const tablesOf = ({ models, friedman, pairs, choices }) => ({ models, friedman, pairs, choices });

test('ten data sets, killed and resumed, give the tables of a suite that ran through', async () => {
  const folder = suite(10);
  const doomed = startTextsweep(RUN, { cwd: folder });
  await doomed.says('set4: ');
  await doomed.kill();
  const [resumed, whole] = await mapInTurn([RUN, [...RUN, '--results', 'other']], async (words) =>
    json(await textsweep(words, folder)),
  );
  expect(resumed.fits.cached).toBeGreaterThanOrEqual(4 * 12);
  expect(tablesOf(resumed)).toEqual(tablesOf(whole));

  expect(whole.models.at(-1)).toMatchObject({ model: 'majority', meanRank: 3 });
  const clean = { other: 'majority', wins: 10, ties: 0, losses: 0, pValue: 2 / 2 ** 10, differs: true };
  expect(whole.pairs.slice(1)).toMatchObject([clean, clean]);
  const { trials } = await openRun(whole.runs[7].id, { results: join(folder, 'other') });
  const [tuned] = trials.slice(0, 2).sort((a, b) => a.rank - b.rank);
  expect(whole.models.find(({ model }) => model === 'naiveBayes').scores[7]).toBe(tuned.test.f1Macro);
});

test('an added data set is all that is computed; show, report and remove take the suite', async () => {
  const folder = suite(3);
  await textsweep([...RUN, '--set', 'datasets.set2=null'], folder);
  const summary = json(await textsweep(['run', 'suite.yaml', '--json'], folder));
  expect(summary.fits).toEqual({ cached: 24, computed: 12 });
  expect(summary.runs.map(({ dataset }) => dataset)).toEqual(['set0', 'set1', 'set2']);
  expect(json(await textsweep(['show', summary.id, '--json'], folder))).toEqual(summary);
  expect((await textsweep(['show', summary.id], folder)).stdout).toMatch(
    /too few to prove any model better.* at least 7 data sets/,
  );
  expect((await textsweep(['list'], folder)).stdout).toContain(summary.id);
  const page = readFileSync(json(await textsweep(['report', summary.id, '--json'], folder)).report, 'utf8');
  for (const { report } of summary.runs) expect(page).toContain(`href="./${basename(report)}"`);
  expect((await textsweep(['export', summary.id, '--out', 'a.model'], folder)).stderr).toMatch(/is a suite/);
  await textsweep(['remove', summary.id], folder);
  expect(existsSync(summary.dir)).toBe(false);
});

test('every data set is checked before any fit, and each fault has its line', async () => {
  const folder = suite(2, {}, { lost: 'lost.csv', odd: { data: 'set0.csv', split: { folds: 0 } } });
  const { status, stderr } = await textsweep(RUN, folder);
  expect(status).toBe(2);
  expect(stderr).toMatch(/lost: suite.yaml:\d+: Cannot find the data lost.csv.*odd: suite.yaml:\d+: split.folds/s);
  expect(existsSync(join(folder, 'results'))).toBe(false);
});

test('a data set that fails later is shown as failed, and the means say that they lack it', async () => {
  const folder = suite(2, {}, { empty: { data: 'set0.csv', features: { minDf: 5000 } } });
  const ran = await textsweep(RUN, folder);
  const { status, runs, models, id } = json(ran);
  expect([ran.status, status, runs[2].error]).toEqual([1, 'failed', expect.stringMatching(/No term is left/)]);
  expect(models[0].meanScore).toBeCloseTo((models[0].scores[0] + models[0].scores[1]) / 2, 12);
  expect((await textsweep(['show', id], folder)).stdout).toContain('Means, ranks and tests leave out empty (failed).');
});

test("an entry's options come before the suite's and its file's, and published figures meet their trials", async () => {
  const published = {
    source: 'A paper',
    figures: [{ name: 'NB', match: { model: 'naiveBayes', smoothing: 1 }, accuracy: { a: 0.5, b: 0.6 } }],
  };
  const folder = suite(1);
  writeFileSync(
    join(folder, 'own.yaml'),
    'data: set0.csv\nmetric: mcc\nsplit: { test: none, folds: 4 }\nmodels: [naiveBayes]',
  );
  const datasets = {
    a: join(folder, 'own.yaml'),
    b: { data: join(folder, 'set0.csv'), models: MODELS, split: { folds: 2 } },
  };
  const results = scratch();
  const summary = await run({ split: { folds: 3 }, published, datasets }, { results, report: false });
  const [a, b] = await Promise.all(summary.runs.map(({ id }) => openRun(id, { results })));
  expect([a, b].map(({ metric, split }) => [metric, split.folds, split.testRows])).toEqual([
    ['mcc', 3, 0],
    ['f1Macro', 2, 40],
  ]);
  expect(summary.published).toMatchObject([
    { dataset: 'a', published: 0.5, rerun: a.trials[0].cv.accuracy.mean, basis: 'cv' },
    { dataset: 'b', published: 0.6, trial: b.trials[1].id },
  ]);
  expect(summary.models.map(({ meanScore, meanRank }) => meanScore ?? meanRank)).toEqual([null, null, null]);
});

test('fetch gets every file of every data set, and none where one is damaged', async () => {
  const bodies = { 'a.neg': 'bad\n', 'a.pos': 'good\n', 'b.neg': 'dull\n', 'b.pos': 'fun\n' };
  const server = createServer(({ url }, response) => response.end(bodies[url.slice(1)])).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const fileOf = (name) => ({
    url: `http://127.0.0.1:${server.address().port}/${name}`,
    sha256: createHash('sha256').update(bodies[name]).digest('hex'),
  });
  const entry = (stem) => ({
    data: { path: 'raw', files: `${stem}.{label}`, source: { files: [`${stem}.neg`, `${stem}.pos`].map(fileOf) } },
  });
  const cwd = scratch({ 'suite.yaml': JSON.stringify({ models: MODELS, datasets: { a: entry('a'), b: entry('b') } }) });
  const fetch = () => startTextsweep(['fetch', 'suite.yaml'], { cwd, env: { no_proxy: '127.0.0.1' } }).ended;
  bodies['b.pos'] = 'changed\n';
  expect((await fetch()).status).toBe(1);
  expect(readdirSync(join(cwd, 'data/raw'))).toEqual(['a.neg', 'a.pos']);
  bodies['b.pos'] = 'fun\n';
  expect((await fetch()).stdout).toMatch(/a is already at.*b is now at/s);
  expect(readdirSync(join(cwd, 'data/raw'))).toEqual(Object.keys(bodies));
});

test("Wang and Manning's eighteen cells of MR, CR and Subj are within 0.7 points", async (context) => {
  needShared(context);
  const { published } = await run(join(projectRoot, 'experiments/baselines-and-bigrams.yaml'), {
    dataDir: sharedData,
    store: false,
  });
  expect(published).toHaveLength(24);
  for (const { dataset, name, published: score, rerun } of published.filter((own) => own.dataset !== 'mpqa')) {
    expect.soft(Math.abs(rerun - score), `${dataset} ${name}`).toBeLessThanOrEqual(0.007);
  }
});

test('a note that the data sets share is printed once and stored with each, and the verdict names its metrics', async () => {
  const folder = suite(2, { models: ['naiveBayes', 'majority'], metric: 'mcc' });
  const { stdout, stderr } = await textsweep(['run', 'suite.yaml', '--no-report', '--workers', '1'], folder);
  expect(stderr.match(/as the text column|set1: data set 2 of 2/g)).toEqual([
    'as the text column',
    'set1: data set 2 of 2',
  ]);
  expect(stdout).toContain('Over 2 data sets, ranked by mcc,');
  const { runs } = json(
    await textsweep(
      ['show', readdirSync(join(folder, 'results')).find((name) => name.endsWith('suite')), '--json'],
      folder,
    ),
  );
  expect((await openRun(runs[1].id, { results: join(folder, 'results') })).notes.join()).toContain(
    'as the text column',
  );
});
