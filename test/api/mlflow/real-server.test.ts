import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch, textsweep } from '../../support/cli.js';
import { project, runProject } from '../../support/experiments.js';
import { isolateFromMlflow, startMlflow } from '../../support/mlflow.js';
import { needPython, projectRoot } from '../../support/requirements.js';
import { madeUpRows } from '../../support/texts.js';

const CLASSES = ['c++', 'c##', '日本語', 'a/../b'];

test("a run that is published twice is there once, as MLflow's client reads it", {
  timeout: 360_000,
}, async (context) => {
  isolateFromMlflow();
  const python = needPython(context, 'mlflow');
  const folder = project({}, madeUpRows({ classes: CLASSES, signal: 0.4 }));
  const [url, run] = await Promise.all([
    startMlflow(python),
    runProject(folder, { report: true, tags: ['c++', 'old'], note: 'First try' }),
  ]);
  const publish = async () => {
    const { status, stdout, stderr } = await textsweep(['publish', 'latest', '--mlflow', url, '--json'], folder);
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout).runs;
  };
  expect(await publish()).toMatchObject([{ created: 4, report: 'report.html' }]);
  expect(await publish()).toMatchObject([{ created: 0, updated: 0 }]);
  await textsweep(['tag', 'latest', '--remove', 'old'], folder);
  expect(await publish()).toMatchObject([{ created: 0, updated: 4 }]);

  // As after an interruption, so that the server is sent a run's values for a second time.
  const post = (action, body) =>
    fetch(`${url}/api/2.0/mlflow/runs/${action}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
  await post('update', { run_id: (await publish())[0].mlflowRunId, status: 'RUNNING' });
  expect(await publish()).toMatchObject([{ created: 0, updated: 1 }]);

  const peer = [join(projectRoot, 'test/fixtures/mlflow-peer.py'), url, 'textsweep', scratch()];
  const read = JSON.parse(execFileSync(python, peer, { encoding: 'utf8', stdio: 'pipe' }));
  expect(read).toHaveLength(4);
  const parent = read.find(({ name }) => name === run.id);
  const best = run.trials.find(({ id }) => id === run.best);
  const pairs = run.trials.map((trial) => [read.find(({ tags }) => tags['textsweep.trial'] === trial.id), trial]);
  for (const [child] of pairs) expect(child.tags['mlflow.parentRunId']).toBe(parent.id);
  for (const [remote, { params, cv, test }] of [...pairs, [parent, best]]) {
    expect(remote).toMatchObject({
      status: 'FINISHED',
      start: Date.parse(run.startedAt),
      params: { 'model.type': params.model.type },
      metrics: { 'cv.accuracy': cv.accuracy.mean, 'cvStd.accuracy': cv.accuracy.std },
      folds: cv[run.metric].folds.map((score, fold) => [fold + 1, score]),
      digests: [run.data.hash.slice(0, 32)],
    });
    expect(remote.metrics['test.accuracy']).toBe(test?.accuracy);
    expect(remote.params['model.smoothing']).toBe(params.model.smoothing?.toString());
    expect(Object.entries(remote.tags).filter(([key]) => key.startsWith('textsweep.tag.'))).toEqual([
      [expect.any(String), 'c++'],
    ]);
  }
  expect(parent.tags['mlflow.note.content']).toBe('First try');
  expect(parent.files.map((path) => readFileSync(path, 'utf8'))).toEqual([readFileSync(run.report, 'utf8')]);
  for (const label of CLASSES) {
    const tag = Object.keys(parent.tags).find(
      (key) => key.startsWith('textsweep.class.') && parent.tags[key] === label,
    );
    const { f1 } = best.breakdown.cv.perClass.find((scores) => scores.label === label);
    expect(parent.metrics[`class.cv.f1.${tag?.replace('textsweep.class.', '') ?? label}`], label).toBe(f1);
  }
});
