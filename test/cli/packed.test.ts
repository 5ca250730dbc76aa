import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { project, runProject } from '../support/experiments.js';
import { isolateFromMlflow, startMockMlflow } from '../support/mlflow.js';
import { installPacked } from '../support/packed.js';
import { startServer } from '../support/servers.js';

test('the packed command browses a run and publishes it', async () => {
  isolateFromMlflow();
  const { cli } = installPacked();
  const folder = project();
  const run = await runProject(folder, { report: true });

  const { child, url } = await startServer(['ui'], folder, cli);
  onTestFinished(() => child.kill());
  const page = await (await fetch(new URL(`/trials?run=${run.id}`, url))).text();
  expect(page).toContain(run.best);
  const assets = Array.from(
    page.matchAll(/<(?:script src|link rel="stylesheet" href)="(\/[^"]+)"/g),
    ([, path]) => path,
  );
  expect(assets.length).toBeGreaterThan(1);
  for (const path of assets) expect((await fetch(new URL(path, url))).status, path).toBe(200);

  const mlflow = await startMockMlflow();
  await promisify(execFile)(process.execPath, [cli, 'publish', 'latest', '--mlflow', mlflow.url], { cwd: folder });
  expect(mlflow.runs).toHaveLength(run.trials.length + 1);
});
