import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadModel } from '../../src/api/index.js';
import { compareSummaries } from '../../src/api/stored/runs.js';
import { runViews } from '../../src/cli/views/run.js';
import { runPage } from '../../src/report/run-page.js';
import { storedDetails } from '../../src/report/write-report.js';
import { readAttachment } from '../../src/store/attachments.js';
import { readPredictions } from '../../src/store/predictions.js';
import { listRunHeaders, openSummary } from '../../src/store/runs.js';
import { InputError } from '../../src/support/errors.js';
import { pack, unpack } from '../../src/support/pack.js';
import { scratch } from '../support/cli.js';
import { projectRoot } from '../support/requirements.js';

/** Takes each field out in turn, and yields its path. Of a list, only the first item is entered. */
function* lacking(value, path = []) {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return;
  for (const [key, item] of Object.entries(Array.isArray(value) ? value.slice(0, 1) : value)) {
    if (!Array.isArray(value)) {
      delete value[key];
      yield [...path, key].join('.');
      value[key] = item;
    }
    yield* lacking(item, [...path, key]);
  }
}

function readAll(folder) {
  const run = openSummary(folder, 'run');
  const predictions = new Map(run.finalists.map((id) => [id, readPredictions(run.dir, id)]));
  const details = storedDetails(run);
  const bench = readAttachment(run.dir, 'bench');
  runPage({ run, details, bench, predictions, sourceText: true, gaps: [] });
  runViews({ ...run, bench }).blocks(100);
  compareSummaries([run, run]);
}

const readEnsemble = (folder) => readAttachment(join(folder, 'run'), 'ensemble').combiner.weights.length;
const predict = async (folder) =>
  (await loadModel(join(folder, 'ensemble.model'))).predict([{ text: 'refund please', channel: 'email' }]);

test.each([
  ['run/summary.json', 'trials.0.breakdown.cv.confusion', readAll],
  ['run/details.json', 'profile.lengths.bins', readAll],
  ['run/bench.json', 'trials.0.modelBytes', readAll],
  ['run/predictions/165e092d28.bin', 'predictions.margins', readAll],
  ['run/ensemble.json', 'combiner.weights', readEnsemble],
  ['ensemble.model', 'members.0.decision.present', predict],
])('%s without any one field is reported as damaged, or does without it', async (name, needed, read) => {
  const folder = scratch();
  cpSync(join(projectRoot, 'test/fixtures/release-0.1'), folder, { recursive: true });
  const cost = { trial: '165e092d28', fitSeconds: 1, textsPerSecond: 1, latencyMilliseconds: 1, modelBytes: 1 };
  writeFileSync(join(folder, 'run/bench.json'), JSON.stringify({ formatVersion: 1, trials: [cost] }));
  await read(folder);

  const [parse, serialise] = name.endsWith('.json') ? [JSON.parse, JSON.stringify] : [unpack, pack];
  const value = parse(readFileSync(join(folder, name)));
  const errors = new Map();
  for (const field of lacking(value)) {
    writeFileSync(join(folder, name), serialise(value));
    try {
      await read(folder);
    } catch (error) {
      errors.set(field, error);
    }
  }
  expect([...errors].filter(([, error]) => !(error instanceof InputError)).map(String)).toEqual([]);
  expect(errors.get(needed).message).toContain(`is damaged: its ${needed.replace('.0', '[0]')} is missing`);
});

test('a header that lacks a field gives way to the summary', () => {
  const folder = scratch();
  cpSync(join(projectRoot, 'test/fixtures/release-0.1'), folder, { recursive: true });
  const whole = listRunHeaders(folder, expect.unreachable);
  const header = JSON.parse(readFileSync(join(folder, 'run/header.json')));
  writeFileSync(
    join(folder, 'run/header.json'),
    JSON.stringify({ ...header, run: { ...header.run, tags: undefined } }),
  );
  expect(listRunHeaders(folder, expect.unreachable)).toEqual(whole);
});

test('a summary may hold unknown fields and null for a number that was not finite, and may lack a metric', () => {
  const folder = scratch();
  cpSync(join(projectRoot, 'test/fixtures/release-0.1'), folder, { recursive: true });
  const path = join(folder, 'run/summary.json');
  const stored = JSON.parse(readFileSync(path));
  const [trial] = stored.trials;
  stored.later = stored.data.later = trial.breakdown.cv.later = 1;
  trial.cv.accuracy.std = null;
  delete trial.cv.mcc;
  writeFileSync(path, JSON.stringify(stored));
  const run = openSummary(folder, 'run');
  expect(run).toMatchObject({ later: 1, data: stored.data, trials: stored.trials });
  expect(run.trials[0].cv).not.toHaveProperty('mcc');
});
