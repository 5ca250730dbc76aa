// test/fixtures/release-5bbe120 was written by that commit, from made-up texts, and answers.json holds what it printed
// about them. Only the stored folder paths were changed, to ".". Never regenerate it: it stands for what users have.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { extract } from 'tar';
import { expect, test } from 'vitest';
import { prose, proseOf } from '../report/runs.js';
import { scratch, textsweep } from '../support/cli.js';
import { projectRoot } from '../support/requirements.js';
import { startRunBrowser } from '../support/servers.js';

const fixture = join(projectRoot, 'test/fixtures/release-5bbe120');
const answers = JSON.parse(readFileSync(join(fixture, 'answers.json'), 'utf8'));

/** One class a row, then over 200 classes, then several labels a row. */
const RUNS = [
  ['tickets', 1],
  ['products', 2],
  ['tags', 2],
];

function project() {
  const folder = scratch();
  const results = join(folder, 'results');
  cpSync(fixture, folder, { recursive: true });
  extract({ file: join(folder, 'results.tgz'), cwd: folder, sync: true });
  const ids = readdirSync(results);
  const printed = async (...args) => {
    const { status, stdout, stderr } = await textsweep(args, folder);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  /** Without the paths, which are worked out afresh when it is opened. */
  const stored = (name, file = 'summary.json') => {
    const id = ids.find((own) => own.endsWith(`-${name}`));
    const text = readFileSync(join(results, id, file), 'utf8');
    return JSON.parse(text, (key, value) => (['dir', 'report'].includes(key) ? undefined : value));
  };
  return { folder, printed, stored, json: async (...args) => JSON.parse(await printed(...args, '--json')) };
}

test('every run is listed as the release listed it', async () => {
  expect(await project().json('list')).toMatchObject(answers.list);
});

test.for(RUNS)('the run %s, of format %i, is shown whole', async ([name, format]) => {
  const { printed, stored, json } = project();
  const run = stored(name);
  expect(run.formatVersion).toBe(format);
  expect(await json('show', name)).toMatchObject(run);
  const shown = await printed('show', name);
  for (const { id, cv } of run.trials) expect(shown).toMatch(new RegExp(`${id}.*${cv[run.metric].mean.toFixed(4)}`));
});

test.for([
  ['tickets', 'singleLabel'],
  ['products', 'singleLabel'],
  ['tags', 'multiLabel'],
])('the run %s is read as %s in every part', async ([name, kind]) => {
  const { data, labelBlind, trials } = await project().json('show', name);
  const parts = [data, labelBlind, ...trials.map(({ breakdown }) => breakdown.cv)];
  expect(new Set(parts.map((part) => part.kind))).toEqual(new Set([kind]));
});

test.for(RUNS)('the report and the rows of %s quote the texts that they did', async ([name]) => {
  const { folder, stored, json } = project();
  const { report, rows, pager } = answers.quoted[name];
  const page = proseOf((await json('report', name)).report);
  expect(report.filter((text) => !page.includes(text))).toEqual([]);
  const { trials, best, metric, id } = stored(name);
  expect(page).toContain(trials.find((trial) => trial.id === best).test[metric].toFixed(3));

  const url = await startRunBrowser(folder, folder);
  const listed = prose(await (await fetch(new URL(`/rows?run=${id}`, url))).text());
  expect([pager, ...rows].filter((text) => !listed.includes(text))).toEqual([]);
});

test.for(Object.keys(answers.comparisons))("comparing %s gives the release's verdict and figures", async (pair) => {
  const then = answers.comparisons[pair];
  // A note may go on to give advice.
  const differences = then.differences.map((own) => ({
    ...own,
    notes: own.notes.map((note) => expect.stringContaining(note)),
  }));
  expect(await project().json('compare', ...pair.split(' vs '))).toMatchObject({ ...then, differences });
});

test.for(RUNS)('%s is fitted again with the same ids and scores', async ([name]) => {
  const { stored, json } = project();
  const before = stored(name).trials.map(({ id, cv, test }) => ({ id, cv, test }));
  const { trials, rerun } = await json('rerun', name, '--no-report', '--workers', '1');
  expect(trials).toMatchObject(before);
  expect(rerun).toMatchObject({ matches: true, compared: before.length, largestDifference: 0 });
});

test.for(RUNS)("each trial of %s exports a model that predicts as the release's did", async ([name]) => {
  const { printed, stored } = project();
  for (const { id, params } of stored(name).trials) {
    await printed('export', name, '--trial', id, '--out', 'today.model');
    const expected = answers.predictions[`${name}-${params.model.type}.model`];
    expect(await printed('predict', 'today.model', 'new.csv', '--scores')).toBe(expected);
  }
});

test('the suite is shown whole, and reported', async () => {
  const { printed, stored, json } = project();
  expect(await json('show', 'suite')).toMatchObject(stored('suite', 'suite.json'));
  expect(await printed('show', 'suite')).toMatch(/naiveBayes +0\.8272 +0\.9200 +0\.8736 +1\.00/);
  expect(proseOf((await json('report', 'suite')).report)).toMatch(
    /ranked (each )?by .*(f1Macro|accuracy).*, naiveBayes has the best mean rank, 1\.00/,
  );
});

test.for(Object.keys(answers.predictions))('the model %s predicts as it did', async (name) => {
  expect(await project().printed('predict', `models/${name}`, 'new.csv', '--scores')).toBe(answers.predictions[name]);
});
