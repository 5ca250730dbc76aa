import { appendFileSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { run } from '../../src/api/index.js';
import { tiny, tinyWith } from '../embedding/encoders.js';
import { localNumbers, numbersOf, project as queued, startRun, summaryOf } from '../execution/queue/runs.js';
import { scratch, textsweep } from '../support/cli.js';
import { planOf, project, runProject } from '../support/experiments.js';
import { startRedis, startWorker } from '../support/redis.js';
import { needEncoder, needEncoderRuntime, needShared, sharedData } from '../support/requirements.js';
import { madeUpRows, toCsv } from '../support/texts.js';

const csvAt = (path) => parse(readFileSync(path), { columns: true });

test('models that need values of 0 or more are skipped with a note, or refused if nothing is left', () => {
  const head = 'data: { path: a.csv }\nfeatures: { embedding: [none, made/up] }\n';
  const { params, notes } = planOf(`${head}models: [naiveBayes, nbsvm, linearSvc]`);
  expect(params.map(({ features, model }) => `${model.type} ${features.embedding !== 'none'}`).sort()).toEqual([
    'linearSvc false',
    'linearSvc true',
    'naiveBayes false',
    'nbsvm false',
  ]);
  expect(notes.join(' ')).toMatch(/Skipped part of models\[0\], part of models\[1\]: embeddings have negative/);
  expect(() => planOf('data: { path: a.csv }\nfeatures: { embedding: made/up }\nmodels: [naiveBayes]')).toThrow(
    /embeddings have negative values/,
  );
});

test('SMOTE, calibration, an ensemble, curves and the report work on vectors; added rows alone are embedded', async (context) => {
  needEncoderRuntime(context);
  const rows = madeUpRows({ rows: 150, classes: ['a', 'a', 'b', 'c'] });
  const folder = project(
    {
      split: { test: 0.2, folds: 3 },
      features: [{ ngrams: [1, 'none'], embedding: tiny }, {}],
      resampling: ['none', 'smote'],
      models: [{ type: 'linearSvc', calibrate: true }, 'logisticRegression', 'nearestNeighbours'],
      ensemble: 'vote',
      learningCurve: [0.5, 1],
    },
    rows,
  );
  const first = await runProject(folder, { report: true });
  expect(first.trials.map(({ status }) => status)).toEqual(new Array(19).fill('completed'));
  expect(first.learningCurves.map(({ points }) => points.length)).toEqual([2, 2, 2]);
  expect(first.encoders).toMatchObject([{ computed: 150, cached: 0, hash: expect.stringMatching(/^[0-9a-f]{64}$/) }]);
  expect(readFileSync(first.report, 'utf8')).toContain('Were embeddings worth it?');

  appendFileSync(join(folder, 'data.csv'), `"new","a text not seen before","a"\n"copy","${rows[0].text}","a"\n`);
  expect((await runProject(folder)).encoders).toMatchObject([{ computed: 1, cached: 150 }]);
});

test.for(['logisticRegression', 'nearestNeighbours'])(
  "an exported %s gives the run's predictions, follows its encoder and refuses another",
  async (type, context) => {
    needEncoderRuntime(context);
    const encoder = tinyWith({});
    const folder = project({ features: { embedding: encoder, embeddingWeight: 2 }, models: [type] });
    const { dir, best } = await runProject(folder);
    expect((await textsweep(['export', 'latest', '--out', 'a.model'], folder)).status).toBe(0);
    expect((await textsweep(['bench', 'latest'], folder)).status).toBe(0);

    const moved = join(folder, 'moved');
    renameSync(encoder, moved);
    const predict = (...flags) => textsweep(['predict', 'a.model', 'data.csv', '--scores', ...flags], folder);
    expect(await predict()).toMatchObject({ status: 2, stderr: expect.stringContaining('--encoder') });
    const given = new Map(
      parse((await predict('--encoder', moved)).stdout, { columns: true }).map((row) => [row.id, row]),
    );
    for (const { id, prediction, probability_pos } of csvAt(join(dir, 'predictions', `${best}.csv`))) {
      expect(given.get(id).label).toBe(prediction);
      expect(Number(given.get(id).probability_pos)).toBeCloseTo(Number(probability_pos), 5);
    }

    const tokenizer = JSON.parse(readFileSync(join(moved, 'tokenizer.json'), 'utf8'));
    writeFileSync(join(moved, 'tokenizer.json'), JSON.stringify({ ...tokenizer, normalizer: null }));
    expect(await predict('--encoder', moved)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is not the encoder'),
    });
  },
);

test("a worker gets vectors as data, and gives the local run's numbers", async (context) => {
  needEncoderRuntime(context);
  const { url } = await startRedis(context);
  const folder = queued({ features: { embedding: tiny }, models: ['linearSvc', 'nearestNeighbours'] });
  await startWorker(url);
  const summary = await summaryOf(startRun(folder, url, { timeScale: 0.5 }));
  expect(numbersOf(summary)).toEqual(await localNumbers(folder));
});

test("eight rows a class of Banking77 give MTEB's 80.0 within a point, over ten seeds", async (context) => {
  needShared(context);
  const embedding = needEncoder(context);
  const all = csvAt(join(sharedData, 'banking77/banking77.csv'));
  const results = scratch();
  let total = 0;
  for (let seed = 0; seed < 10; seed++) {
    const random = seedrandom(String(seed));
    const shuffled = all.map((row) => [random(), row]).sort(([a], [b]) => a - b);
    const taken = {};
    const takes = ({ label }) => {
      taken[label] = (taken[label] ?? 0) + 1;
      return taken[label] <= 8;
    };
    const rows = shuffled.map(([, row]) => row).filter((row) => row.split === 'test' || takes(row));
    const experiment = {
      data: { path: join(scratch({ 'few.csv': toCsv(rows) }), 'few.csv'), text: 'text', label: 'label' },
      split: { test: { column: 'split', value: 'test' }, folds: 'none' },
      features: { ngrams: 'none', embedding },
      models: ['logisticRegression'],
    };
    total += (await run(experiment, { results, report: false })).trials[0].test.accuracy;
  }
  expect(Math.abs(total / 10 - 0.8004)).toBeLessThan(0.01);
}, 300_000);
