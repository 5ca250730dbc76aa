// Resolves `auto` from a model's files, as sentence-transformers reads them.
import * as z from 'zod';
import type { EncoderSpec } from '../predict/features/encoding.js';
import { InputError } from '../support/errors.js';
import { DamagedError, readJson } from '../support/files.js';
import { TEXT_OUTPUT, TOKEN_OUTPUTS } from './graph.js';
import { HubModel, type HubOptions, isHubName, UnavailableError } from './hub.js';
import { findWeights, type ModelFiles, mustDownloadWeights, requireFile } from './model-files.js';
import { checkRuntime } from './runtime.js';

export interface ResolvedSpec extends EncoderSpec {
  readonly pooling: Exclude<EncoderSpec['pooling'], 'auto'>;
  readonly maxTokens: number;
  readonly normalize: boolean;
}

export interface EncoderSettings {
  readonly spec: ResolvedSpec;
  readonly dimensions: number;
  readonly lowerCase: boolean;
  /** The graph's path, and that of any weights beside it. */
  readonly weights: readonly string[];
  /** The options that were `auto`, and that no file speaks of. */
  readonly guessed: readonly ('pooling' | 'maxTokens' | 'normalize')[];
}

/** For a model that does not say. Few sentence encoders are trained on longer texts. */
const DEFAULT_MAX_TOKENS = 256;

/** By the values of `pooling_mode`, and by the endings of the older flags such as `pooling_mode_cls_token`. */
const POOLINGS = new Map<string, ResolvedSpec['pooling']>([
  ['mean', 'mean'],
  ['mean_tokens', 'mean'],
  ['cls', 'cls'],
  ['cls_token', 'cls'],
  ['max', 'max'],
  ['max_tokens', 'max'],
  ['lasttoken', 'last'],
]);

const size = z.number().positive().nullish();
const CONFIG = z.object({
  _name_or_path: z.string().nullish(),
  architectures: z.array(z.string()).nullish(),
  hidden_size: size,
  dim: size,
  d_model: size,
  n_embd: size,
  max_position_embeddings: z.number().nullish(),
});
const TOKENIZER = z.object({ model_max_length: size });
const MODULES = z.array(z.object({ path: z.string().regex(/^(\w[\w.-]*)?$/), type: z.string() }));
const TRANSFORMER = z.object({ max_seq_length: size, do_lower_case: z.boolean().nullish() });
const POOLING = z.looseObject({ pooling_mode: z.union([z.string(), z.array(z.string())]).nullish() });
const DENSE = z.object({ out_features: size });
const PROMPTS = z.object({
  prompts: z.record(z.string(), z.string().nullable()).nullish(),
  default_prompt_name: z.string().nullish(),
});

async function read<T>(
  files: ModelFiles,
  file: string,
  schema: z.ZodType<T>,
  isNeeded = false,
): Promise<T | undefined> {
  const path = await files.find(file, isNeeded);
  if (!path) return undefined;
  const { data, error } = schema.safeParse(readJson(path));
  if (error) throw new DamagedError(path, [...error.issues[0].path, error.issues[0].message].join(': '));
  return data;
}

/** The sentence-transformers files; undefined if the model has none. */
async function readPipeline(files: ModelFiles, mustHavePooling: boolean) {
  const modules = await read(files, 'modules.json', MODULES);
  if (!modules) return undefined;
  const steps = modules.map(({ type }) => type.slice(type.lastIndexOf('.') + 1));
  const other = steps.find((step) => !['Transformer', 'Pooling', 'Normalize'].includes(step));
  const poolingFile = `${modules[steps.indexOf('Pooling')]?.path || '1_Pooling'}/config.json`;
  const dense = modules[steps.lastIndexOf('Dense')];
  return {
    name: files.name,
    other,
    poolingFile,
    pooling: await read(files, poolingFile, POOLING, mustHavePooling),
    dense: dense && (await read(files, `${dense.path}/config.json`, DENSE)),
    transformer: await read(files, 'sentence_bert_config.json', TRANSFORMER),
    prompts: await read(files, 'config_sentence_transformers.json', PROMPTS),
    normalize: steps.includes('Normalize'),
  };
}

/** An ONNX export often leaves those files with the model that it was made from. A folder never causes a download. */
async function readBasePipeline(files: ModelFiles, base: string, options: HubOptions, mustHavePooling: boolean) {
  if (!(files instanceof HubModel) || !isHubName(base)) return undefined;
  try {
    return await readPipeline(new HubModel(base, options), mustHavePooling);
  } catch (error) {
    if (error instanceof UnavailableError) return undefined;
    throw error;
  }
}

function poolingOf(model: string, config: z.infer<typeof POOLING>): ResolvedSpec['pooling'] {
  const flags = Object.keys(config).filter((key) => key.startsWith('pooling_mode_') && config[key] === true);
  const modes = [config.pooling_mode ?? flags.map((flag) => flag.replace('pooling_mode_', ''))].flat().join(' and ');
  const pooling = POOLINGS.get(modes || 'mean');
  if (pooling) return pooling;
  throw new InputError(`${model} pools by ${modes}, which textsweep cannot. Set pooling to mean, cls, max or last.`);
}

type Pipeline = Awaited<ReturnType<typeof readPipeline>>;

/** Why we cannot make the model's own vector for a text from those of its tokens, if we cannot. */
function poolingProblem(pipeline: Pipeline, { pooling }: EncoderSpec): string | undefined {
  if (!pipeline || pooling === 'graph') return undefined;
  if (pipeline.other) {
    return (
      `modules.json of ${pipeline.name} has a ${pipeline.other} step, which textsweep cannot run. Choose another model, ` +
      `or set pooling to graph if its ONNX graph has the output ${TEXT_OUTPUT}.`
    );
  }
  if (pipeline.pooling || pooling !== 'auto') return undefined;
  return (
    `${pipeline.poolingFile} of ${pipeline.name} says how it pools, and is missing or could not be downloaded. ` +
    "Get that file, or set pooling to what the model's card says: mean, cls, max or last."
  );
}

/** Downloads the weights last, so that a model that cannot be run costs only its small files. */
export async function readEncoderSettings(
  files: ModelFiles,
  given: EncoderSpec,
  options: HubOptions,
): Promise<EncoderSettings> {
  const configPath = await requireFile(files, 'config.json');
  const config = await read(files, 'config.json', CONFIG);
  const dimensions = config?.hidden_size ?? config?.dim ?? config?.d_model ?? config?.n_embd;
  if (!dimensions) throw new InputError(`${configPath} has no hidden_size. Add it: the length of the model's vectors.`);
  await requireFile(files, 'tokenizer.json');
  const tokenizer = await read(files, 'tokenizer_config.json', TOKENIZER);
  const isAuto = given.pooling === 'auto';
  const pipeline =
    (await readPipeline(files, isAuto)) ??
    (await readBasePipeline(files, config?._name_or_path ?? '', options, isAuto));
  const { pooling, transformer, prompts, normalize = true } = pipeline ?? {};

  // A tokenizer with no limit says 1e30, and a model with none may say -1.
  const limits = [config?.max_position_embeddings ?? 0, tokenizer?.model_max_length ?? 0];
  const limit = Math.min(...limits.filter((tokens) => tokens > 0 && tokens < 1e9));
  const ownLength =
    transformer?.max_seq_length ?? (pipeline && limit < Infinity ? limit : Math.min(limit, DEFAULT_MAX_TOKENS));
  const most = Math.max(limit, ownLength);
  if (given.maxTokens !== 'auto' && given.maxTokens > most) {
    throw new InputError(`maxTokens is ${given.maxTokens}, but ${files.name} takes at most ${most}. Lower it.`);
  }
  const prefix = given.prefix === 'auto' ? (prompts?.prompts?.[prompts.default_prompt_name ?? ''] ?? '') : given.prefix;
  if (prefix && pooling?.include_prompt === false) {
    throw new InputError(`${files.name} leaves a prefix out of its pooling, which textsweep cannot. Set prefix to ''.`);
  }
  const ownPooling = given.pooling === 'auto' ? poolingOf(files.name, pooling ?? {}) : given.pooling;
  const problem = poolingProblem(pipeline, given);
  if (mustDownloadWeights(files)) {
    if (problem) throw new InputError(problem);
    const head = config?.architectures?.find((name) => /For(\w+Classification|QuestionAnswering)$/.test(name));
    if (head && !pipeline && isAuto) {
      throw new InputError(
        `${files.name} is a ${head}, which gives scores and not vectors. Choose a sentence encoder; ` +
          'if this is an export for feature extraction, set pooling.',
      );
    }
    checkRuntime();
  }

  const { paths, outline } = await findWeights(files);
  const has = (output: string): boolean => outline?.outputs.has(output) === true;
  const canPool = pipeline !== undefined && !problem && TOKEN_OUTPUTS.some(has);
  const usesGraph = isAuto ? has(TEXT_OUTPUT) && !canPool : ownPooling === 'graph';
  if (problem && !usesGraph) throw new InputError(problem);
  if (usesGraph && outline && !has(TEXT_OUTPUT)) {
    throw new InputError(
      `pooling is graph, and the graph of ${files.name} has no output ${TEXT_OUTPUT}. Leave pooling out.`,
    );
  }
  const spec: ResolvedSpec = {
    model: files.name,
    pooling: usesGraph ? 'graph' : ownPooling,
    maxTokens: given.maxTokens === 'auto' ? ownLength : given.maxTokens,
    normalize: given.normalize === 'auto' ? normalize : given.normalize,
    prefix,
    longTexts: given.longTexts,
  };
  const isKnown = { pooling: usesGraph || pooling, maxTokens: transformer, normalize: pipeline };
  return {
    spec,
    dimensions: (usesGraph && (outline?.outputs.get(TEXT_OUTPUT) ?? pipeline?.dense?.out_features)) || dimensions,
    lowerCase: transformer?.do_lower_case ?? false,
    weights: paths,
    guessed: (['pooling', 'maxTokens', 'normalize'] as const).filter((key) => given[key] === 'auto' && !isKnown[key]),
  };
}
