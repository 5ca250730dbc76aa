import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { textsweep } from '../support/cli.js';
import { madeUpRows } from '../support/texts.js';
import { chartFiles, json, proseOf, runner } from './runs.js';

const run = runner();
const models = [{ type: 'naiveBayes' }, { type: 'linearSvc' }];
const rows = madeUpRows({ signal: 0.1 }).map(({ id, text, label }, index) => ({
  id: `secret${id}`,
  text: text.replaceAll('w', 'secret'),
  label,
  owner: `secret${index % 4}`,
  size: `${index} secrets`,
}));
const experiment = { models, explore: ['owner', 'size'] };
const everything = (report) => [readFileSync(report, 'utf8'), ...chartFiles(report).values()].join('');

describe('a stored run', async () => {
  const sweep = await run(rows, experiment);
  rmSync(join(sweep.folder, 'rows.csv'));

  test('gives the same report again without its data', async () => {
    const before = everything(sweep.report);
    const { report } = await json(['report', 'latest', '--reports', 'again'], sweep.folder);
    expect(everything(report)).toBe(before);
    expect(before).toMatch(/id&nbsp;<bdi>secretr\d+/);
  });

  test('saves each chart as SVG on request', async () => {
    const files = chartFiles((await json(['report', 'latest', '--svg', '--reports', 'svg'], sweep.folder)).report);
    const specs = [...files.keys()].filter((name) => name.endsWith('.vl.json'));
    expect(specs.length).toBeGreaterThan(10);
    for (const name of specs) expect(files.get(name.replace('.vl.json', '.svg')), name).toMatch(/^<svg.*role-mark/s);
    expect(files.get('confusion-naiveBayes.svg')).toContain('>Predicted class<');
  });

  test('with --no-source-text replaces its page and charts with ones that quote nothing', async () => {
    const write = async (...flags) =>
      (await json(['report', 'latest', '--reports', 'private', ...flags], sweep.folder)).report;
    expect(everything(await write())).toContain('secret');
    expect(everything(await write('--no-source-text'))).not.toContain('secret');
  });

  test('shows an experiment that is the stored one', () => {
    const [, yaml] = readFileSync(sweep.report, 'utf8').match(/<pre>(name:.*?)<\/pre>/s);
    expect(parse(yaml)).toEqual(JSON.parse(readFileSync(join(sweep.dir, 'experiment.json'), 'utf8')));
  });

  test("leaves alone an index.html that is the user's own", async () => {
    writeFileSync(join(sweep.folder, 'index.html'), 'mine');
    expect((await json(['report', 'latest', '--reports', '.'], sweep.folder)).stderr).toContain('left alone');
    expect(readFileSync(join(sweep.folder, 'index.html'), 'utf8')).toBe('mine');
  });

  test('names a reports folder that cannot be written', async () => {
    const { status, stderr } = await textsweep(['report', 'latest', '--reports', 'sweep.json/x'], sweep.folder);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: Cannot write .*sweep\.json.*--reports/)]);
  });

  test('shows what bench measured, and names the parts that are damaged or too new', async () => {
    const cost = {
      trial: sweep.best,
      fitSeconds: 2.5,
      textsPerSecond: 41_000,
      latencyMilliseconds: 0.02,
      modelBytes: 3e6,
    };
    writeFileSync(join(sweep.dir, 'bench.json'), JSON.stringify({ formatVersion: 1, trials: [cost] }));
    writeFileSync(join(sweep.dir, 'predictions', `${sweep.best}.bin`), 'torn');
    writeFileSync(join(sweep.dir, 'details.json'), '{"formatVersion":99}');
    const text = proseOf((await json(['report', 'latest', '--reports', 'damaged'], sweep.folder)).report);
    expect(text).toContain('2.5 s41,00020 µs3 MB');
    expect(text).toMatch(/Missing from this report.*has format 99.*\.bin is damaged/);
    expect(readFileSync(join(sweep.dir, 'details.json'), 'utf8')).toContain('99');
  });
});

test('a run without source text stores none in its details, and shows none', async () => {
  const { report, dir } = await run(rows, experiment, '--no-source-text');
  expect(everything(report) + readFileSync(join(dir, 'details.json'), 'utf8')).not.toContain('secret');
  expect([...chartFiles(report).keys()].join()).not.toContain('secret');
  expect(proseOf(report)).toContain('The 4 values of owner are source text');
  expect([...chartFiles(report).keys()]).toContain('rows-by-size.vl.json');
});

test('a run made with --no-report says what is missing until its data is found', async () => {
  const { folder, dir } = await run(rows, { models, split: { test: 'none', folds: 3 } }, '--no-report');
  expect(existsSync(join(folder, 'reports'))).toBe(false);
  renameSync(join(folder, 'rows.csv'), join(folder, 'moved.csv'));
  const partial = await json(['report', 'latest'], folder);
  expect(partial.stderr).toContain("they need the run's data");
  expect(proseOf(partial.report)).toMatch(/Missing from this report.*rows\.csv.*Leaderboard.*ROC curve/);

  renameSync(join(folder, 'moved.csv'), join(folder, 'rows.csv'));
  const { report } = await json(['report', 'latest'], folder);
  expect(proseOf(report)).toContain('most confident errors in the first fold');
  expect(proseOf(report)).not.toContain('Missing from this report');
  expect(existsSync(join(dir, 'details.json'))).toBe(true);
  expect((await json(['show', 'latest'], folder)).report).toBe(report);
});

test('a comparison says which run is worse, and what changed', async () => {
  const { folder, id } = await run(madeUpRows(), { models: [{ type: 'naiveBayes' }] }, '--no-report');
  await json(['run', 'sweep.json', '--no-report', '--set', 'models=[{type: majority}]'], folder);
  const text = proseOf((await json(['report', id, 'latest'], folder)).report);
  expect(text).toContain('B is worse than A.');
  expect(text).toContain('models[0].typenaiveBayesmajority');
});

test('a comparison names each run by what differs, with its note, and gives a shared remark once', async () => {
  const { folder, id } = await run(madeUpRows(), { models: [{ type: 'naiveBayes' }] }, '--no-report');
  const again = async (...flags) => (await json(['run', 'sweep.json', '--no-report', ...flags], folder)).id;
  const others = [
    await again('--set', 'split.folds=4', '--note', 'More <folds>'),
    await again('--set', 'split.folds=2'),
    await again('--set', 'models=[{type: linearSvc}]'),
    await again(),
  ];
  const text = proseOf((await json(['report', id, ...others], folder)).report);
  expect(text).toMatch(
    /B: split.folds=4 More &lt;folds&gt;.*C: split.folds=2.*D: models\[0\].type=linearSvcLinear.*E: sweep again/,
  );
  expect(text.match(/.{6}The folds are not paired/g)).toEqual(['B, C: The folds are not paired']);
});
