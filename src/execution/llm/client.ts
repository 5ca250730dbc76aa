// Requests to a server with OpenAI's chat API: their retries, the ways in which servers differ, and failures in words.

import type { IncomingHttpHeaders } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as wait } from 'node:timers/promises';
import * as z from 'zod';
import { proxyFor } from '../../io/download/proxy.js';
import { request } from '../../io/download/request.js';
import { codeOf, messageOf } from '../../support/errors.js';
import { SplitError, safe, say } from '../../support/messages.js';

const RETRIES = 5;
const FIRST_WAIT_SECONDS = 0.5;
const MAX_WAIT_SECONDS = 600;
const MAX_QUOTED = 300;

const PASSING = (status: number): boolean => [408, 409, 429].includes(status) || (status >= 500 && status !== 501);
const NO_QUOTA = /insufficient_quota|exceeded your current quota|credit balance|insufficient (credits|balance|funds)/i;
const NO_MODEL = /model_not_found|(invalid|unknown) model|not a valid model|model\b.{0,80}(not found|does not exist)/i;
const TOO_LONG = /context.(length|size|window)|too (long|many tokens)|maximum number of tokens/i;
const FILTERED = /content.(filter|policy|management)/i;

/** What a request can do without, each with the words by which a server refuses it. */
const EXTRAS = {
  logprobs: /logprobs|log.probabilit/i,
  temperature: /temperature/i,
  max_tokens: /max_tokens/i,
  response_format: /response.format|schema|structured output|grammar/i,
};
type Extra = keyof typeof EXTRAS;

const token = z.object({ token: z.string(), logprob: z.number() });
const tokens = z.array(token.extend({ top_logprobs: z.array(token).nullish() }));
export type ScoredTokens = z.infer<typeof tokens>;

const completion = z.object({
  choices: z
    .array(
      z.object({
        message: z.object({ content: z.unknown().optional() }),
        finish_reason: z.string().nullish(),
        logprobs: z.object({ content: tokens }).optional().catch(undefined),
      }),
    )
    .min(1),
  usage: z.object({ prompt_tokens: z.number(), completion_tokens: z.number() }).optional().catch(undefined),
});

export interface ChatMessage {
  readonly role: 'system' | 'user' | 'assistant';
  readonly content: string;
}

/** What is asked, whatever the server. */
export interface Question {
  readonly model: string;
  readonly messages: readonly ChatMessage[];
  readonly schema: object | undefined;
  readonly wantsScores: boolean;
  readonly maxTokens: number;
  readonly options: Readonly<Record<string, unknown>>;
}

export interface Completion {
  readonly content: string;
  readonly tokens?: ScoredTokens;
  readonly usage?: { readonly input: number; readonly output: number };
  readonly seconds: number;
  /** The prompt did not fit, or the reply did not. */
  readonly fault?: 'tooLong' | 'cutOff';
}

export interface Server {
  /** Without a last slash. */
  readonly url: string;
  readonly keyVariable: string;
  readonly timeout: number;
}

/** Status 0 is a failure to get any response. */
interface Response {
  readonly status: number;
  readonly body: string;
  readonly headers: IncomingHttpHeaders;
}

function secondsAsked({ 'retry-after-ms': milliseconds, 'retry-after': after = '' }: IncomingHttpHeaders): number {
  const given = [Number(milliseconds) / 1000, Number(after || Number.NaN), (Date.parse(after) - Date.now()) / 1000];
  return given.find(Number.isFinite) ?? Number.NaN;
}

function jsonIn(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}

/** It learns from refusals what its server and model do not take, so each trial has its own. */
export class ChatClient {
  private readonly dropped = new Set<Extra>();
  private readonly key: string;
  /** Until a question has been answered, a refusal may be of any part of the request. */
  hasAnswered = false;
  private pausedUntil = 0;

  constructor(
    private readonly server: Server,
    private readonly onRetry: (message: string) => void,
  ) {
    this.key = process.env[server.keyVariable]?.trim() ?? '';
  }

  /** Throws if the trial cannot go on. `stop` ends the waiting; only `signal` gives up a request that was sent. */
  async ask(question: Question, stop: AbortSignal, signal?: AbortSignal): Promise<Completion> {
    for (let failures = 0; ; ) {
      while (this.pausedUntil > Date.now()) await wait(this.pausedUntil - Date.now(), undefined, { signal: stop });
      stop.throwIfAborted();
      const [started, dropped] = [performance.now(), this.dropped.size];
      const response = await this.post(this.bodyOf(question), signal);
      const seconds = (performance.now() - started) / 1000;
      const { status, body } = response;
      if (status >= 200 && status < 300) return this.read(response, seconds);
      if (status !== 429 && (status === 413 || TOO_LONG.test(body))) return { content: '', seconds, fault: 'tooLong' };
      if (status === 400 && FILTERED.test(body)) return { content: '', seconds };
      this.refuseIfHopeless(response, question);
      if (this.dropped.size > dropped || this.adapt(response)) continue;

      const asked = secondsAsked(response.headers);
      const pause = Number.isNaN(asked) ? FIRST_WAIT_SECONDS * 2 ** failures : asked;
      if (!(status === 0 || PASSING(status))) throw this.failure('refused the request', response);
      if (pause > MAX_WAIT_SECONDS || ++failures > RETRIES)
        throw this.failure('kept failing', response, 'The same command goes on from the replies so far.');
      if (failures > 1 || pause > 5) this.onRetry(`${this.server.url} is busy or failing. Trying again.`);
      this.pausedUntil = Math.max(this.pausedUntil, Date.now() + 1000 * pause);
    }
  }

  private bodyOf({ model, messages, schema, wantsScores, maxTokens, options }: Question): object {
    const has = (extra: Extra): boolean => !this.dropped.has(extra);
    const format = { type: 'json_schema', json_schema: { name: 'answer', strict: true, schema } };
    return {
      // Reasoning models take only the newer name, and Ollama only the older.
      [has('max_tokens') ? 'max_tokens' : 'max_completion_tokens']: maxTokens,
      ...(has('temperature') && { temperature: 0 }),
      ...(has('response_format') && schema && { response_format: format }),
      ...(has('logprobs') && wantsScores && { logprobs: true, top_logprobs: 20 }),
      ...{ ...options, model, messages },
    };
  }

  /** Drops what a refusal names; or if it names nothing, the next thing that servers often lack. */
  private adapt({ status, body }: Response): boolean {
    const left = (Object.keys(EXTRAS) as Extra[]).filter((extra) => !this.dropped.has(extra));
    const named = [400, 403, 422, 500, 501].includes(status) ? left.find((own) => EXTRAS[own].test(body)) : undefined;
    const mayBeAny = [400, 422].includes(status) && !this.hasAnswered;
    const extra = named ?? left.find((own) => mayBeAny && (own === 'logprobs' || own === 'response_format'));
    if (extra) this.dropped.add(extra);
    return extra !== undefined;
  }

  private refuseIfHopeless(response: Response, { model }: Question): void {
    const { status, body } = response;
    const { keyVariable } = this.server;
    const refuse = (problem: string, advice: string): never => {
      throw this.failure(problem, response, advice);
    };
    if (status === 402 || NO_QUOTA.test(body)) refuse('has no quota left for this key', 'Add credit, and run again.');
    if (status === 404 || NO_MODEL.test(body))
      refuse(`has no model "${model}"`, 'Check the name, and the url, which most often ends in /v1.');
    if (status === 401 || (status === 403 && !EXTRAS.logprobs.test(body)))
      refuse(this.key ? `refused the key in ${keyVariable}` : 'wants a key', `Set ${keyVariable} to a valid key.`);
    if (status >= 300 && status < 400)
      refuse('redirects, and neither texts nor keys follow a redirect', 'Set url to the final address.');
    if (status === 0 && !this.hasAnswered && /ECONNREFUSED|ENOTFOUND|CERT|EPROTO|ERR_/.test(body))
      refuse('cannot be reached', 'Check the url, and that the server is running.');
  }

  /** The server's words may quote a text, so a private page leaves them out. */
  private failure(problem: string, { status, body }: Response, advice = ''): SplitError {
    const { error, message } = Object(jsonIn(body));
    const said = [error?.message, error, message].find((own) => typeof own === 'string') ?? body;
    const cause = say`${safe(status ? `HTTP ${status}, ` : '')}${said.replace(/\s+/g, ' ').slice(0, MAX_QUOTED)}`;
    return new SplitError(say`${safe(this.server.url)} ${safe(problem)} (${cause}).${safe(advice && ` ${advice}`)}`);
  }

  private read(response: Response, seconds: number): Completion {
    const { data } = completion.safeParse(jsonIn(response.body));
    if (!data) throw this.failure("did not answer as OpenAI's chat API does", response, 'Check the url.');
    this.hasAnswered = true;
    const { usage } = data;
    const [{ message, logprobs, finish_reason }] = data.choices;
    return {
      content: typeof message.content === 'string' ? message.content : JSON.stringify(message.content ?? ''),
      tokens: logprobs?.content,
      usage: usage && { input: usage.prompt_tokens, output: usage.completion_tokens },
      seconds,
      ...(finish_reason === 'length' && { fault: 'cutOff' }),
    };
  }

  private async post(body: object, signal?: AbortSignal): Promise<Response> {
    const { key, server } = this;
    const url = new URL(`${server.url}/chat/completions`);
    const proxy = /^(localhost|127\.[\d.]+|\[::1\])$/.test(url.hostname) ? undefined : proxyFor(url);
    const timeout = AbortSignal.timeout(Math.round(1000 * server.timeout));
    const headers = { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) };
    const options = { method: 'POST', headers, signal: signal ? AbortSignal.any([signal, timeout]) : timeout };
    try {
      const response = await request(url, proxy, options, Buffer.from(JSON.stringify(body)));
      const said = await text(response);
      // Servers echo keys. A placeholder such as "ollama" or "none" is no secret, and may be a class.
      const isSecret = key.length >= 12 || (key !== '' && Number(response.statusCode) >= 300 && /[\d-]/.test(key));
      const hidden = isSecret ? said.replaceAll(key, '[key]').replaceAll(key.replaceAll('/', '\\/'), '[key]') : said;
      return { status: response.statusCode ?? 0, body: hidden, headers: response.headers };
    } catch (error) {
      signal?.throwIfAborted();
      const reason = timeout.aborted ? `no reply within the timeout of ${server.timeout} s` : codeOf(error);
      return { status: 0, body: reason ?? messageOf(error), headers: {} };
    }
  }
}
