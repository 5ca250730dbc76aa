import { finalistPredictions } from '../analysis/predictions.js';
import { besidePublished } from '../analysis/published.js';
import { runFormatFor } from '../analysis/run/breakdown.js';
import { heldOutRatioOf } from '../analysis/run/held-out-rows.js';
import type { TrialPredictions } from '../analysis/run/predictions.js';
import { rankedTrials } from '../analysis/run/scores.js';
import type { RunSummary, SplitSummary } from '../analysis/run/summary.js';
import { summarise } from '../analysis/summarise.js';
import { textKeys } from '../analysis/test-rows.js';
import { checkRun } from '../checks/checks.js';
import { HELD_OUT, rowsWith, TRAINING } from '../data/partition.js';
import type { Split } from '../data/split.js';
import { RunWriter } from '../store/run-writer.js';
import { messageOf } from '../support/errors.js';
import { hashOf } from '../support/hash.js';
import { type Messages, safe, say } from '../support/messages.js';
import { listed } from '../support/wording.js';
import { partitionHash } from './fit-keys.js';
import type { PreparedRun } from './prepare.js';
import { describeSystem, formatCommand, readGitState } from './provenance.js';
import { columnHashes } from './rows.js';
import type { FittedSweep, Progress } from './run.js';

export interface RecordOptions {
  /** Null stores nothing. */
  readonly results: string | null;
  readonly workers: number | null;
  readonly commandArguments?: readonly string[];
  /** When the run was asked for, by performance.now(). */
  readonly startedAt: number;
}

const RANKED_BY_TEST =
  "With folds: none the ranking used the test set, so the best trial's test score flatters it. Quote its corrected score.";

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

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

function openingSummary(
  prepared: PreparedRun,
  options: RecordOptions,
  writer: RunWriter,
  messages: Messages,
): RunSummary {
  const { experiment, dataset, split, folder, dataDir } = prepared;
  return {
    formatVersion: runFormatFor(dataset),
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
    split: {
      ...summariseSplit(split),
      ...(dataset.earlierTest && { testRun: dataset.earlierTest.run }),
      ...(dataset.testOnly.length > 0 && { testOnlyClasses: dataset.testOnly.map((label) => dataset.classes[label]) }),
    },
    baseline: { label: '', cv: null, test: null },
    fits: { computed: 0, cached: 0 },
    refits: { computed: 0, cached: 0 },
    seconds: { total: secondsSince(options.startedAt), reading: prepared.readingSeconds, fitting: 0 },
    ...(prepared.encoders?.length && { encoders: prepared.encoders }),
    provenance: {
      command: options.commandArguments ? formatCommand(options.commandArguments) : null,
      folder,
      dataDir,
      ...(prepared.rows && { hasOwnRows: true }),
      columnHashes: columnHashes(experiment, dataset),
      git: null,
      ...describeSystem(),
      workers: options.workers,
    },
    ...messages.recorded(),
    dataWarnings: dataset.warnings,
    effects: [],
    learningCurves: [],
    trials: [],
  };
}

export interface RunRecord {
  readonly id: string;
  onProgress(progress: Progress): void;
  finish(fitted: FittedSweep): Promise<{ summary: RunSummary; predictions: TrialPredictions[] }>;
}

/** Stores a run as `running`, so that even a killed one can be read. */
export function openRecord(prepared: PreparedRun, options: RecordOptions, messages: Messages): RunRecord {
  const { experiment, dataset, split, plan } = prepared;
  const writer = new RunWriter(options.results, experiment.name, messages.warn);
  const opening = openingSummary(prepared, options, writer, messages);
  writer.saveExperiment(experiment);
  if (prepared.rows) writer.saveRows(prepared.rows);
  writer.save(opening);
  const gitState = readGitState(prepared.folder);

  const finish: RunRecord['finish'] = async ({ sweep, stopped, fits, refits, seconds }) => {
    const git = await gitState;
    const { metric, seed } = experiment;
    const sweepFits = { ...split, data: dataset, metric, seed, trials: sweep.trials() };
    const found = summarise(sweepFits);
    const leaders = new Set(sweep.finalists().map(({ id }) => id));
    const ensemble = sweepFits.trials.at(plan.trials.length)?.id;
    const finalists = found.finalists.filter((id) => leaders.has(id) || id === ensemble);
    const keys = split.test ? textKeys(dataset.texts, rowsWith(split.test, HELD_OUT)) : undefined;
    const predictions = finalistPredictions(sweepFits, finalists).map((stored) =>
      stored.source === 'test' ? { ...stored, keys } : stored,
    );
    writer.savePredictions(dataset, predictions);
    if (sweep.storedEnsemble) writer.saveEnsemble(sweep.storedEnsemble);
    if (typeof stopped === 'object') messages.warn(say`The run stopped early: ${messageOf(stopped.error)}`);
    if (split.folds.length === 0 && rankedTrials(found.trials).length > 1) messages.warn(safe(RANKED_BY_TEST));
    messages.add(found);
    const checking = performance.now();
    const checked = stopped ? undefined : checkRun(prepared, sweepFits, { ...found, finalists }, messages);
    if (checked) writer.saveSliceRows(checked.rows);
    const published = experiment.published && besidePublished(experiment.published, found.trials);
    const unmatched = new Set(published?.filter(({ trial }) => trial === null).map(({ name }) => name));
    if (unmatched.size > 0) messages.note(`No finished trial matches the published ${listed([...unmatched], 4)}.`);
    const summary: RunSummary = {
      ...{ ...opening, ...found, ...messages.recorded(), finalists, fits, refits },
      status: stopped === 'interrupted' ? stopped : stopped || found.best === null ? 'failed' : 'completed',
      seconds: {
        ...opening.seconds,
        total: secondsSince(options.startedAt),
        fitting: seconds,
        checking: secondsSince(checking),
      },
      provenance: { ...opening.provenance, git },
      learningCurves: sweep.learningCurves,
      ...(published && { published }),
      ...(checked && { checks: checked.checks, slices: checked.slices }),
    };
    writer.save(summary);
    return { summary, predictions };
  };
  return { id: writer.id, finish, onProgress: (progress) => writer.saveProgress(progress) };
}
