import { spawn } from 'node:child_process';
import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test, vi } from 'vitest';
import { json, proseOf } from '../../report/runs.js';
import { cliPath, scratch, textsweep } from '../../support/cli.js';
import { DATA, project } from '../../support/experiments.js';
import { needPython, projectRoot } from '../../support/requirements.js';
import { madeUpRows, toCsv } from '../../support/texts.js';

const example = (name) => join(projectRoot, 'examples', name);
const run = (folder, ...flags) => json(['run', 'sweep.json', '--allow-code', '--workers', '1', ...flags], folder);
const named = ({ trials }, name) => trials.find(({ params: { model } }) => (model.name ?? model.type) === name);
const ROWS = madeUpRows({ classes: ['a', 'b', 'c'] });

/** A script whose `body` sees `train`, `rows`, `options` and `write`. It logs each call. */
const script = (body) => `
  const fs = require('node:fs');
  const read = (name) => fs.readFileSync(process.env[name], 'utf8').trim().split('\\n').map((line) => JSON.parse(line));
  const [train, rows, options] = [read('TEXTSWEEP_TRAIN'), read('TEXTSWEEP_PREDICT'), JSON.parse(process.env.TEXTSWEEP_OPTIONS)];
  const write = (answers) => fs.writeFileSync(process.env.TEXTSWEEP_OUTPUT, answers.map((one) => JSON.stringify(one)).join('\\n'));
  const files = fs.readdirSync(require('node:path').dirname(process.env.TEXTSWEEP_TRAIN));
  fs.appendFileSync('calls.jsonl', JSON.stringify({ train, rows, options, files, seed: process.env.TEXTSWEEP_SEED }) + '\\n');
  ${body}`;
const FIRST_LABEL = 'write(rows.map(() => ({ label: train[0].label })));';
const calls = (folder) =>
  readFileSync(join(folder, 'calls.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

function withScript(body, entry = {}, experiment = {}, rows = ROWS) {
  const command = { type: 'command', run: [process.execPath, 'model.cjs'], ...entry };
  const folder = project({ split: { folds: 2 }, models: ['naiveBayes', command], ...experiment }, rows);
  writeFileSync(join(folder, 'model.cjs'), script(body));
  return folder;
}

const isAlive = (pid) => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
const HANGS = `const child = require('node:child_process').spawn('sleep', ['100']);
  fs.writeFileSync('pids', JSON.stringify([process.pid, child.pid, process.env.TEXTSWEEP_TRAIN])); console.error('still thinking'); for (;;);`;

describe('command', () => {
  test("scikit-learn's naive Bayes gets the built-in model's scores on every fold, also when resampled", async (context) => {
    const command = {
      type: 'command',
      run: [needPython(context, 'sklearn'), example('sklearn_model.py')],
      parallel: 2,
    };
    const experiment = {
      split: { folds: 3 },
      features: { weighting: 'count' },
      resampling: ['none', 'oversample'],
      models: ['naiveBayes', command],
    };
    const { trials } = await run(project(experiment, ROWS), '--no-report');
    for (const ours of trials.filter(({ kind }) => kind === 'fitted')) {
      const theirs = trials.find(
        ({ kind, params }) => kind === 'outside' && params.resampling === ours.params.resampling,
      );
      expect([theirs.cv.f1Macro.folds, theirs.classSizes]).toEqual([ours.cv.f1Macro.folds, ours.classSizes]);
      for (const metric of ['rocAuc', 'logLoss']) expect(theirs.cv[metric].mean).toBeCloseTo(ours.cv[metric].mean, 4);
    }
  }, 120_000);

  test('the fastText and keyword examples learn', async (context) => {
    const fastText = {
      type: 'command',
      run: [needPython(context, 'fasttext'), example('fasttext_model.py')],
      options: { epoch: 30, lr: 1 },
    };
    const { trials } = await run(
      project({
        split: { folds: 2, test: 'none' },
        models: [fastText, { type: 'module', path: example('keywords.mjs') }],
      }),
      '--no-report',
    );
    for (const { cv } of trials) expect(cv.accuracy.mean).toBeGreaterThan(0.65);
  });

  test('it is never given a held-out label, not even in the path of a document', async () => {
    const documents = Object.fromEntries(
      ROWS.slice(0, 60).map(({ id, text, label }) => [`docs/class-${label}/${id}.txt`, text]),
    );
    const models = [{ type: 'command', run: [process.execPath, 'model.cjs'] }];
    const folder = scratch({
      ...documents,
      'model.cjs': script(FIRST_LABEL),
      'sweep.json': JSON.stringify({ data: 'docs', models, seed: 7 }),
    });
    await run(folder, '--no-report');
    expect(calls(folder)).toHaveLength(6);
    for (const { train, rows, files, seed } of calls(folder)) {
      expect([files, seed, Object.keys(rows[0])]).toEqual([['predict.jsonl', 'train.jsonl'], '7', ['id', 'text']]);
      expect(JSON.stringify(rows)).not.toContain('class-');
      expect(JSON.stringify(train)).toContain('class-');
      expect(rows.filter(({ text }) => train.some((row) => row.text === text))).toEqual([]);
    }
  });

  test('options sweep, and only a new value or an edit calls it again', async () => {
    const folder = withScript(
      FIRST_LABEL,
      { options: { size: [1, 2], list: [[3, 4]] }, files: ['words.txt'] },
      { split: { folds: 2, test: 'none' } },
    );
    writeFileSync(join(folder, 'words.txt'), 'one');
    const callsAfter = async (...flags) => (await run(folder, '--no-report', ...flags)) && calls(folder).length;
    expect([
      await callsAfter(),
      await callsAfter(),
      await callsAfter('--set', 'models.1.options.size=[1,2,3]'),
    ]).toEqual([4, 4, 6]);
    expect(calls(folder).at(-1).options).toEqual({ size: 3, list: [3, 4] });
    for (const [file, total] of [
      ['model.cjs', 10],
      ['words.txt', 14],
    ]) {
      appendFileSync(join(folder, file), '\n');
      expect(await callsAfter()).toBe(total);
    }
  });

  test.each([
    [
      'crashes',
      'console.error("no more memory"); process.exit(3);',
      /exited with code 3\. Its stderr ends: no more memory/,
    ],
    ['prints too few rows', 'write([{ label: "a" }]);', /gave 1 prediction for \d+ rows/],
    [
      'invents a label',
      'write(rows.map(() => ({ label: "z" })));',
      /prediction 1 has the label "z", which is no class/,
    ],
    [
      'gives margins for probabilities',
      'write(rows.map(() => ({ label: "a", scores: { a: -2 } })));',
      /"-2", which is no probability/,
    ],
    ['writes nothing', '', /wrote nothing/],
    ['writes no JSON', 'fs.writeFileSync(process.env.TEXTSWEEP_OUTPUT, "a\\nb");', /line 1 of its output is not JSON/],
  ])('a script that %s fails alone', async (_, body, error) => {
    const folder = withScript(body);
    const summary = await run(folder, '--no-report');
    expect(summary.trials.map(({ status }) => status)).toEqual(['completed', 'failed']);
    expect(named(summary, 'model').error).toMatch(error);
    expect(calls(folder)).toHaveLength(1);
  });

  test.skipIf(process.platform !== 'linux')(
    'one that hangs is ended with its children, and its words stay off a private report',
    async () => {
      const folder = withScript(HANGS, { timeout: 2 });
      const summary = await run(folder, '--no-source-text');
      expect(named(summary, 'model').error).toMatch(/timeout of 2 s\. Its stderr ends: still thinking/);
      expect(
        JSON.parse(readFileSync(join(folder, 'pids'), 'utf8'))
          .slice(0, 2)
          .filter(isAlive),
      ).toEqual([]);
      expect(proseOf(summary.report)).toContain('timeout of 2 s');
      expect(proseOf(summary.report)).not.toContain('still thinking');
    },
  );

  test.skipIf(process.platform !== 'linux')('Ctrl-C ends its children, and removes their files', async () => {
    const folder = withScript(HANGS);
    const child = spawn(process.execPath, [cliPath, 'run', 'sweep.json', '--allow-code'], {
      cwd: folder,
      stdio: 'ignore',
    });
    const [one, other, train] = await vi.waitFor(() => JSON.parse(readFileSync(join(folder, 'pids'), 'utf8')), 30_000);
    child.kill('SIGINT');
    await new Promise((resolve) => child.on('exit', resolve));
    await vi.waitFor(() => expect([isAlive(one), isAlive(other), existsSync(train)]).toEqual([false, false, false]));
  });

  test('no code runs without --allow-code, and neither a report nor splits needs it', async () => {
    const folder = withScript(FIRST_LABEL);
    expect(await textsweep(['run', 'sweep.json'], folder)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--allow-code'),
    });
    for (const command of [
      ['splits', 'sweep.json'],
      ['run', 'sweep.json', '--dry-run'],
    ])
      expect((await textsweep(command, folder)).status).toBe(0);
    expect(readdirSync(folder)).not.toContain('calls.jsonl');
    await run(folder, '--no-report', '--no-cache');
    expect((await textsweep(['rerun', 'latest'], folder)).status).toBe(2);
    expect(proseOf((await json(['report', 'latest'], folder)).report)).toMatch(/Model its 20 worst mistakes/);
    expect(calls(folder)).toHaveLength(3);
    expect((await textsweep(['rerun', 'latest', '--allow-code', '--no-report'], folder)).stdout).toContain(
      'The numbers match',
    );
  });
});

describe('module', () => {
  const SCORER = `export async function fit({ classes, options }) {
    const scoresOf = ({ text }) => classes.map((_, at) => options.base + text.split('c' + at + 'w').length ** 2);
    return { predict: (rows) => rows.map(scoresOf).map((own) => ({ label: classes[own.indexOf(Math.max(...own))],
      scores: Object.fromEntries(classes.map((name, at) => [name, own[at] / own.reduce((a, b) => a + b)])) })) };
  }`;

  test('with scores it joins halving, curves and the ensemble, which then cannot be exported', async () => {
    const models = [
      'naiveBayes',
      { type: 'module', path: 'scorer.mjs', options: { base: [0, 1] }, parallel: 2 },
      { type: 'module', path: example('keywords.mjs'), parallel: 2 },
    ];
    const folder = project(
      { models, split: { folds: 3 }, search: 'halving', ensemble: 'vote', learningCurve: [0.5, 1] },
      ROWS,
    );
    writeFileSync(join(folder, 'scorer.mjs'), SCORER);
    const summary = await run(folder);
    const ensemble = named(summary, 'ensemble');
    const members = ensemble.params.model.members.map((id) => summary.trials.find((trial) => trial.id === id).kind);
    expect(members.sort()).toEqual(['fitted', 'outside']);
    expect([summary.learningCurves.length, named(summary, 'keywords').cv.rocAuc]).toEqual([3, null]);
    const { status, stderr } = await textsweep(
      ['export', 'latest', '--trial', ensemble.id, '--out', 'm.model'],
      folder,
    );
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(`ensemble with the outside model scorer.*--trial ${named(summary, 'naiveBayes').id}`),
    ]);
  });

  test('one that throws, or has no fit, says why', async () => {
    const folder = project({
      split: { folds: 2 },
      models: ['naiveBayes', ...['a.mjs', 'b.mjs'].map((path) => ({ type: 'module', path }))],
    });
    writeFileSync(join(folder, 'a.mjs'), 'export function fit() { throw new Error("no key"); }');
    writeFileSync(join(folder, 'b.mjs'), 'export const train = 1;');
    expect((await run(folder, '--no-report')).trials.map(({ error }) => error)).toEqual([
      undefined,
      expect.stringMatching(/no key.*a\.mjs:1/),
      expect.stringContaining('no function named fit'),
    ]);
  });
});

describe('predictions', () => {
  const given = async (rows, entry = {}, experiment = {}) => {
    const folder = project(
      { models: ['naiveBayes', { type: 'predictions', name: 'BERT', path: 'bert.csv', ...entry }], ...experiment },
      ROWS,
    );
    writeFileSync(
      join(folder, 'bert.csv'),
      toCsv(rows(parse((await textsweep(['splits', 'sweep.json'], folder)).stdout, { columns: true }))),
    );
    return folder;
  };
  const truth = (rows) => rows.map(({ id, label }) => ({ id, prediction: label }));

  test("a file made from splits gets the built-in model's scores on every fold", async () => {
    const { run: runInProcess, exportModel, loadModel } = await import('../../../src/api/index.js');
    const folder = project(
      { split: { folds: 3 }, models: ['naiveBayes', { type: 'predictions', path: 'made.csv' }] },
      ROWS,
    );
    await textsweep(['splits', 'sweep.json', '--out', 'folds.jsonl'], folder);
    const rows = readFileSync(join(folder, 'folds.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const made = [];
    for (const fold of ['1', '2', '3', 'test']) {
      const data = {
        rows: rows.filter((row) => row.fold !== fold && row.fold !== 'test'),
        text: 'text',
        label: 'label',
      };
      const summary = await runInProcess(
        { data, split: { test: 'none', folds: 2 }, models: 'naiveBayes' },
        { store: false, workers: 1 },
      );
      const model = await loadModel((await exportModel(summary, join(folder, 'm.model'))).path);
      const held = rows.filter((row) => row.fold === fold);
      const scored = (scores) =>
        Object.fromEntries(Object.entries(scores).map(([name, score]) => [`probability_${name}`, score]));
      made.push(
        ...model
          .predict(held)
          .map(({ label, scores }, row) => ({ id: held[row].id, prediction: label, ...scored(scores) })),
      );
    }
    writeFileSync(join(folder, 'made.csv'), toCsv(made));
    const summary = await run(folder);
    const [ours, theirs] = summary.trials;
    expect([theirs.cv.f1Macro, theirs.test.accuracy, theirs.sameAs]).toEqual([
      ours.cv.f1Macro,
      ours.test.accuracy,
      ours.id,
    ]);
    expect(theirs.cv.logLoss.mean).toBeCloseTo(ours.cv.logLoss.mean, 5);
    expect(proseOf(summary.report)).toContain('cannot know what it was trained on');
  });

  test('those for the test rows alone are compared there, and not ranked', async () => {
    const folder = await given((rows) => truth(rows.filter(({ fold }) => fold === 'test')));
    const summary = await run(folder);
    const bert = named(summary, 'BERT');
    expect(bert).toMatchObject({ testOnly: true, cv: null, test: { accuracy: 1 }, versusBest: null });
    expect([summary.best, bert.testVersusBest.pValue < 0.05]).toEqual([named(summary, 'naiveBayes').id, true]);
    expect(proseOf(summary.report)).toMatch(
      /BERT beats naive Bayes on the same 61 rows: macro F1 1.000 against .* more than chance/,
    );
    expect((await textsweep(['show', 'latest'], folder)).stdout).toMatch(/BERT beats naive Bayes on the same 61 rows/);
  });

  test.each([
    [/no prediction for any of the rows/, (rows) => truth(rows).map((row) => ({ ...row, id: `${row.id}x` }))],
    [/300 of its 300 predictions are no class/, (rows) => rows.map(({ id }) => ({ id, prediction: 'unsure' }))],
    [/repeats 1 id with another prediction: "r0"/, (rows) => [...truth(rows), { id: 'r0', prediction: 'other' }]],
    [/"7" is no probability/, (rows) => truth(rows).map((row) => ({ ...row, probability_a: 7 }))],
  ])('a file is refused: %s', async (error, rows) => {
    expect(await textsweep(['run', 'sweep.json'], await given(rows))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(error),
    });
  });

  test('with otherwise, gaps get a class and are counted, as unknown ids are', async () => {
    const { warnings } = await run(
      await given((rows) => [...truth(rows.slice(2)), { id: 'extra', prediction: 'a' }], { otherwise: 'b' }),
      '--no-report',
    );
    expect(warnings.join('\n')).toMatch(/1 unknown id.*"extra"[\s\S]*missing for 2 of the 300 rows.*were given "b"/);
  });

  test('a column is read with the renames of the labels, and the label is refused as one', async () => {
    const rows = ROWS.map((row) => ({ ...row, llm: row.label.toUpperCase() }));
    const folder = project(
      { data: { ...DATA, labels: { a: 'x' } }, models: [{ type: 'predictions', column: 'llm' }] },
      rows,
    );
    expect(named(await run(folder, '--no-report'), 'llm').cv.accuracy.mean).toBe(1);
    expect((await textsweep(['run', 'sweep.json', '--set', 'models.0.column=label'], folder)).stderr).toMatch(
      /is the label/,
    );
  });
});

test.skipIf(process.platform !== 'linux')('kill -9 of a run ends its command and all that it started', async () => {
  const folder = withScript(HANGS);
  const child = spawn(process.execPath, [cliPath, 'run', 'sweep.json', '--allow-code'], {
    cwd: folder,
    stdio: 'ignore',
  });
  const [own, inner, train] = await vi.waitFor(() => JSON.parse(readFileSync(join(folder, 'pids'), 'utf8')), 30_000);
  child.kill('SIGKILL');
  await vi.waitFor(
    () => expect([isAlive(own), isAlive(inner), existsSync(train)]).toEqual([false, false, false]),
    10_000,
  );
});

test.skipIf(process.platform === 'win32').for([
  ['#!/nowhere/python3\n', /names the interpreter .nowhere.python3, which is missing/],
  ['#!/bin/sh\r\n', /LF line endings/],
])('a script that starts with %j is told what it lacks', async ([line, message]) => {
  const folder = withScript('', { run: ['./model'] });
  writeFileSync(join(folder, 'model'), line, { mode: 0o755 });
  expect((await run(folder, '--no-report')).trials.at(-1).error).toMatch(message);
});
