import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { arch, availableParallelism, cpus, platform, totalmem } from 'node:os';
import { dirname, join } from 'node:path';
import type { Provenance } from '../analysis/run/summary.js';
import { NUMERICS_VERSION } from '../fit/task.js';
import { withoutPasswords } from '../support/escape.js';
import { packageVersion } from '../support/package.js';

const GIT_TIMEOUT_MS = 3000;

function isInRepository(folder: string): boolean {
  return existsSync(join(folder, '.git')) || (dirname(folder) !== folder && isInRepository(dirname(folder)));
}

/** Of the repository that holds the experiment, else of the working folder's. Untracked files do not make it dirty. */
export function readGitState(experimentFolder: string): Promise<Provenance['git']> {
  const cwd = [experimentFolder, process.cwd()].find(isInRepository);
  if (!cwd) return Promise.resolve(null);
  const status = ['status', '--porcelain=v2', '--branch', '--no-ahead-behind', '--untracked-files=no'];
  return new Promise((done) => {
    execFile(
      'git',
      ['--no-optional-locks', '-c', 'core.fsmonitor=false', ...status],
      { cwd, timeout: GIT_TIMEOUT_MS, maxBuffer: 1 << 26 },
      (error, output) => {
        const commit = error ? undefined : /^# branch\.oid ([0-9a-f]{40,})$/m.exec(output)?.[1];
        done(commit ? { commit, dirty: /^[^#\n]/m.test(output) } : null);
      },
    );
  });
}

function posixWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** A Windows program takes a backslash as it is, except before a double quote. */
function windowsWord(word: string): string {
  return /^[\w+=:./\\-]+$/.test(word) ? word : `"${word.replace(/(\\*)("|$)/g, '$1$1$2$2')}"`;
}

/** A command line that the system's shell reads back as these arguments, with the password of any URL left out. */
export function formatCommand(commandArguments: readonly string[], system: string = process.platform): string {
  const words = commandArguments.map(withoutPasswords).map(system === 'win32' ? windowsWord : posixWord);
  return ['textsweep', ...words].join(' ');
}

export function describeSystem(): Pick<Provenance, 'versions' | 'machine'> {
  return {
    versions: { textsweep: packageVersion(), numerics: NUMERICS_VERSION, node: process.versions.node },
    machine: {
      platform: `${platform()} ${arch()}`,
      cpu: cpus()[0]?.model.trim() ?? 'unknown',
      cores: availableParallelism(),
      memoryBytes: totalmem(),
    },
  };
}
