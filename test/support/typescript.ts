import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { projectRoot } from './requirements.js';

/** Compiles a file strictly, libraries' types included, and returns the compiler's errors. */
export function typeErrors(folder, file) {
  const tsc = join(projectRoot, 'node_modules/typescript/bin/tsc');
  const flags = [
    '--ignoreConfig',
    '--strict',
    '--noEmit',
    '--pretty',
    'false',
    '--module',
    'nodenext',
    '--target',
    'es2023',
  ];
  const { stdout, stderr } = spawnSync(process.execPath, [tsc, ...flags, file], { cwd: folder, encoding: 'utf8' });
  return (stdout + stderr).split('\n').filter((line) => /error/i.test(line));
}
