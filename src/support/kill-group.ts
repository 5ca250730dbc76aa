import { spawnSync } from 'node:child_process';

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
