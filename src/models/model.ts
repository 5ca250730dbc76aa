import type * as z from 'zod';
import type { TrainingSet } from '../features/matrix.js';
import type { TreeModel } from '../predict/trees.js';
import type { Conventions } from '../support/options.js';
import type { LinearProblem, LinearSolution } from './solvers/problem.js';

/**
 * A fitted model is plain data that gives each row its margins: with two classes one number, positive for the
 * second class; otherwise one per class. Where `probabilistic`, they are log-odds or log-probabilities plus a constant.
 */
export type FittedModel = LinearModel | TreeModel;

export interface LinearModel {
  readonly kind: 'linear';
  /** A vector per margin. */
  readonly weights: readonly Float32Array[];
  readonly intercepts: readonly number[];
  readonly probabilistic: boolean;
  /** Reads every stored value as 1. */
  readonly binarize?: boolean;
}

export interface Fit {
  readonly model: FittedModel;
  /** Of an iterative solver. */
  readonly convergence?: { readonly converged: boolean; readonly iterations: number };
  readonly warnings?: readonly string[];
}

/** A fit that waits on linear problems. Those of many models are solved together, in one pass over the rows. */
export interface PendingFit {
  readonly problems: readonly LinearProblem[];
  finish(solutions: readonly LinearSolution[]): Fit;
}

export interface ModelDefinition<Options> {
  readonly description: string;
  /** Every option, each with its help text. */
  readonly options: z.ZodObject & z.ZodType<Options>;
  /** Fills in every option that was left out. */
  resolve(written: Partial<Options>, conventions: Conventions): Options;
  /** Why these options cannot be used together, if so. */
  conflict?(written: Partial<Options>): { option: string; message: string } | undefined;
  /** Takes long enough to be a task of its own. */
  readonly slow?: boolean;
  fit(training: TrainingSet, options: Options, seed: number): Fit | PendingFit;
}
