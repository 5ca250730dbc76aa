import { expect, test, vi } from 'vitest';
import { usableCores } from '../../src/support/cores.js';
import { scratch } from './cli.js';

vi.mock('node:os', async (original) => ({ ...(await original()), availableParallelism: () => 64 }));

const version1 = (quota) => ({
  'proc/self/cgroup': '4:cpu,cpuacct:/docker/abc\n',
  'sys/fs/cgroup/cpu/cpu.cfs_quota_us': `${quota}\n`,
  'sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
});

test.for([
  [64, {}],
  [64, { 'proc/self/cgroup': '0::/\n', 'sys/fs/cgroup/cpu.max': 'max 100000\n' }],
  [2, { 'proc/self/cgroup': '0::/\n', 'sys/fs/cgroup/cpu.max': '150000 100000\n' }],
  [1, { 'proc/self/cgroup': '0::/pod/job\n', 'sys/fs/cgroup/pod/cpu.max': '50000 100000\n' }],
  [3, version1(300_000)],
  [64, version1(-1)],
])('%i of 64 cores are usable with %j', ([cores, files]) => {
  expect(usableCores(scratch(files))).toBe(cores);
});
