import { spawn, spawnSync } from 'node:child_process';

/** Ends a process and all that it started. Outside Windows it must have been spawned as `detached`. */
export function killGroup(pid: number | undefined): void {
  if (pid === undefined) return;
  try {
    if (process.platform === 'win32') spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    else process.kill(-pid, 'SIGKILL');
  } catch {
    // They have all ended.
  }
}

/**
 * Ends the group and removes the folder if this process dies without a word, as by kill -9: a shell waits for our end
 * of a pipe to close. Returns the function that calls it off. Windows ends a dead process's children itself.
 */
export function killGroupIfOrphaned(pid: number, folder: string): () => void {
  if (process.platform === 'win32') return () => {};
  const script = 'read line; kill -s KILL -- "-$1"; rm -rf -- "$2"';
  const watcher = spawn('/bin/sh', ['-c', script, 'textsweep-watcher', String(pid), folder], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  // A machine with no shell does without.
  watcher.on('error', () => {});
  return () => void watcher.kill('SIGKILL');
}
