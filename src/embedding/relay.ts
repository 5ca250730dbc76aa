// The thread that talks to the host process, so that the encoder's own thread may block while it waits.
import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';
import { parentPort } from 'node:worker_threads';
import { messageOf } from '../support/errors.js';
import { packageRoot } from '../support/package.js';
import { CALL_STATE, type Call, type EncoderReply } from './messages.js';

const calls = new Map<number, Call>();
let nextId = 0;
let host: ChildProcess | undefined;

function advance({ state }: Call, to: number): void {
  Atomics.store(state, 0, to);
  Atomics.notify(state, 0);
}

function answer(id: number, reply: EncoderReply): void {
  const call = calls.get(id);
  if (!call) return;
  calls.delete(id);
  call.port.postMessage(reply);
  advance(call, CALL_STATE.answered);
}

function fail(reason: string): void {
  for (const id of calls.keys())
    answer(id, { error: `The process that runs the encoder ${reason}.`, isInputError: false });
}

/** When it ends, the calls under way fail, and the next call starts another. */
function startHost(): ChildProcess {
  const started = fork(join(packageRoot, 'dist/encoder-host.js'), {
    execArgv: [],
    // The runtime would otherwise report its use to its makers.
    env: { ...process.env, ORT_DISABLE_TELEMETRY: '1' },
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', process.env.TEXTSWEEP_DEBUG ? 'inherit' : 'ignore', 'ipc'],
  });
  const end = (reason: string): void => {
    if (host !== started) return;
    host = undefined;
    fail(reason);
    if (started.killed) parentPort?.close();
  };
  return started
    .on('message', ([id, reply]: [number, EncoderReply]) => answer(id, reply))
    .on('error', (error) => end(`failed: ${messageOf(error)}`))
    .on('exit', (code, signal) =>
      end(`ended with ${signal ?? `code ${code}`}. If memory ran out, lower maxTokens or choose a smaller model`),
    );
}

parentPort?.on('message', (call: Call | 'stop') => {
  if (call === 'stop') {
    fail('was stopped');
    if (!host?.kill('SIGKILL')) parentPort?.close();
    return;
  }
  calls.set(++nextId, call);
  advance(call, CALL_STATE.received);
  host ??= startHost();
  // A send that fails is explained by the exit that follows.
  host.send([nextId, call.request], () => {});
});
