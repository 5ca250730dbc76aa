// What passes between an encoder, its relay thread and its host process.
import type { MessagePort } from 'node:worker_threads';
import type { Embedded, InferencePlan } from './inference.js';

export interface Request {
  readonly plan: InferencePlan;
  readonly texts: readonly string[];
}

export type EncoderReply = Embedded | { readonly error: string; readonly isInputError: boolean };

/** The reply goes to `port`. For a caller that blocks, `state` says how far the call has got. */
export interface Call {
  readonly request: Request;
  readonly port: MessagePort;
  readonly state: Int32Array;
}

export const CALL_STATE = { sent: 0, received: 1, answered: 2 } as const;
