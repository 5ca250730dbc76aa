import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { cliPath, scratch } from './support/cli.js';
import { needPython, projectRoot } from './support/requirements.js';
import { madeUpRows, toCsv } from './support/texts.js';

test("the manual's recipe for pandas runs as it is written", (context) => {
  const python = needPython(context, 'pandas, pyarrow');
  const [, recipe] = /```python\n(.*?)```/s.exec(readFileSync(join(projectRoot, 'docs/pandas.md'), 'utf8'));
  const folder = scratch({
    'rows.csv': toCsv(madeUpRows({ rows: 500, signal: 0.5 })),
    textsweep: `#!/bin/sh\nexec "${process.execPath}" "${cliPath}" "$@"\n`,
  });
  chmodSync(join(folder, 'textsweep'), 0o755);
  const before = 'import pandas\nframe = pandas.read_csv("rows.csv")\nnew_frame = frame[["text"]].copy()\n';
  const after =
    'print(json.dumps([len(tested), len(mistakes) < 30, float((new_frame.label == frame.label).mean()) > 0.9]))';
  const env = { ...process.env, PATH: folder + delimiter + process.env.PATH };
  const printed = execFileSync(python, ['-c', before + recipe + after], { cwd: folder, env, stdio: 'pipe' });
  expect(JSON.parse(String(printed).trim().split('\n').at(-1))).toEqual([100, true, true]);
});
