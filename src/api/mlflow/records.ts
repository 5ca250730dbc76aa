// A stored run as the MLflow runs that stand for it: a parent, and a child for each trial.

import { basename } from 'node:path';
import { privateRun } from '../../analysis/private.js';
import { bestTrial } from '../../analysis/run/scores.js';
import type { RunSummary, Trial } from '../../analysis/run/summary.js';
import { flatOptions, trialName, varyingOptions } from '../../analysis/run/trial-names.js';
import { hashOf } from '../../support/hash.js';
import type { Warn } from '../../support/messages.js';
import { keyNames, type LogBatch, pairs, withoutCredentials } from './limits.js';
import { runScores, type Score, trialScores } from './scores.js';

/** Shared by a parent and its children. With the trial's id, it finds each of them again. */
export const RUN_KEY = 'textsweep.key';
export const TRIAL = 'textsweep.trial';
export const NOTE = 'textsweep.note';
export const USER_TAG = 'textsweep.tag.';
const WHOLE_RUN = 'all';

export interface MlflowRun extends LogBatch {
  readonly key: string;
  readonly trial: string;
  readonly name: string;
  readonly status: 'FINISHED' | 'FAILED' | 'KILLED';
  readonly start: number;
  readonly end: number;
  readonly dataset: object;
}

type Values = Record<string, unknown>;

function optionsOf({ params }: Trial): Values {
  const options = flatOptions(params);
  return Object.fromEntries(Array.from(keyNames([...options.keys()]), ([path, key]) => [key, options.get(path)]));
}

/** A tag for each name, that gives it as it was written. */
const named = (prefix: string, names: Iterable<[string, string]>): Values =>
  Object.fromEntries(Array.from(names, ([name, key]) => [prefix + key, name]));

function datasetOf({ data }: RunSummary): object {
  const uri = withoutCredentials(data.path);
  return {
    name: basename(uri),
    digest: data.hash.slice(0, 32),
    source_type: 'local',
    source: JSON.stringify({ uri }),
    profile: JSON.stringify({ num_rows: data.rows }),
  };
}

function parentTags(run: RunSummary): Values {
  const { command, git, versions } = run.provenance;
  const respelt = [...keyNames(run.classes)].filter(([label, key]) => label !== key);
  return {
    [NOTE]: run.note || undefined,
    ...named('textsweep.class.', respelt),
    'textsweep.best': run.best ?? undefined,
    'textsweep.warnings': run.warnings.join('\n') || undefined,
    'textsweep.command': command ?? undefined,
    'textsweep.version': versions.textsweep,
    'textsweep.gitDirty': git?.dirty,
    'mlflow.source.git.commit': git?.commit,
  };
}

export function recordsOf(
  stored: RunSummary,
  suite: string | undefined,
  warn: Warn,
): { parent: MlflowRun; children: MlflowRun[] } {
  // Only the report may quote the data, and it obeys report.sourceText.
  const run = privateRun(stored);
  const { data, split, metric, rankedBy } = run;
  // Not the id, which changes when the folder is renamed.
  const key = hashOf(run.startedAt, run.name, data.hash).slice(0, 32);
  const start = Date.parse(run.startedAt);
  const end = start + Math.round(run.seconds.total * 1000);
  const shared = {
    [RUN_KEY]: key,
    'textsweep.run': run.id,
    'textsweep.suite': suite,
    'textsweep.dataHash': data.hash,
    'mlflow.source.name': 'textsweep',
    'mlflow.source.type': 'LOCAL',
    ...named(USER_TAG, keyNames(run.tags)),
  };
  const record = (
    trial: string,
    name: string,
    status: string,
    params: Values,
    tags: Values,
    scores: Score[],
  ): MlflowRun => ({
    ...{ key, trial, start, end, dataset: datasetOf(run) },
    name: pairs('tag', { name }, warn)[0].value.replace(/^(.{247}).{4,}/su, '$1...'),
    status: status === 'completed' ? 'FINISHED' : status === 'failed' ? 'FAILED' : 'KILLED',
    params: pairs('param', params, warn),
    tags: pairs('tag', { ...shared, [TRIAL]: trial, 'textsweep.status': status, ...tags }, warn),
    // With a fixed time, the server takes a point that is sent twice for one.
    metrics: scores.flatMap(([key, value, step = 0]) =>
      typeof value === 'number' && Number.isFinite(value) ? { key, value, step, timestamp: end } : [],
    ),
  });

  const varying = varyingOptions(run.trials);
  // Two entries under `models` can hold the same trial.
  const children = [...new Map(run.trials.map((trial) => [trial.id, trial])).values()].map((trial) => {
    const completed = trial.status === 'completed' ? trial : undefined;
    const tags = {
      'textsweep.versusBest': trial.id === run.best ? 'best' : completed?.versusBest?.verdict,
      'textsweep.error': trial.status === 'failed' ? trial.error : undefined,
    };
    const scores = completed ? trialScores(run, completed) : [];
    return record(trial.id, trialName(trial, varying), trial.status, optionsOf(trial), tags, scores);
  });
  const best = bestTrial(run);
  const params = {
    ...(best && optionsOf(best)),
    ...{ metric, rankedBy, 'data.rows': data.rows, 'data.classes': run.classes.length },
    ...{ 'split.folds': split.folds, 'split.trainingRows': split.trainingRows, 'split.testRows': split.testRows },
  };
  return { parent: record(WHOLE_RUN, run.id, run.status, params, parentTags(run), runScores(run, best)), children };
}
