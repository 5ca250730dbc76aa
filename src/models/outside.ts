// Models that are not ours. They see texts, and never our features.

import * as z from 'zod';
import { number, object } from '../support/schema.js';

export interface OutsideRow {
  readonly id: string;
  readonly text: string;
}

/** Where a row can have several labels, each `Label` is a list of names. */
export interface OutsidePrediction<Label = string> {
  readonly label: Label;
  /** A probability for each class. Those that are left out share what remains. */
  readonly scores?: Readonly<Record<string, number>>;
}

/** What a module's `fit` is given. */
export interface Training<Label = string> {
  readonly rows: readonly OutsideRow[];
  readonly labels: readonly Label[];
  readonly classes: readonly string[];
  readonly options: Readonly<Record<string, unknown>>;
  readonly seed: number;
}

export interface Classifier<Label = string> {
  predict(
    rows: readonly OutsideRow[],
  ): readonly OutsidePrediction<Label>[] | Promise<readonly OutsidePrediction<Label>[]>;
}

export type FitFunction<Label = string> = (training: Training<Label>) => Classifier<Label> | Promise<Classifier<Label>>;

const path = z.string().min(1);
const name = z.string().min(1).max(80).describe("What to call it. Default: its file's or column's name.");

const code = {
  name,
  options: z.record(z.string(), z.unknown()).describe('Handed to it. A list sweeps, and a list of lists sweeps lists.'),
  files: z
    .array(path)
    .describe('Other files or folders that it reads. An edit to one, as to its script, fits it anew.'),
  timeout: z.number().positive().max(2e6).describe('Seconds that one fit may take. Default: no limit.'),
  parallel: z.int().min(1).max(256).describe('How many of its fits may run at once. Default: 1.'),
};

export const LLM_DEFAULTS = {
  url: 'https://api.openai.com/v1',
  keyVariable: 'OPENAI_API_KEY',
  maxTokens: 1024,
  timeout: 120,
  parallel: 4,
};

/** The options of an `llm` for which a list sweeps. */
export const SWEPT_LLM_OPTIONS = {
  model: path.describe("The model's name on the server. A list sweeps."),
  prompt: path.describe('A text file of instructions, which may hold {classes} and {text}. A list sweeps.'),
  examples: z.int().min(0).describe('How many labelled training rows to show it. A list sweeps. Default: 0.'),
  choose: z
    .enum(['random', 'nearest'])
    .describe('Which examples: random by class, or nearest in words. A list sweeps.'),
};
const orList = <Type extends z.ZodType>(one: Type) =>
  z.union([one, z.array(one).min(1)]).describe(one.description ?? '');
const amount = z.number().min(0);

export const usage = object({
  /** The distinct requests behind its scores, and how many of them earlier runs had paid for. */
  requests: number,
  cachedRequests: number,
  inputTokens: number,
  outputTokens: number,
  /** Null without a price. */
  cost: number.nullable(),
  /** Replies that are no class, and prompts that did not fit. Both count as wrong. */
  invalidReplies: number,
  tooLong: number,
  /** The sum over the requests, which overlap. */
  seconds: number,
});
/** An `llm` trial's bill. */
export type LlmUsage = z.infer<typeof usage>;

export const OUTSIDE_MODELS = {
  predictions: z
    .strictObject({
      name,
      path: path.describe('A table of id, prediction, and optionally probability_<class> for each class.'),
      column: z.union([path, z.int().positive()]).describe('In place of path: the column of the data that holds them.'),
      otherwise: z
        .union([z.string(), z.number(), z.boolean()])
        .describe(
          'The class for a row whose prediction is missing or is no class. Default: leave out the first, and count the second as wrong.',
        ),
    })
    .partial()
    .describe('Predictions that were made elsewhere, joined by id.'),
  command: z
    .strictObject({
      run: z
        .array(z.union([z.string(), z.number()]))
        .min(1)
        .describe('The program and its arguments. No shell reads them.'),
      ...code,
    })
    .partial()
    .describe('A program in any language, run once a fit. It needs --allow-code.'),
  module: z
    .strictObject({ path: path.describe('A JavaScript file that exports fit.'), ...code })
    .partial()
    .describe('A JavaScript module. It needs --allow-code.'),
  llm: z
    .strictObject({
      name: name.describe("What to call it. Default: the model's name."),
      url: path.describe(`The server. Default: OPENAI_BASE_URL, else ${LLM_DEFAULTS.url}.`),
      model: orList(SWEPT_LLM_OPTIONS.model),
      keyVariable: path.describe(`The environment variable that holds the key. Default: ${LLM_DEFAULTS.keyVariable}.`),
      prompt: orList(SWEPT_LLM_OPTIONS.prompt),
      descriptions: z.record(z.string(), z.string()).describe('What each class means, for the prompt.'),
      examples: orList(SWEPT_LLM_OPTIONS.examples),
      choose: orList(SWEPT_LLM_OPTIONS.choose),
      rows: z.int().min(2).describe('Ask about a stratified sample of so many test rows. Default: every row.'),
      price: z.strictObject({ input: amount, output: amount }).describe('For a million tokens.'),
      maxTokens: z.int().positive().describe(`For a reply, with its reasoning. Default: ${LLM_DEFAULTS.maxTokens}.`),
      options: code.options.describe('Added to each request, such as reasoning_effort. A list sweeps.'),
      timeout: code.timeout.describe(`Seconds that one request may take. Default: ${LLM_DEFAULTS.timeout}.`),
      parallel: code.parallel.describe(`How many requests may run at once. Default: ${LLM_DEFAULTS.parallel}.`),
    })
    .partial()
    .describe('A model on any OpenAI-compatible server. It needs --allow-network.'),
};

export type OutsideType = keyof typeof OUTSIDE_MODELS;
export const OUTSIDE_TYPES = Object.keys(OUTSIDE_MODELS) as OutsideType[];
export const isOutsideType = (type: unknown): type is OutsideType => OUTSIDE_TYPES.includes(type as OutsideType);

type Written<Type extends OutsideType> = { readonly type: Type; readonly name: string } & Readonly<
  z.infer<(typeof OUTSIDE_MODELS)[Type]>
>;

export type GivenPredictions = Written<'predictions'>;
export type CodeModel = Written<'command'> | Written<'module'>;
type Swept = { readonly [Name in keyof typeof SWEPT_LLM_OPTIONS]?: z.infer<(typeof SWEPT_LLM_OPTIONS)[Name]> };
export type LlmModel = Omit<Written<'llm'>, keyof Swept> & Swept & { readonly model: string };
/** With one value for each of its `options`. A module without a path is a function that the library was given. */
export type OutsideModel = GivenPredictions | CodeModel | LlmModel;

/** It is not fitted to a training set, so resampling and learning curves pass it by. */
export const isUntrained = ({ type }: { readonly type: string }): boolean => type === 'predictions' || type === 'llm';
