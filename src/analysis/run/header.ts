import { withDefaults } from '../../experiment/identity.js';
import { familyOf, isFitted } from '../../experiment/trial.js';
import type { Metric } from '../../metrics/types.js';
import { bestTrial } from './scores.js';
import type { RunSummary } from './summary.js';
import { flatOptions } from './trial-names.js';

/** What `list` shows of a run. It is stored apart, so that listing reads no summary. */
export interface RunHeader {
  readonly id: string;
  readonly name: string;
  readonly status: RunSummary['status'];
  readonly startedAt: string;
  readonly seconds: number;
  readonly tags: readonly string[];
  readonly note: string | null;
  readonly data: string;
  readonly dataHash: string;
  readonly rows: number;
  readonly trials: number;
  readonly metric: Metric;
  /** The best trial's id and model type, and its scores in `metric`. */
  readonly best: string | null;
  readonly model: string | null;
  readonly cv: number | null;
  readonly test: number | null;
  /** The best trial's options by their paths, such as `model.C`. */
  readonly options: Readonly<Record<string, unknown>> | null;
  readonly commit: string | null;
  readonly dir: string;
  readonly report: string | null;
}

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
