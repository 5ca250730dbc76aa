// The process that holds the runtime. Requests take turns, so a long one holds up no other. It ends with its parent.
import { InputError, messageOf } from '../support/errors.js';
import { type EmbedBatch, startInference } from './inference.js';
import type { EncoderReply, Request } from './messages.js';

let started: Promise<EmbedBatch> | undefined;

async function answer({ plan, texts }: Request): Promise<EncoderReply> {
  try {
    started ??= startInference(plan).catch((error: unknown) => {
      started = undefined;
      throw error;
    });
    return await (await started)(texts);
  } catch (error) {
    return { error: messageOf(error), isInputError: error instanceof InputError };
  }
}

process.on('message', async ([id, request]: [number, Request]) => process.send?.([id, await answer(request)]));
process.on('disconnect', () => process.exit());
// A terminal or a service manager signals this process too, but what that means is for the parent to decide.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
