import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { refuseToOverwrite } from '../../src/store/output-file.js';
import { RunWriter } from '../../src/store/run-writer.js';
import { listRunHeaders, openSummary, setReport } from '../../src/store/runs.js';
import { formatCommand } from '../../src/sweep/provenance.js';
import { scratch } from '../support/cli.js';
import { madeUpSweep, summaryOf } from '../support/sweeps.js';

const system = vi.hoisted(() => ({ refusals: 0 }));

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return {
    ...fs,
    renameSync(from, to) {
      if (to.endsWith('summary.json') && system.refusals-- > 0)
        throw Object.assign(new Error('held'), { code: 'EPERM' });
      fs.renameSync(from, to);
    },
    statSync(path, options) {
      const stats = fs.statSync(path, options);
      const ino = 2n ** 60n + BigInt(path.length);
      return stats && Object.assign(stats, { ino: options?.bigint ? ino : Number(ino) });
    },
  };
});

beforeEach(() => {
  system.refusals = 0;
});

test.each([
  [3, false],
  [Infinity, true],
])('a finished run is stored after %d refusals to replace its summary', (refusals, needsSpare) => {
  const results = scratch();
  const writer = new RunWriter(results, 'demo', expect.unreachable);
  const run = summaryOf(madeUpSweep([{}]), { id: writer.id, dir: writer.dir });
  writer.save({ ...run, status: 'running', trials: [] });
  system.refusals = refusals;
  expect(writer.save(run)).toBe(true);
  expect(openSummary(results, 'latest')).toEqual(run);
  expect(listRunHeaders(results, expect.unreachable)).toMatchObject([{ status: 'completed', trials: 1 }]);
  expect(readdirSync(writer.dir).includes('summary.latest.json')).toBe(needsSpare);

  system.refusals = 0;
  setReport(run, 'report.html');
  expect(readdirSync(writer.dir).sort()).toEqual(['header.json', 'summary.json', 'trials.csv']);
});

test('files whose inode numbers differ only past 53 bits are told apart', () => {
  const folder = scratch({ a: '', bb: '' });
  expect(() => refuseToOverwrite(join(folder, 'a'), [join(folder, 'bb')])).not.toThrow();
  expect(() => refuseToOverwrite(join(folder, 'a'), [join(folder, 'a')])).toThrow('is an input');
});

test('the recorded command is quoted as Windows reads it', () => {
  expect(formatCommand(['run', 'C:\\data\\a.csv', 'my runs\\', 'it\'s "good" one', ''], 'win32')).toBe(
    'textsweep run C:\\data\\a.csv "my runs\\\\" "it\'s ""good"" one" ""',
  );
});
