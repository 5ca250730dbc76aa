import type { IncomingMessage } from 'node:http';
import type { Model, Prediction } from '../../predict/model.js';
import { InputError } from '../../support/errors.js';
import { readJsonBody } from '../../support/http-body.js';
import { type Handler, HttpError, sendJson } from '../../support/http-server.js';
import type { Encoders } from './encoders.js';
import { type ModelFacts, openApiOf } from './openapi.js';
import { limitsFor, parsePredictBody } from './request.js';

interface Route {
  readonly methods: readonly string[];
  answer(request: IncomingMessage): unknown;
}

const fixed = (value: object): Route => ({ methods: ['GET', 'HEAD'], answer: () => value });

function unlessUnsure(prediction: Prediction, minConfidence = 0): object {
  const { confidence = 1, labels } = prediction;
  return confidence < minConfidence ? { ...prediction, label: null, ...(labels && { labels: null }) } : prediction;
}

export function modelRoutes(model: Model, facts: ModelFacts, encoders: Encoders): Handler {
  const limits = limitsFor(model.classes.length);

  async function predict(request: IncomingMessage): Promise<object> {
    const { rows, minConfidence, confidence, words } = parsePredictBody(
      await readJsonBody(request, limits.bodyBytes),
      limits,
    );
    if (facts.sideColumns.length > 0 && typeof rows[0] === 'string') {
      const columns = JSON.stringify([...facts.textColumns, ...facts.sideColumns]);
      throw new HttpError(400, `This model reads side columns. Send "rows": objects with the keys ${columns}.`);
    }
    try {
      const predictions = await encoders.awaiting(() =>
        model.predict(rows, { words, confidence: confidence || minConfidence !== undefined }),
      );
      return { predictions: predictions.map((prediction) => unlessUnsure(prediction, minConfidence)) };
    } catch (error) {
      throw error instanceof InputError ? new HttpError(400, error.message) : error;
    }
  }

  async function health(): Promise<object> {
    await encoders.check().catch(() => {
      throw new HttpError(503, "The model's encoder fails. The server's log says why.");
    });
    return { status: 'ok', model: facts, limits };
  }

  const routes = new Map<string, Route>([
    ['/predict', { methods: ['POST'], answer: predict }],
    ['/health', { methods: ['GET', 'HEAD'], answer: health }],
    ['/openapi.json', fixed(openApiOf(facts, limits))],
  ]);
  const known = Array.from(routes, ([path, { methods }]) => `${methods[0]} ${path}`).join(', ');

  return async (request, response) => {
    const [path] = (request.url ?? '').split('?');
    const route = routes.get(path);
    if (!route) throw new HttpError(404, `There is no such path. The routes are ${known}.`);
    if (!route.methods.includes(request.method ?? '')) {
      const allow = route.methods.join(', ');
      throw new HttpError(405, `${path} takes ${route.methods[0]}, not ${request.method}.`, { allow });
    }
    sendJson(response, 200, await route.answer(request));
  };
}
