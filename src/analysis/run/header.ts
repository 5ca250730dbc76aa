import * as z from 'zod';
import { withDefaults } from '../../experiment/identity.js';
import { familyOf, isFitted } from '../../experiment/trial.js';
import { figure, number, object, text } from '../../support/schema.js';
import { bestTrial } from './scores.js';
import { metric, type RunSummary, recordFacts } from './summary.js';
import { flatOptions } from './trial-names.js';

export const runHeader = object({
  ...recordFacts,
  seconds: number,
  data: text,
  dataHash: text,
  rows: number,
  trials: number,
  metric,
  /** The best trial's id and model type, and its scores in `metric`. */
  best: text.nullable(),
  model: text.nullable(),
  cv: figure.nullable(),
  test: figure.nullable(),
  /** The best trial's options by their paths, such as `model.C`. */
  options: z.record(text, z.unknown()).readonly().nullable(),
  commit: text.nullable(),
});
/** What `list` shows of a run. It is stored apart, so that listing reads no summary. */
export interface RunHeader extends z.infer<typeof runHeader> {}

export function headerOf(run: RunSummary): RunHeader {
  const best = bestTrial(run);
  // An older run that is being tagged lacks the later options.
  const params = best && (isFitted(best.params) ? withDefaults(best.params) : best.params);
  return {
    id: run.id,
    name: run.name,
    status: run.status,
    startedAt: run.startedAt,
    seconds: run.seconds.total,
    tags: run.tags,
    note: run.note,
    data: run.data.path,
    dataHash: run.data.hash,
    rows: run.data.rows,
    trials: run.trials.length,
    metric: run.metric,
    best: run.best,
    model: best ? familyOf(best.params) : null,
    cv: best?.cv?.[run.metric]?.mean ?? null,
    test: best?.test?.[run.metric] ?? null,
    options: params ? Object.fromEntries(flatOptions(params)) : null,
    commit: run.provenance.git?.commit ?? null,
    dir: run.dir,
    report: run.report,
  };
}
