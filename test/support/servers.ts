import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished } from 'vitest';
import { startUi } from '../../src/ui/server.js';
import { cliPath } from './cli.js';

/** The address of a run browser for a project's results, in this process, until the test ends. */
export async function startRunBrowser(folder, dataDir = undefined) {
  const warnings = [];
  const server = await startUi({ port: 0, results: join(folder, 'results'), dataDir }, (text) => warnings.push(text));
  onTestFinished(async () => {
    await server.close();
    expect(warnings).toEqual([]);
  });
  return new URL(server.url);
}

/** Runs the built command that serves, on a free port, until it listens. */
export async function startServer(args, cwd, cli = cliPath) {
  const child = spawn(process.execPath, [cli, ...args, '--port', '0'], { cwd });
  const exited = once(child, 'close');
  const notes = [];
  const noting = createInterface(child.stderr).on('line', (line) => notes.push(line));
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), exited]);
  expect(line, notes.join('\n')).toMatch(/^Listening on http:\/\/127\.0\.0\.1:\d+$/);
  return {
    child,
    exited,
    notes,
    url: new URL(line.split(' ').at(-1)),
    async noted(note) {
      while (!notes.includes(note)) await once(noting, 'line');
    },
  };
}
