import type { StoredModel } from '../../predict/file/format.js';
import type { Model } from '../../predict/model.js';
import { toModel } from '../../predict/model.js';
import { InputError, messageOf } from '../../support/errors.js';
import { type Address, type Listening, listen } from '../../support/http-server.js';
import { Messages } from '../../support/messages.js';
import { LEXICON } from '../../text/lexicon.js';
import { scannedNumbering } from '../../text/scanned-numbering.js';
import type { Encoders } from '../serving/encoders.js';
import { encodersFor } from '../serving/encoders.js';
import type { ModelFacts } from '../serving/openapi.js';
import { modelFacts } from '../serving/openapi.js';
import { modelRoutes } from '../serving/routes.js';
import type { ModelChoice } from './export.js';
import { modelNamed } from './open-model.js';

export interface ServeRequest extends ModelChoice, Address {
  /** A model file, or a run. */
  readonly model: string;
}

export interface ReadyModel {
  readonly stored: StoredModel;
  readonly model: Model;
  readonly facts: ModelFacts;
  readonly encoders: Encoders;
}

/** With its encoder and its confidence, to answer one call after another. */
export async function readyModel(reference: string, choice: ModelChoice, messages: Messages): Promise<ReadyModel> {
  const stored = await modelNamed(reference, { ...choice, confidence: true }, messages);
  const encoders = await encodersFor(stored, choice.encoder, messages);
  const model = toModel(stored, LEXICON, encoders, scannedNumbering);
  return { stored, model, facts: modelFacts(stored, model), encoders };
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
