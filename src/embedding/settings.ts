// Resolves `auto` from a model's files, as sentence-transformers reads them.
import { z } from 'zod';
import type { EncoderSpec } from '../predict/features/encoding.js';
import { InputError } from '../support/errors.js';
import { DamagedError, readJson } from '../support/files.js';
import { HubModel, type HubOptions, isHubName, UnavailableError } from './hub.js';
import { type ModelFiles, requireFile } from './model-files.js';

export interface ResolvedSpec extends EncoderSpec {
  readonly pooling: Exclude<EncoderSpec['pooling'], 'auto'>;
  readonly maxTokens: number;
  readonly normalize: boolean;
}

export interface EncoderSettings {
  readonly spec: ResolvedSpec;
  readonly dimensions: number;
  readonly lowerCase: boolean;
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
const PROMPTS = z.object({
  prompts: z.record(z.string(), z.string().nullable()).nullish(),
  default_prompt_name: z.string().nullish(),
});

async function read<T>(files: ModelFiles, file: string, schema: z.ZodType<T>): Promise<T | undefined> {
  const path = await files.find(file);
  if (!path) return undefined;
  const { data, error } = schema.safeParse(readJson(path));
  if (error) throw new DamagedError(path, [...error.issues[0].path, error.issues[0].message].join(': '));
  return data;
}

/** The sentence-transformers files; undefined if the model has none. */
async function readPipeline(files: ModelFiles) {
  const modules = await read(files, 'modules.json', MODULES);
  if (!modules) return undefined;
  const steps = modules.map(({ type }) => type.slice(type.lastIndexOf('.') + 1));
  const other = steps.find((step) => !['Transformer', 'Pooling', 'Normalize'].includes(step));
  if (other) {
    throw new InputError(
      `modules.json of ${files.name} has a ${other} step, which textsweep cannot run. ` +
        'Choose a model with only Transformer, Pooling and Normalize.',
    );
  }
  const poolingFile = `${modules[steps.indexOf('Pooling')]?.path || '1_Pooling'}/config.json`;
  return {
    pooling: await read(files, poolingFile, POOLING),
    transformer: await read(files, 'sentence_bert_config.json', TRANSFORMER),
    prompts: await read(files, 'config_sentence_transformers.json', PROMPTS),
    normalize: steps.includes('Normalize'),
  };
}

/** An ONNX export often leaves those files with the model that it was made from. A folder never causes a download. */
async function readBasePipeline(files: ModelFiles, base: string, options: HubOptions) {
  if (!(files instanceof HubModel) || !isHubName(base)) return undefined;
  try {
    return await readPipeline(new HubModel(base, options));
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

export async function readEncoderSettings(
  files: ModelFiles,
  given: EncoderSpec,
  options: HubOptions,
): Promise<EncoderSettings> {
  const configPath = await requireFile(files, 'config.json');
  const config = await read(files, 'config.json', CONFIG);
  const dimensions = config?.hidden_size ?? config?.dim ?? config?.d_model ?? config?.n_embd;
  if (!dimensions) throw new InputError(`${configPath} has no hidden_size. Add it: the length of the model's vectors.`);
  const tokenizer = await read(files, 'tokenizer_config.json', TOKENIZER);
  const pipeline = (await readPipeline(files)) ?? (await readBasePipeline(files, config?._name_or_path ?? '', options));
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
  const spec: ResolvedSpec = {
    model: files.name,
    pooling: given.pooling === 'auto' ? poolingOf(files.name, pooling ?? {}) : given.pooling,
    maxTokens: given.maxTokens === 'auto' ? ownLength : given.maxTokens,
    normalize: given.normalize === 'auto' ? normalize : given.normalize,
    prefix: given.prefix === 'auto' ? (prompts?.prompts?.[prompts.default_prompt_name ?? ''] ?? '') : given.prefix,
    longTexts: given.longTexts,
  };
  if (spec.prefix && pooling?.include_prompt === false) {
    throw new InputError(`${files.name} leaves a prefix out of its pooling, which textsweep cannot. Set prefix to ''.`);
  }
  const guessed = (['pooling', 'maxTokens', 'normalize'] as const).filter((key) => !pipeline && given[key] === 'auto');
  if (guessed.length > 0) {
    const values = guessed.map((key) => `${key}: ${spec[key]}`).join(', ');
    options.status(`${files.name} has no modules.json to say how it is used, so it gets the defaults (${values}).`);
  }
  return { spec, dimensions, lowerCase: transformer?.do_lower_case ?? false };
}
