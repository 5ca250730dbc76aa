// Most tests run commands from src/. These check what bundling and a process of its own could break.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtTextsweep } from '../support/cli.js';
import { project } from '../support/experiments.js';
import { releasedProject, releasedText } from '../support/release.js';

test('the built command runs a sweep and saves its charts, with nothing but JSON on standard output', () => {
  const { status, stdout, stderr } = builtTextsweep(['run', 'sweep.json', '--png', '--json'], project());
  expect(status, stderr).toBe(0);
  const { report, provenance } = JSON.parse(stdout);
  expect(provenance.command).toBe('textsweep run sweep.json --png --json');
  expect(readFileSync(report.replace(/\.html$/, '-charts/leaderboard.png')).toString('latin1', 1, 4)).toBe('PNG');
});

test("the built command gives the release's predictions, and writes a workbook", () => {
  const folder = releasedProject();
  const predict = (...flags) => builtTextsweep(['predict', 'ensemble.model', 'new.csv', ...flags], folder);
  expect(predict('--scores')).toMatchObject({ status: 0, stdout: releasedText('ensemble.csv') });
  expect(predict('--out', 'out.xlsx').status).toBe(0);
  expect(readFileSync(join(folder, 'out.xlsx')).toString('latin1', 0, 2)).toBe('PK');
});

// `evaluate` and `run` work on a thread, which must pass its code on. `compare` and `show` do not.
test.for([
  [1, 'evaluate ensemble.model tickets.csv --fail-under 0.999'],
  [1, 'compare old --fail-under 0.999'],
  [2, 'run missing.yaml'],
  [2, 'show missing'],
])('the process exits with %i, and no stack trace, after %s', ([code, command]) => {
  const { status, stderr } = builtTextsweep(command.split(' '), releasedProject());
  expect(status, stderr).toBe(code);
  expect(stderr).not.toMatch(/a bug|\n +at /);
});
