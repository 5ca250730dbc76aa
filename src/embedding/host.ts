// The process that holds the runtime. It answers requests in order, and ends with its parent.
import { InputError, messageOf } from '../support/errors.js';
import { type EmbedBatch, startInference } from './inference.js';
import type { EncoderReply, Request } from './messages.js';

let started: Promise<EmbedBatch> | undefined;
let queue = Promise.resolve();

async function answer({ plan, texts }: Request): Promise<EncoderReply> {
  try {
    started ??= startInference(plan);
    return await (await started)(texts);
  } catch (error) {
    return { error: messageOf(error), isInputError: error instanceof InputError };
  }
}

process.on('message', (request: Request) => {
  queue = queue.then(async () => void process.send?.(await answer(request)));
});
process.on('disconnect', () => process.exit());
// A terminal sends Ctrl-C here too, but what it means is for the parent to decide.
process.on('SIGINT', () => {});
