import type * as z from 'zod';
import type { TrainingSet } from '../features/matrix.js';
import type { FittedModel } from '../predict/scoring/margins.js';
import type { Conventions } from '../support/options.js';
import type { LinearProblem, LinearSolution } from './solvers/problem.js';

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
  /** It can learn from embeddings, whose values are dense and can be negative. */
  readonly takesNegatives?: boolean;
  /** It is too slow to fit once for each of many labels. */
  readonly singleLabel?: boolean;
  /** Its one margin is a place on the scale of ordered classes. */
  readonly regresses?: boolean;
  /** Takes long enough to be a task of its own. */
  readonly slow?: boolean;
  fit(training: TrainingSet, options: Options, seed: number): Fit | PendingFit;
}
