import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { format } from 'node:util';
import { onTestFinished, vi } from 'vitest';
import { setEnvironment } from './environment.js';
import { projectRoot } from './requirements.js';

export const cliPath = join(projectRoot, 'dist/cli.js');

const CONSOLE = { log: 'stdout', info: 'stdout', warn: 'stderr', error: 'stderr' };

let running: string | undefined;

/** Runs the command from src/, in this process. It borrows the working folder, so commands run one at a time. */
export async function textsweep(args, cwd = process.cwd(), env = {}) {
  const { main } = await import('../../src/cli/main.js');
  const streams = await import('../../src/cli/terminal/streams.js');
  if (running !== undefined) throw new Error(`"textsweep ${running}" is still running. Await it first.`);
  const before = { argv: process.argv, env: { ...process.env }, cwd: process.cwd() };
  process.chdir(cwd);
  running = args.join(' ');
  process.argv = [process.execPath, cliPath, ...args.map(String)];
  setEnvironment({ ...before.env, ...env });
  const printed = { stdout: '', stderr: '' };
  const keep = (stream, text) => {
    printed[stream] += text;
    return true;
  };
  const spies = [
    ...Object.keys(printed).map((name) =>
      vi.spyOn(streams[name], 'write').mockImplementation((text) => keep(name, text)),
    ),
    // A user would see what a library logs, too.
    ...Object.entries(CONSOLE).map(([method, stream]) =>
      vi.spyOn(console, method).mockImplementation((...values) => keep(stream, `${format(...values)}\n`)),
    ),
  ];
  try {
    await main();
    return { status: process.exitCode ?? 0, ...printed };
  } finally {
    for (const spy of spies) spy.mockRestore();
    running = undefined;
    process.exitCode = undefined;
    process.argv = before.argv;
    setEnvironment(before.env);
    process.chdir(before.cwd);
  }
}

/** Runs the built command in a process of its own, which takes far longer. For tests of the process itself. */
export function builtTextsweep(args, cwd, env = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [cliPath, ...args], {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  return { status, stdout, stderr };
}

/** A folder holding the given files, removed when the test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'textsweep-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Like `map`, but each call ends before the next begins, as commands must. */
export async function mapInTurn(items, call) {
  const results = [];
  for (const item of items) results.push(await call(item));
  return results;
}
