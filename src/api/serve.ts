import { toModel } from '../predict/model.js';
import { sideColumnsOf } from '../predict/predictor.js';
import { type Address, type Listening, listen } from '../support/http-server.js';
import { Messages } from '../support/messages.js';
import { LEXICON } from '../text/lexicon.js';
import { encodersFor } from './encoders.js';
import type { ModelChoice } from './export.js';
import { modelNamed } from './open-model.js';
import { modelRoutes } from './serving/routes.js';

export interface ServeRequest extends ModelChoice, Address {
  /** A model file, or a run. */
  readonly model: string;
}

/** Resolves when the model answers over HTTP. */
export async function serveModel(request: ServeRequest): Promise<Listening> {
  const messages = new Messages(request);
  const stored = await modelNamed(request.model, { ...request, confidence: true }, messages);
  const model = toModel(stored, LEXICON, await encodersFor(stored, request.encoder, messages));
  const routes = modelRoutes(model, {
    run: stored.origin.run,
    trial: stored.origin.trial,
    classes: model.classes,
    probabilistic: model.probabilistic,
    multiLabel: stored.members[0].decision.multiLabel !== undefined,
    textColumns: stored.columns.text,
    sideColumns: sideColumnsOf(stored).map(({ column }) => column),
  });
  // Not through `messages`, which would keep every warning for as long as the server runs.
  return listen(routes, request, (warning) => request.onWarning?.(warning));
}
