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
  const { model, facts } = await readyModel(request.model, request, new Messages(request));
  // Not through Messages, which would keep every warning for as long as the server runs.
  return listen(modelRoutes(model, facts), request, (warning) => request.onWarning?.(warning));
}
