// The runtime is native code: it blocks its thread, cannot be interrupted, and has crashed when loaded in several
// threads. So it gets a process of its own (host.ts), which is reached through a thread (relay.ts).
import { join } from 'node:path';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { InputError, messageOf, RunError } from '../support/errors.js';
import { packageRoot } from '../support/package.js';
import { sharedArray } from '../support/shared-arrays.js';
import { THREAD_LIMITS } from '../support/thread-limits.js';
import type { Embedded, InferencePlan } from './inference.js';
import { CALL_STATE, type Call, type EncoderReply } from './messages.js';

const MAX_START_SECONDS = 60;

function unwrap(reply: EncoderReply): Embedded {
  if ('error' in reply) throw new (reply.isInputError ? InputError : RunError)(reply.error);
  return reply;
}

/** Starts at the first call, and keeps the process alive only while a call waits. */
export class EncoderConnection {
  private readonly plan: InferencePlan;
  private relay: Worker | undefined;
  private failure = 'The encoder was stopped.';

  constructor(plan: InferencePlan) {
    this.plan = plan;
  }

  async call(texts: readonly string[]): Promise<Embedded> {
    const { port } = this.send(texts);
    const reply = await new Promise<EncoderReply | undefined>((resolve) => {
      port.once('message', resolve).once('close', () => setImmediate(resolve, undefined));
    });
    port.close();
    return unwrap(reply ?? { error: this.failure, isInputError: false });
  }

  callSync(texts: readonly string[]): Embedded {
    const { port, state } = this.send(texts);
    if (Atomics.wait(state, 0, CALL_STATE.sent, MAX_START_SECONDS * 1000) !== 'timed-out') {
      Atomics.wait(state, 0, CALL_STATE.received);
    }
    const reply = receiveMessageOnPort(port)?.message as EncoderReply | undefined;
    port.close();
    return unwrap(reply ?? { error: "The encoder's thread did not start.", isInputError: false });
  }

  /** Calls that wait fail. A later call starts the runtime again. */
  async close(): Promise<void> {
    const { relay } = this;
    if (!relay) return;
    this.relay = undefined;
    relay.ref();
    relay.postMessage('stop');
    await new Promise((resolve) => relay.once('exit', resolve));
  }

  private start(): Worker {
    const path = join(packageRoot, 'dist/encoder-relay.js');
    const relay = new Worker(path, { execArgv: [], resourceLimits: THREAD_LIMITS });
    relay.on('error', (error) => {
      this.failure = `The encoder's thread failed: ${messageOf(error)}.`;
    });
    relay.on('exit', () => {
      if (this.relay === relay) this.relay = undefined;
    });
    relay.unref();
    return relay;
  }

  private send(texts: readonly string[]): { port: MessagePort; state: Int32Array } {
    this.relay ??= this.start();
    const { port1, port2 } = new MessageChannel();
    const call: Call = { request: { plan: this.plan, texts }, port: port2, state: sharedArray(Int32Array, 1) };
    this.relay.postMessage(call, [port2]);
    return { port: port1, state: call.state };
  }
}
