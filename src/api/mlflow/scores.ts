// A run's scores as MLflow metrics. The names of the means follow trials.csv.

import { expectedScore, metricsOfRun, rivalFigures } from '../../analysis/run/scores.js';
import type { CompletedTrial, RunSummary } from '../../analysis/run/summary.js';
import type { Interval } from '../../metrics/types.js';
import { keyNames } from './limits.js';

export type Score = readonly [key: string, value: number | null | undefined, step?: number];

const ends = (source: string, metric: string, interval: Interval | null | undefined): Score[] => [
  [`${source}Low.${metric}`, interval?.[0]],
  [`${source}High.${metric}`, interval?.[1]],
];

function classScores(run: RunSummary, { breakdown }: CompletedTrial): Score[] {
  const names = keyNames(run.classes);
  return (['cv', 'test'] as const).flatMap((source) =>
    (breakdown[source]?.perClass ?? []).flatMap((scores) =>
      (['precision', 'recall', 'f1'] as const).map(
        (metric): Score => [`class.${source}.${metric}.${names.get(scores.label)}`, scores[metric]],
      ),
    ),
  );
}

export function trialScores(run: RunSummary, trial: CompletedTrial): Score[] {
  const { cv, test, training, versusBest } = trial;
  return [
    ...metricsOfRun(run).flatMap((metric): Score[] => [
      [`cv.${metric}`, cv?.[metric]?.mean],
      [`cvStd.${metric}`, cv?.[metric]?.std],
      [`test.${metric}`, test?.[metric]],
    ]),
    ...(cv?.[run.metric]?.folds ?? []).map((value, fold): Score => [`fold.${run.metric}`, value, fold + 1]),
    [`training.${run.metric}`, (training.cv ?? training.test)?.[run.metric]],
    ...ends('test', run.metric, trial.testInterval),
    [`versusBest.${run.metric}`, versusBest?.difference],
    ...ends('versusBest', run.metric, versusBest?.interval),
    ['rank', trial.testOnly || trial.partial ? null : trial.rank],
    ...rivalFigures(trial),
    ['fitSeconds', trial.fitSeconds],
    ['unconvergedFits', trial.unconvergedFits],
    // With many classes, these would be most of what is sent.
    ...(trial.id === run.best || run.finalists.includes(trial.id) ? classScores(run, trial) : []),
  ];
}

export function runScores(run: RunSummary, best: CompletedTrial | undefined): Score[] {
  return [
    ...(best ? trialScores(run, best) : []),
    // A run from textsweep 0.1 has no corrected score, and its winner's mean would flatter.
    [`expected.${run.metric}`, run.correctedScore === undefined ? null : expectedScore(run)],
    ...ends('expected', run.metric, run.correctedScore?.interval),
    [`baseline.cv.${run.metric}`, run.baseline.cv?.mean],
    [`baseline.test.${run.metric}`, run.baseline.test],
  ];
}
