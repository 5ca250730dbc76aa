import { InputError, messageOf } from '../../support/errors.js';
import { type Address, type Listening, listen } from '../../support/http-server.js';
import { Messages } from '../../support/messages.js';
import { modelRoutes } from '../serving/routes.js';
import type { ModelChoice } from './export.js';
import { readyModel } from './open-model.js';

export interface ServeRequest extends ModelChoice, Address {
  /** A model file, or a run. */
  readonly model: string;
}

/** Resolves when the model answers over HTTP. */
export async function serveModel(request: ServeRequest): Promise<Listening> {
  const { model, facts, encoders } = await readyModel(request.model, request, new Messages(request));
  // An encoder that cannot run stops the command, and not each request.
  await encoders.check().catch((error: unknown) => {
    throw new InputError(messageOf(error));
  });
  // Not through Messages, which would keep every warning for as long as the server runs.
  const server = await listen(modelRoutes(model, facts, encoders), request, (warning) => request.onWarning?.(warning));
  return { url: server.url, close: () => server.close().finally(encoders.close) };
}
