import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cliPath, mapInTurn, textsweep } from '../support/cli.js';
import { DATA, project, runProject } from '../support/experiments.js';
import { madeUpRows } from '../support/texts.js';

const onLinux = test.runIf(process.platform === 'linux');

function limited(limit, command, cwd, env = {}) {
  const script = `ulimit ${limit}; exec "$0" "$1" ${command}`;
  const options = { cwd, encoding: 'utf8', env: { ...process.env, ...env } };
  return spawnSync('bash', ['-c', script, process.execPath, cliPath], options);
}

onLinux('output that is cut short is a failure', async () => {
  const folder = project();
  await runProject(folder);
  for (const command of ['predict latest data.csv --scores', 'show latest --json', 'run --help']) {
    const { status, stderr } = limited('-f 1', `${command} > out.txt`, folder);
    expect([status, stderr], command).toEqual([1, expect.stringContaining('The output is incomplete')]);
  }
});

onLinux('under ulimit -v, the error names a fix that works', () => {
  const folder = project();
  const run = (env) => limited('-v 11000000', 'run sweep.json --workers 1', folder, env);
  const refused = run();
  expect(refused.status).toBe(1);
  expect(refused.stderr).not.toMatch(/a bug|\n +at /);
  const [, options] = /NODE_OPTIONS=(\S+)/.exec(refused.stderr);
  expect(run({ NODE_OPTIONS: options }).status).toBe(0);
  expect(limited('-v 4000000', 'show latest', folder).status).toBe(0);
});

test('control characters reach neither a terminal nor an SVG file', async () => {
  const rows = madeUpRows().map((row) => ({ ...row, label: `${row.label}\u0001\u001b[2Jx` }));
  const folder = project({ data: { ...DATA, path: 'data.json' }, note: 'a\u001b[2J\u009bb' });
  writeFileSync(join(folder, 'data.json'), JSON.stringify(rows));
  const { report } = JSON.parse((await textsweep(['run', 'sweep.json', '--svg', '--json'], folder)).stdout);
  const charts = report.replace(/\.html$/, '-charts');
  const svgs = readdirSync(charts).filter((name) => name.endsWith('.svg'));
  expect(svgs).toContain('confusion-naiveBayes.svg');
  const printed = await mapInTurn(
    ['csv', 'json'],
    async (format) => (await textsweep(['list', '--format', format], folder)).stdout,
  );
  for (const text of printed) expect(text).toContain('a\\u001b[2J\\u009bb');
  for (const text of [...printed, ...svgs.map((name) => readFileSync(join(charts, name), 'utf8'))]) {
    expect(text).not.toMatch(/(?!\n)\p{Cc}/u);
  }
});

test('a report without source text holds no line that a warning quotes', async () => {
  const folder = project({ data: { ...DATA, path: 'data.jsonl' } });
  const rows = [...madeUpRows(), { text: 'hello', label: 'lonely' }].map((row) => JSON.stringify(row));
  writeFileSync(join(folder, 'data.jsonl'), rows.join('\n'));
  const run = JSON.parse((await textsweep(['run', 'sweep.json', '--json'], folder)).stdout);
  expect(run.dataWarnings).toEqual([expect.stringContaining('Only one row has the label')]);

  const quote = 'Skipped line 3: zebracrossing';
  const pageWith = async (fields, ...flags) => {
    writeFileSync(join(run.dir, 'summary.json'), JSON.stringify({ ...run, notes: [quote], ...fields }));
    return readFileSync((await textsweep(['report', 'latest', ...flags], folder)).stdout.trim(), 'utf8');
  };
  const fields = { warnings: [quote, 'The winner is weak.'], privateWarnings: [null, 'The winner is weak.'] };
  expect(await pageWith(fields)).toContain('zebracrossing');
  const page = await pageWith(fields, '--no-source-text');
  expect(page).not.toContain('zebracrossing');
  expect(page).toContain('The winner is weak.');
  expect(page).toContain('leaves out 1 warning');
  expect(await pageWith({ ...fields, privateWarnings: undefined }, '--no-source-text')).not.toContain('zebracrossing');
});

test.each(['m.onnx', 'm.PKL', 'm.safetensors'])("export refuses another program's name, %s", async (name) => {
  const folder = project();
  const { status, stderr } = await textsweep(['export', 'latest', '--out', name], folder);
  expect([status, stderr]).toEqual([2, expect.stringContaining("only textsweep's own format")]);
  expect(existsSync(join(folder, name))).toBe(false);
});

test.each(['resume', 'resolve', 'remote'])('the unknown command %s does not lead to remove', async (word) => {
  const { status, stderr } = await textsweep([word, 'latest']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('Unknown command')]);
  expect(stderr).not.toContain('remove');
});

test('a run folder is found by its bare name', async () => {
  const folder = project();
  cpSync((await runProject(folder)).dir, join(folder, 'baseline'), { recursive: true });
  const { runs } = JSON.parse((await textsweep(['compare', 'baseline', 'latest', '--json'], folder)).stdout);
  expect(runs[0].id).toBe('baseline');
});
