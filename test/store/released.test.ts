import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { textsweep } from '../support/cli.js';
import { numbersOf } from '../support/experiments.js';
import { releasedProject, releasedRun, releasedText } from '../support/release.js';

function commands() {
  const folder = releasedProject();
  const printed = async (...args) => {
    const { status, stdout, stderr } = await textsweep(args, folder);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  return { folder, printed, json: async (...args) => JSON.parse(await printed(...args, '--json')) };
}

test("the release's run is shown whole, and reported with or without its details", async () => {
  const { folder, json } = commands();
  expect(await json('show', 'old')).toMatchObject({ ...releasedRun, id: 'old', dir: expect.any(String), report: null });
  const page = async () => readFileSync((await json('report', 'old')).report, 'utf8');
  expect(await page()).toContain('invoice');
  rmSync(join(folder, 'results/old/details.json'));
  expect(await page()).toContain('invoice');
});

test("the release's experiment gives the same ids and scores, and its run pairs with today's", async () => {
  const { json } = commands();
  const rerun = await json('rerun', 'old', '--no-report');
  expect(rerun.rerun).toMatchObject({ matches: true, compared: 7, largestDifference: 0 });
  // Today's run also has the metrics that came later.
  expect(numbersOf(await json('run', 'tickets.yaml', '--no-report'))).toMatchObject(numbersOf(releasedRun));
  expect(await json('compare', 'old', rerun.id)).toMatchObject({
    changes: { experiment: [{ path: 'note' }] },
    differences: [{ verdict: 'tied', test: { difference: 0 }, sharedTrials: { count: 7, changed: 0 } }],
  });
});

test.for(['sklearn', 'spark'])("every model keeps the release's ids under %s conventions", async (conventions) => {
  const { trials } = await commands().json(
    'run',
    'every-model.yaml',
    '--dry-run',
    '--set',
    `conventions=${conventions}`,
  );
  expect(trials.map(({ id }) => id)).toEqual(JSON.parse(releasedText('every-model.ids.json'))[conventions]);
});

test("the release's model, and one exported today from its run, predict as it did", async () => {
  const { printed } = commands();
  await printed('export', 'old', '--trial', releasedRun.trials.at(-1).id, '--out', 'today.model');
  for (const model of ['ensemble.model', 'today.model']) {
    expect(await printed('predict', model, 'new.csv', '--scores')).toBe(releasedText('ensemble.csv'));
  }
});
