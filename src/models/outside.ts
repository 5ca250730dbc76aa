// Models that are not ours. They see texts, and never our features.

import * as z from 'zod';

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

export const OUTSIDE_MODELS = {
  predictions: z
    .strictObject({
      name,
      path: path.describe('A table of id, prediction, and optionally probability_<class> for each class.'),
      column: z.union([path, z.int().positive()]).describe('In place of path: the column of the data that holds them.'),
      otherwise: z
        .union([z.string(), z.number(), z.boolean()])
        .describe('The class for a row whose prediction is missing or is no class. Default: refuse such rows.'),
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
};

export type OutsideType = keyof typeof OUTSIDE_MODELS;
export const OUTSIDE_TYPES = Object.keys(OUTSIDE_MODELS) as OutsideType[];
export const isOutsideType = (type: unknown): type is OutsideType => OUTSIDE_TYPES.includes(type as OutsideType);

type Written<Type extends OutsideType> = { readonly type: Type; readonly name: string } & Readonly<
  z.infer<(typeof OUTSIDE_MODELS)[Type]>
>;

export type GivenPredictions = Written<'predictions'>;
export type CodeModel = Written<'command'> | Written<'module'>;
/** With one value for each of its `options`. A module without a path is a function that the library was given. */
export type OutsideModel = GivenPredictions | CodeModel;
