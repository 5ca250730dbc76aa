// Texts to vectors, with the runtime loaded in this process.
import { setImmediate } from 'node:timers/promises';
import { InputError, messageOf } from '../support/errors.js';
import { INPUTS, TEXT_OUTPUT, TOKEN_OUTPUTS } from './graph.js';
import { normalize, pool } from './pooling.js';
import { loadRuntime, type Runtime, type Session } from './runtime.js';
import type { EncoderSettings } from './settings.js';
import { loadTokenizer } from './tokenizer.js';
import { splitterFor, type Window } from './windows.js';

export interface InferencePlan extends EncoderSettings {
  readonly graph: string;
  readonly tokenizer: string;
  readonly tokenizerConfig: string | undefined;
  readonly threads: number;
}

export interface Embedded {
  readonly vectors: Float32Array;
  readonly isCut: Uint8Array;
}

export type EmbedBatch = (texts: readonly string[]) => Promise<Embedded>;

/** Small batches keep memory low, and let the process notice soon that its parent has gone. */
const BATCH_TOKENS = 512;

/** Only windows of one length share a batch. So nothing is padded, and no vector depends on its batch. */
function* batchesOf(windows: readonly Window[]): Generator<Window[]> {
  let batch: Window[] = [];
  for (const window of windows.toSorted((a, b) => a.ids.length - b.ids.length)) {
    const { length } = window.ids;
    if (batch.length > 0 && (length !== batch[0].ids.length || (batch.length + 1) * length > BATCH_TOKENS)) {
      yield batch;
      batch = [];
    }
    if (length > 0) batch.push(window);
  }
  if (batch.length > 0) yield batch;
}

/** The vectors of the batch's tokens, or of its windows where the graph pools them. */
async function runBatch(
  { Tensor }: Runtime,
  session: Session,
  batch: readonly Window[],
  { spec, dimensions }: InferencePlan,
): Promise<Float32Array> {
  const shape = [batch.length, batch[0].ids.length];
  const inputs = session.inputMetadata.map(({ name, type }) => {
    const values = batch.flatMap(({ ids }) => ids.map(INPUTS[name]));
    const data = type === 'int32' ? Int32Array.from(values) : BigInt64Array.from(values, BigInt);
    return [name, new Tensor(type, data, shape)] as const;
  });
  const isPooled = spec.pooling === 'graph';
  const name = isPooled
    ? TEXT_OUTPUT
    : (TOKEN_OUTPUTS.find((output) => session.outputNames.includes(output)) ?? session.outputNames[0]);
  const { type, dims, data } = (await session.run(Object.fromEntries(inputs), [name]))[name];
  const [found, wanted] = [`${type}[${dims}]`, `float32[${isPooled ? batch.length : shape},${dimensions}]`];
  if (found !== wanted)
    throw new Error(
      `its output ${name} is ${found}, and not ${wanted}, a vector for each ${isPooled ? 'text' : 'token'}`,
    );
  return data;
}

async function blaming<T>(path: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `Cannot use ${path}: ${messageOf(error).trim().replace(/\.$/, '')}. ` +
        'Replace it with a whole fp32 export for feature extraction.',
    );
  }
}

export async function startInference(plan: InferencePlan): Promise<EmbedBatch> {
  const { spec, dimensions, graph } = plan;
  const runtime = loadRuntime();
  const split = await blaming(plan.tokenizer, () =>
    splitterFor(loadTokenizer(runtime, plan.tokenizer, plan.tokenizerConfig), plan),
  );
  const session = await blaming(graph, () =>
    runtime.InferenceSession.create(graph, { intraOpNumThreads: plan.threads, logSeverityLevel: 4 }),
  );

  return async (texts) => {
    const splits: ReturnType<typeof split>[] = [];
    for (const text of texts) {
      splits.push(split(text));
      // Other requests take their turns here, and between batches.
      await setImmediate();
    }
    const pooled = new Map<Window, Float64Array>();
    for (const batch of batchesOf(splits.flatMap(({ windows }) => windows))) {
      const tokens = await blaming(graph, () => runBatch(runtime, session, batch, plan));
      const size = tokens.length / batch.length;
      batch.forEach((window, index) => {
        pooled.set(window, pool(tokens.subarray(index * size, (index + 1) * size), dimensions, spec.pooling));
      });
    }
    const vectors = new Float32Array(texts.length * dimensions);
    splits.forEach(({ windows }, row) => {
      const vector = new Float64Array(dimensions);
      for (const window of windows) {
        pooled.get(window)?.forEach((value, at) => {
          vector[at] += window.weight * value;
        });
      }
      if (spec.normalize) normalize(vector);
      vectors.set(vector, row * dimensions);
    });
    if (!vectors.every(Number.isFinite)) {
      throw new InputError(`${graph} gives values that are not numbers. Replace it with a whole fp32 export.`);
    }
    return { vectors, isCut: Uint8Array.from(splits, ({ isCut }) => Number(isCut)) };
  };
}
