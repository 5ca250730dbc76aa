import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { formatLatex } from '../../src/cli/views/latex.js';
import { json, proseOf, runner } from '../report/runs.js';
import { mapInTurn, scratch, textsweep } from '../support/cli.js';
import { needLatex } from '../support/requirements.js';
import { madeUpRows } from '../support/texts.js';

const classes = ['50%_&_up', '[a]\\b{c}', '*<d>|~^$#', '(é) --"±'];
const sweep = await runner()(madeUpRows({ classes, rows: 240, signal: 0.1 }), {
  name: '50%_&_up',
  note: classes.join(' '),
  features: { ngrams: [1, '1-2'] },
  models: ['naiveBayes', { type: 'logisticRegression', C: [0.1, 10] }, 'majority'],
});
const other = await json(['run', 'sweep.json', '--no-report', '--set', 'resampling=undersample'], sweep.folder);
const cli = (...args) => textsweep(args, sweep.folder);
const show = (...args) => cli('show', sweep.id, ...args);
const csv = ({ stdout }) => parse(stdout, { columns: true });

/** Compiles with booktabs alone, and gives the PDF's text. Nothing may run off the page. */
function typeset(latex, options = '10pt') {
  const main = `\\documentclass[${options}]{article}\\usepackage{booktabs}\\begin{document}\\input{part}\\end{document}`;
  const cwd = scratch({ 'part.tex': latex, 'main.tex': main });
  const { status, stdout } = spawnSync('pdflatex', ['-interaction=nonstopmode', '-halt-on-error', 'main'], {
    cwd,
    encoding: 'utf8',
  });
  expect(status, stdout).toBe(0);
  expect(readFileSync(join(cwd, 'main.log'), 'utf8').match(/^(Overfull|Missing character).*/gm)).toBeNull();
  return spawnSync('pdftotext', ['-layout', 'main.pdf', '-'], { cwd, encoding: 'utf8' }).stdout;
}

describe('LaTeX', () => {
  test.for(['10pt', '12pt'])('of every command compiles and fits the page at %s', async (size, context) => {
    needLatex(context);
    const everyColumn = Object.keys(csv(await show('--format', 'csv'))[0]).join();
    const parts = await mapInTurn(
      [
        ['list'],
        ['compare', sweep.id, other.id],
        ...[[], ['--finalists'], ['--method'], ['--trial', sweep.best], ['--columns', everyColumn]].map((flags) => [
          'show',
          sweep.id,
          ...flags,
        ]),
      ],
      async (args) => (await cli(...args, '--format', 'latex')).stdout,
    );
    const text = typeset(parts.join('\n'), size);
    // The default fonts draw an underscore as a rule.
    expect(text).toMatch(/50%.&.up/);
    expect(text).toContain('[a]\\b{c}');
    expect(text).toMatch(/<d>\|.*\$#/);
  });

  test('breaks a long table into parts, and loses no row', (context) => {
    needLatex(context);
    const rows = Array.from({ length: 150 }, (_, row) => [`[${row}]`, 'word '.repeat(row % 40), 'W'.repeat(row % 50)]);
    const text = typeset(
      formatLatex([{ columns: [{ title: '(a)' }, { title: 'b', wraps: true }, { title: 'c' }], rows }]),
    );
    expect(text.match(/\[\d+\]/g)).toEqual(rows.map(([name]) => name));
  });

  test('has the highest accuracy and the lowest log loss in bold', async () => {
    const scores = (metric) => sweep.trials.flatMap(({ cv }) => cv[metric]?.mean ?? []);
    const bold = async (column) => [
      ...new Set((await show('--columns', column, '--format', 'latex')).stdout.match(/(?<=textbf\{)[\d.]+/g)),
    ];
    expect(await bold('cv.accuracy')).toEqual([Math.max(...scores('accuracy')).toFixed(4)]);
    expect(await bold('cv.logLoss')).toEqual([Math.min(...scores('logLoss')).toFixed(4)]);
    expect(await bold('cvStd.accuracy')).toEqual([]);
  });

  test('says when its text needs another engine', () => {
    expect(formatLatex([{ lines: ['体育'] }])).toMatch(/^% .*XeLaTeX/);
    expect(formatLatex([{ lines: ['café'] }])).not.toContain('%');
  });
});

describe('--columns', () => {
  test('gives the cells of trials.csv, best first', async () => {
    const names = ['rank', 'id', 'model.C', 'test.mcc'];
    const all = csv(await show('--format', 'csv')).sort((a, b) => a.rank - b.rank);
    const expected = all.map((row) => Object.fromEntries(names.map((name) => [name, row[name]])));
    expect(csv(await show('--columns', names.join(), '--format', 'csv'))).toEqual(expected);
    expect(csv(await show('--columns', names.join(), '--format', 'csv', '--top', '2'))).toEqual(expected.slice(0, 2));
  });

  test('prints only the table, for list and compare too', async () => {
    expect((await cli('list', '--columns', 'rows, status', '--limit', '1')).stdout).toBe(
      'rows  status\n 240  completed\n',
    );
    const [row] = csv(await cli('compare', sweep.id, other.id, '--columns', 'note,test.mcc', '--format', 'csv'));
    expect(row).toEqual({
      note: sweep.note,
      'test.mcc': String(sweep.trials.find(({ id }) => id === sweep.best).test.mcc),
    });
  });

  test.each([
    [['--columns', 'ngrams'], /no column "ngrams"\. Did you mean features\.ngrams\? The columns are .*cv\.f1Macro/],
    [['--columns', ','], /no column ","/],
    [['--columns', 'id', '--json'], /JSON always has every field/],
    [['--columns', 'id', '--method'], /needs a table/],
    [['--finalists', '--method'], /not both/],
  ])('refuses %j', async (flags, message) => {
    expect(await show(...flags)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  });
});

test('--finalists and --method give what the report has', async () => {
  const { source, finalists } = JSON.parse((await show('--finalists', '--json')).stdout);
  expect([source, ...finalists.map(({ id }) => id)]).toEqual(['test', ...sweep.finalists]);
  const { test: scores, testInterval } = sweep.trials.find(({ id }) => id === sweep.best);
  const metrics = ['f1Macro', 'accuracy', 'f1Weighted', 'mcc', 'rocAuc'];
  expect(finalists[0].scores).toEqual(Object.fromEntries(metrics.map((metric) => [metric, scores[metric]])));
  const page = proseOf(sweep.report);
  const [own, ...others] = metrics.map((metric) => scores[metric].toFixed(3));
  const ends = (digits) => testInterval.map((end) => end.toFixed(digits)).join(' to ');
  expect(page).toContain(`${finalists[0].model}${own} ${ends(3)}${others.join('')}`);
  expect(finalists[0].interval).toEqual(testInterval);
  const latex = (await show('--finalists', '--format', 'latex')).stdout;
  expect([latex.includes(ends(4)), latex.match(/\\toprule/g).length]).toEqual([true, 1]);
  expect(page).toContain(JSON.parse((await show('--method', '--json')).stdout).method);
});
