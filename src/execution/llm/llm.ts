// The `llm` trials of a run: what they would ask, asking it once, and the bill.

import { setMaxListeners } from 'node:events';
import type { Dataset } from '../../data/dataset.js';
import type { Partition } from '../../data/partition.js';
import { LLM_DEFAULTS, type LlmModel, type LlmUsage } from '../../models/outside.js';
import { total } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { hashOf } from '../../support/hash.js';
import { type Messages, safe, say } from '../../support/messages.js';
import { counted, formatCount, quoted } from '../../support/wording.js';
import { ChatClient, type Question, type Server } from './client.js';
import { type Prompter, prompterFor } from './prompt.js';
import { type Reply, ReplyStore } from './reply-store.js';
import { chancesFrom } from './scores.js';

export interface ReplyOptions {
  /** Where replies are kept. Null keeps none. */
  readonly results: string | null;
  /** false asks again what was asked before. */
  readonly reusesReplies: boolean;
  readonly onAsking?: (progress: { done: number; cached: number; total: number; unit: 'replies' }) => void;
}

/** What a trial would send. Tokens are rough estimates, for the requests that have no stored reply. */
export interface Forecast extends Pick<Server, 'url' | 'keyVariable'> {
  readonly requests: number;
  readonly cachedRequests: number;
  readonly inputTokens: number;
  readonly outputTokens: number;
  readonly cost: number | null;
}

export interface LlmAnswer {
  /** Undefined if the reply is no class. */
  readonly labels: readonly number[] | undefined;
  readonly chances: readonly number[] | undefined;
}

interface LlmTrial {
  readonly server: Server;
  readonly prompter: Prompter;
  readonly client: ChatClient;
  readonly store: ReplyStore;
  readonly replies: Map<string, Reply>;
  /** Aborted with the failure that ends the trial. */
  readonly stop: AbortController;
  /** Settles when the request that is finding out what the server takes has ended. */
  probe: Promise<unknown>;
}

const BYTES_PER_TOKEN = 4;
const TOKENS_PER_MESSAGE = 4;
const TOKENS_PER_REPLY = 10;

const estimatedTokens = ({ messages }: Question): number =>
  Math.ceil(total(messages.map(({ content }) => Buffer.byteLength(content) / BYTES_PER_TOKEN + TOKENS_PER_MESSAGE)));

/**
 * Ollama cuts a prompt to its context without a word. That shows as fewer tokens than the prompt has words, or as a
 * count that just fills a context of the usual sizes, the powers of two.
 */
function wasCut(question: Question, tokens = 0): boolean {
  if (tokens < 256) return false;
  const words = total(question.messages.map(({ content }) => content.match(/\S+/g)?.length ?? 0));
  const isFull = tokens >= 2047 && [tokens, tokens + 1].some((size) => Number.isInteger(Math.log2(size)));
  return tokens < words || (isFull && estimatedTokens(question) > 0.8 * tokens);
}

const costOf = ({ price }: LlmModel, input: number, output: number): number | null =>
  price ? (input * price.input + output * price.output) / 1e6 : null;

function serverOf({ url, keyVariable = LLM_DEFAULTS.keyVariable, timeout = LLM_DEFAULTS.timeout }: LlmModel): Server {
  const address = (url ?? (process.env.OPENAI_BASE_URL?.trim() || LLM_DEFAULTS.url)).replace(
    /(\/chat\/completions)?\/*$/,
    '',
  );
  if (/^https?:\/\/[^@?#]+$/i.test(address) && URL.canParse(address)) return { url: address, keyVariable, timeout };
  // It may hold a key, so it is not shown.
  throw new InputError(
    `${url ? "An llm's url" : 'OPENAI_BASE_URL'} must be like http://127.0.0.1:8080/v1, with no password or query. A key goes in ${keyVariable}.`,
  );
}

/** Runs at most `size` jobs at once, in the order given. */
function limiter(size: number): <T>(job: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = [];
  let [running, next] = [0, 0];
  return async (job) => {
    if (running < size) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await job();
    } finally {
      if (next < waiting.length) waiting[next++]();
      else running--;
    }
  };
}

function remembered<T>(known: Map<string, T>, key: string, make: () => T): T {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as T;
}

export class Llms {
  private readonly trials = new Map<string, LlmTrial>();
  private readonly stores = new Map<string, ReplyStore>();
  /** An entry's trials share its limit. */
  private readonly limits = new Map<string, ReturnType<typeof limiter>>();
  private readonly asked = new Map<string, Promise<Reply>>();
  private readonly progress = { done: 0, cached: 0, total: 0, unit: 'replies' as const };

  constructor(
    private readonly setting: { readonly dataset: Dataset; readonly folder: string; readonly seed: number },
    private readonly options: ReplyOptions,
    private readonly messages: Messages,
  ) {}

  /** Throws InputError for what is wrong with its options, and sends nothing. */
  open(model: LlmModel): LlmTrial {
    return remembered(this.trials, hashOf(model), () => {
      const { dataset, folder, seed } = this.setting;
      const { results, reusesReplies } = this.options;
      const server = serverOf(model);
      const newStore = () => new ReplyStore(results, server.url, model.model, reusesReplies, this.messages.warn);
      const stop = new AbortController();
      setMaxListeners(0, stop.signal);
      return {
        ...{ server, stop, replies: new Map(), probe: Promise.resolve() },
        prompter: prompterFor(model, dataset, folder, seed),
        client: new ChatClient(server, this.messages.status),
        store: remembered(this.stores, hashOf(server.url, model.model), newStore),
      };
    });
  }

  forecast(model: LlmModel, partitions: readonly Partition[]): Forecast {
    const { server, prompter, store } = this.open(model);
    const sizes = new Map<string, number>();
    for (const partition of partitions)
      for (const question of prompter.questions(partition))
        sizes.set(keyOf(question, server, prompter), estimatedTokens(question));
    const fresh = [...sizes].filter(([key]) => !store.earlier.has(key));
    const [inputTokens, outputTokens] = [total(fresh.map(([, size]) => size)), TOKENS_PER_REPLY * fresh.length];
    return {
      ...{ url: server.url, keyVariable: server.keyVariable },
      ...{ requests: fresh.length, cachedRequests: sizes.size - fresh.length, inputTokens, outputTokens },
      cost: costOf(model, inputTokens, outputTokens),
    };
  }

  /** For the rows that the partition holds out. After a failure, the requests under way still end, and are stored. */
  async answer(model: LlmModel, partition: Partition, signal?: AbortSignal): Promise<LlmAnswer[]> {
    const trial = this.open(model);
    const { server, prompter, replies, stop } = trial;
    const interrupt = (): void => stop.abort(signal?.reason);
    if (signal) setMaxListeners(0, signal);
    signal?.addEventListener('abort', interrupt);
    const answers = prompter.questions(partition).map(async (question): Promise<LlmAnswer> => {
      const key = keyOf(question, server, prompter);
      const ask = (): Promise<Reply> => this.ask(model, question, key, signal);
      // Another trial may have asked the same, and failed for a reason of its own, such as its key.
      const reply = await remembered(this.asked, key, ask).catch((error) =>
        stop.signal.aborted ? Promise.reject(error) : ask(),
      );
      replies.set(key, reply);
      return { labels: labelsIn(reply, prompter), chances: reply.chances };
    });
    await Promise.allSettled(answers);
    signal?.removeEventListener('abort', interrupt);
    stop.signal.throwIfAborted();
    return Promise.all(answers);
  }

  private async ask(model: LlmModel, question: Question, key: string, signal?: AbortSignal): Promise<Reply> {
    const trial = this.open(model);
    const { client, prompter, store, stop } = trial;
    const send = async (): Promise<Reply> => {
      try {
        const { tokens, ...reply } = await client.ask(question, stop.signal, signal);
        const [label] = prompter.read(reply.content) ?? [];
        const chances =
          tokens && label !== undefined && question.wantsScores && chancesFrom(tokens, prompter.names, label);
        const isCut = reply.fault === 'tooLong' || wasCut(question, reply.usage?.input);
        const usage = reply.usage ?? (reply.content ? undefined : { input: 0, output: 0 });
        const estimate = {
          input: estimatedTokens(question),
          output: Math.ceil(reply.content.length / BYTES_PER_TOKEN),
        };
        if (!usage) this.messages.note(`${trial.server.url} does not count tokens, so the bill is an estimate.`);
        const whole: Reply = {
          ...reply,
          usage: usage ?? estimate,
          ...(chances && { chances }),
          ...(isCut && { fault: 'tooLong' }),
        };
        store.add(key, whole);
        return whole;
      } catch (error) {
        stop.abort(error);
        throw error;
      }
    };
    // Requests go one at a time until one is answered, so that a bad key or option costs one request.
    const inTurn = async (): Promise<Reply> => {
      if (client.hasAnswered) return send();
      const alone = trial.probe.then(() => (client.hasAnswered ? undefined : send()));
      trial.probe = alone.catch(() => {});
      return (await alone) ?? send();
    };
    const limit = remembered(this.limits, model.name, () => limiter(model.parallel ?? LLM_DEFAULTS.parallel));
    const { progress } = this;
    const earlier = store.earlier.get(key);
    progress.total++;
    try {
      return await (earlier ?? limit(inTurn));
    } finally {
      progress.done++;
      if (earlier) progress.cached++;
      if (!stop.signal.aborted && progress.total > progress.cached) this.options.onAsking?.({ ...progress });
    }
  }

  /** Of the replies that the trial has used so far. It warns of those that gave no class. */
  usageOf(model: LlmModel): LlmUsage {
    const { replies, prompter, store } = this.open(model);
    const all = [...replies.values()];
    const [inputTokens, outputTokens] = (['input', 'output'] as const).map((side) =>
      total(all.map(({ usage }) => usage?.[side] ?? 0)),
    );
    const tooLong = all.filter(({ fault }) => fault === 'tooLong').length;
    const invalid = all.filter((reply) => reply.fault !== 'tooLong' && !labelsIn(reply, prompter));
    const cutOff = invalid.filter(({ fault }) => fault === 'cutOff').length;
    const { warn } = this.messages;
    const ofAll = (count: number) => safe(`${formatCount(count)} of ${model.name}'s ${counted(all.length, 'request')}`);
    const advice = safe(cutOff > 0 ? ` ${formatCount(cutOff)} ran out of tokens: raise maxTokens.` : '');
    if (invalid.length > 0)
      warn(
        say`In ${ofAll(invalid.length)} the reply was no class, as in ${quoted(invalid[0].content)}, which counts as wrong.${advice}`,
      );
    if (tooLong > 0)
      warn(
        say`In ${ofAll(tooLong)} the prompt was too long for the model, which counts as wrong. Show fewer examples, or give the server a longer context and add --no-cache.`,
      );
    return {
      ...{ requests: all.length, inputTokens, outputTokens, cost: costOf(model, inputTokens, outputTokens) },
      ...{ invalidReplies: invalid.length, tooLong, seconds: total(all.map(({ seconds }) => seconds)) },
      cachedRequests: [...replies.keys()].filter((key) => store.earlier.has(key)).length,
    };
  }
}

/** A reply's stored probabilities are in the order of `names`. */
const keyOf = (question: Question, { url }: Server, { names }: Prompter): string =>
  hashOf(url, question, names).slice(0, 32);

const labelsIn = ({ content, fault }: Reply, { read }: Prompter): number[] | undefined =>
  fault === 'tooLong' || /^("")?$/.test(content.trim()) || (fault === 'cutOff' && content.length > 200)
    ? undefined
    : read(content);
