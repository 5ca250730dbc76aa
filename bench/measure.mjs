import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';

/** Sampling takes a little time from the process that it measures, so it is not done often. */
const SAMPLE_MILLISECONDS = 200;

/** A number from a process's file under /proc, or 0 once the process has gone. */
function procField(pid, file, name) {
  try {
    return Number(readFileSync(`/proc/${pid}/${file}`, 'utf8').match(new RegExp(`^${name}:\\s+(\\d+)`, 'm'))?.[1] ?? 0);
  } catch {
    return 0;
  }
}

/**
 * The memory of a process and its descendants. Pages that they share count once (PSS). The kernel's high-water mark
 * for each catches a peak between samples. `parents` lasts from sample to sample: asking every process each time
 * would slow a contender that fills the cores, and spare one that leaves a core free.
 */
function treeBytes(root, parents) {
  const running = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map(Number);
  for (const pid of running) if (!parents.has(pid)) parents.set(pid, procField(pid, 'status', 'PPid'));
  const tree = [root];
  for (const member of tree) tree.push(...running.filter((pid) => parents.get(pid) === member));
  const shared = tree.length === 1 ? 0 : tree.reduce((sum, pid) => sum + procField(pid, 'smaps_rollup', 'Pss'), 0);
  return 1024 * Math.max(shared, ...tree.map((pid) => procField(pid, 'status', 'VmHWM')));
}

/** Runs a command to its end. `peakBytes` is null on systems without /proc. */
export async function measure(command, args, { input = '', env = {} } = {}) {
  const started = performance.now();
  const child = spawn(command, args, { env: { ...process.env, ...env } });
  // A command that fails before it reads its input is reported by its exit code.
  child.stdin.on('error', () => {}).end(input);
  let peakBytes = existsSync('/proc/self/status') ? 0 : null;
  const parents = new Map();
  const sampler = setInterval(() => {
    if (peakBytes !== null) peakBytes = Math.max(peakBytes, treeBytes(child.pid, parents));
  }, SAMPLE_MILLISECONDS);
  try {
    const [[code, signal], stdout, stderr] = await Promise.all([
      once(child, 'close'),
      text(child.stdout),
      text(child.stderr),
    ]);
    if (code !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${signal ?? code}:\n${stderr}`);
    return { seconds: (performance.now() - started) / 1000, peakBytes, stdout };
  } finally {
    clearInterval(sampler);
  }
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
