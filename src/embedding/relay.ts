// The thread that talks to the host process, so that the encoder's own thread may block while it waits.
import { fork } from 'node:child_process';
import { join } from 'node:path';
import { parentPort } from 'node:worker_threads';
import { messageOf } from '../support/errors.js';
import { packageRoot } from '../support/package.js';
import { CALL_STATE, type Call, type EncoderReply } from './messages.js';

const calls: Call[] = [];
let failure: EncoderReply | undefined;

function advance({ state }: Call, to: number): void {
  Atomics.store(state, 0, to);
  Atomics.notify(state, 0);
}

function answer(call: Call | undefined, reply: EncoderReply): void {
  if (!call) return;
  call.port.postMessage(reply);
  advance(call, CALL_STATE.answered);
}

function fail(reason: string): void {
  failure ??= { error: `The process that runs the encoder ${reason}.`, isInputError: false };
  for (const call of calls.splice(0)) answer(call, failure);
}

const host = fork(join(packageRoot, 'dist/encoder-host.js'), {
  execArgv: [],
  // The runtime would otherwise report its use to its makers.
  env: { ...process.env, ORT_DISABLE_TELEMETRY: '1' },
  serialization: 'advanced',
  stdio: ['ignore', 'ignore', process.env.TEXTSWEEP_DEBUG ? 'inherit' : 'ignore', 'ipc'],
});
host.on('message', (reply: EncoderReply) => answer(calls.shift(), reply));
host.on('error', (error) => fail(`failed: ${messageOf(error)}`));
host.on('exit', (code, signal) => {
  fail(`ended with ${signal ?? `code ${code}`}. If memory ran out, lower maxTokens or choose a smaller model`);
  if (host.killed) parentPort?.close();
});

parentPort?.on('message', (call: Call | 'stop') => {
  if (call === 'stop') {
    fail('was stopped');
    if (!host.kill('SIGKILL')) parentPort?.close();
  } else if (failure) answer(call, failure);
  else {
    calls.push(call);
    advance(call, CALL_STATE.received);
    // A send that fails is explained by the exit that follows.
    host.send(call.request, () => {});
  }
});
