import { heldOutRatioOf } from '../analysis/partitions.js';
import { HELD_OUT, rowsWith, TRAINING } from '../data/partition.js';
import type { Split } from '../data/split.js';
import { RUN_FORMAT_VERSION, type RunSummary, type SplitSummary } from '../store/run.js';
import type { RunWriter } from '../store/run-writer.js';
import { hashOf } from '../support/hash.js';
import { partitionHash } from './fit-keys.js';
import type { Prepared } from './prepare.js';
import { describeSystem, formatCommand } from './provenance.js';
import { columnHashes } from './rows.js';

interface Circumstances {
  readonly workers: number | null;
  readonly commandArguments?: readonly string[];
  /** Since the run was asked for. */
  readonly seconds: number;
}

export function summariseSplit({ training, test, folds }: Split): SplitSummary {
  return {
    trainingRows: rowsWith(training, TRAINING).length,
    testRows: test ? rowsWith(test, HELD_OUT).length : 0,
    folds: folds.length,
    foldsHash: folds.length > 0 ? hashOf(folds.map(partitionHash)) : null,
    testHash: test && partitionHash(test),
    heldOutRatio: folds.length > 0 ? heldOutRatioOf(folds) : null,
  };
}

/** What is known of a run before any fit. It is stored at once, so that even a killed run can be read. */
export function openingSummary(
  prepared: Prepared,
  setting: Circumstances,
  writer: RunWriter,
  warnings: ReadonlySet<string>,
): RunSummary {
  const { experiment, dataset, split, plan, folder, dataDir } = prepared;
  return {
    formatVersion: RUN_FORMAT_VERSION,
    id: writer.id,
    name: experiment.name,
    status: 'running',
    startedAt: writer.startedAt,
    dir: writer.dir,
    report: null,
    tags: experiment.tags,
    note: experiment.note ?? null,
    metric: experiment.metric,
    rankedBy: split.folds.length > 0 ? 'cv' : 'test',
    best: null,
    finalists: [],
    data: dataset.summary,
    classes: dataset.classes,
    split: summariseSplit(split),
    baseline: { label: '', cv: null, test: null },
    fits: { computed: 0, cached: 0 },
    refits: { computed: 0, cached: 0 },
    seconds: { total: setting.seconds, reading: prepared.readingSeconds, fitting: 0 },
    provenance: {
      command: setting.commandArguments ? formatCommand(setting.commandArguments) : null,
      folder,
      dataDir,
      columnHashes: columnHashes(experiment, dataset),
      git: null,
      ...describeSystem(),
      workers: setting.workers,
    },
    notes: [...dataset.notes, ...split.notes, ...plan.notes],
    warnings: [...warnings],
    effects: [],
    learningCurves: [],
    trials: [],
  };
}
