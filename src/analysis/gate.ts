// The checks that a build makes of its runs.

import { direction, isBetter, SCORE_NOISE } from '../metrics/direction.js';
import type { Comparison } from './comparison.js';
import { expectedScore } from './run/scores.js';
import type { RunSummary } from './run/summary.js';

export interface Gate {
  /** No later run may be really worse than the first. */
  readonly failOnRegression?: boolean;
  /** No later run, or the only run, may score worse than this. */
  readonly failUnder?: number;
  /** No later run may trail the first by more than this on the same rows, whether or not chance could explain it. */
  readonly maxDrop?: number;
}

/** Sentences. A gate passes only if both lists are empty. */
export interface GateResult {
  readonly failures: readonly string[];
  readonly untested: readonly string[];
}

const shown = (score: number): string => score.toFixed(4);

export function checkGate(runs: readonly RunSummary[], { metric, differences }: Comparison, gate: Gate): GateResult {
  const { failOnRegression, failUnder, maxDrop } = gate;
  const [failures, untested]: string[][] = [[], []];
  const comparesRuns = failOnRegression || maxDrop !== undefined;
  const judged = runs.length > 1 ? runs.slice(1) : runs;

  for (const { id, status } of comparesRuns ? runs : failUnder === undefined ? [] : judged) {
    if (status !== 'completed') untested.push(`Cannot judge ${id}: its status is ${status}.`);
  }
  for (const run of failUnder === undefined ? [] : judged) {
    const score = expectedScore(run, metric);
    if (score === null) untested.push(`${run.id} has no ${metric} to judge.`);
    else if (isBetter(metric, failUnder ?? null, score)) {
      const basis =
        run.correctedScore && metric === run.metric ? 'corrected' : run.split.testRows > 0 ? 'test' : 'cross-validated';
      failures.push(`${run.id} has a ${basis} ${metric} of ${shown(score)}, which is worse than ${failUnder}.`);
    }
  }
  for (const { run, verdict, test, cv, notes } of comparesRuns ? differences : []) {
    const drop = -direction(metric) * ((test ?? cv)?.difference ?? 0);
    if (verdict === 'unpaired') untested.push(`Cannot test ${run} for a regression. ${notes.join(' ')}`);
    if (failOnRegression && verdict === 'worse')
      failures.push(`Regression: ${run} has a worse ${metric} than ${runs[0].id}.`);
    if (maxDrop !== undefined && drop > maxDrop + SCORE_NOISE) {
      const place = test ? 'on the test set' : 'over the folds';
      failures.push(
        `${run} is ${shown(drop)} worse than ${runs[0].id} in ${metric} ${place}, and only ${maxDrop} is allowed.`,
      );
    }
  }
  return { failures, untested };
}
