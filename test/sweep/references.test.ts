import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { run } from '../../dist/index.js';
import { scratch } from '../support/cli.js';
import { needShared, sharedData } from '../support/requirements.js';

async function runShared(context, name, set = []) {
  const path = join(needShared(context), name);
  const summary = await run(`${path}.yaml`, {
    dataDir: sharedData,
    results: scratch(),
    report: false,
    cache: false,
    set,
  });
  return { summary, expected: JSON.parse(readFileSync(`${path}.expected.json`, 'utf8')).trials };
}

function toleranceOf({ model, resampling }) {
  if (resampling !== 'none') return 0.015;
  if (/naiveBayes/i.test(model.type)) return 0.0005;
  return model.loss === 'hinge' ? 0.01 : 0.003;
}

const holds = (params, wanted) =>
  params.resampling === wanted.resampling &&
  ['features', 'model'].every((part) =>
    Object.entries({ ...(part === 'model' && { classWeight: 'none' }), ...wanted[part] }).every(([name, value]) =>
      isDeepStrictEqual(params[part][name], value),
    ),
  );

test.for(['tweets-sklearn', 'amazon-sklearn', 'netflix-spark'])('%s meets its tolerances', async (name, context) => {
  const { summary, expected } = await runShared(context, `reference/${name}`);
  expect(summary.trials).toHaveLength(expected.length);
  for (const { params, cv } of expected) {
    const trial = summary.trials.find((each) => holds(each.params, params));
    for (const [metric, score] of Object.entries(cv).filter(([, value]) => value !== null)) {
      const error = Math.abs(trial.cv[metric].mean - score);
      expect.soft(error, `${metric} of ${JSON.stringify(params)}`).toBeLessThanOrEqual(toleranceOf(trial.params));
    }
  }
});

test("halving finds the grid's best accuracy within 0.005, in a third of its fits", async (context) => {
  const { summary, expected } = await runShared(context, 'workloads/netflix-grid', ['search=halving']);
  const winner = summary.trials.find(({ id }) => id === summary.best);
  const { cv } = expected.find(({ params }) => holds(winner.params, params));
  expect(cv.accuracy).toBeGreaterThanOrEqual(Math.max(...expected.map((trial) => trial.cv.accuracy)) - 0.005);
  // Every fit is to a whole fold's training rows, so fits measure the work.
  expect(summary.fits.computed + summary.refits.computed).toBeLessThanOrEqual((expected.length * 5) / 3);
});
