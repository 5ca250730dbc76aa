import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

/** The cores that this process may keep busy. Node 20 counts the machine's, whatever a container's CPU quota is. */
export function usableCores(root = '/'): number {
  const read = (...names: string[]): string => {
    try {
      return readFileSync(join(root, ...names), 'utf8').trim();
    } catch {
      return '';
    }
  };
  // A quota may be on the process's own control group, or on any above it.
  const groups = read('proc/self/cgroup')
    .split('\n')
    .map((line) => line.split(':').slice(2).join(':').split('/'));
  const folders = new Set(groups.flatMap((names) => names.map((_, at) => names.slice(0, at + 1).join('/'))));
  const quotas = [...folders].map((folder) => {
    const version1 = (name: string): string => read('sys/fs/cgroup/cpu', folder, `cpu.cfs_${name}_us`);
    const [quota, period] = (
      read('sys/fs/cgroup', folder, 'cpu.max') || `${version1('quota')} ${version1('period')}`
    ).split(' ');
    return Math.ceil(Number(quota) / Number(period));
  });
  return Math.min(availableParallelism(), ...quotas.filter((cores) => cores > 0));
}
