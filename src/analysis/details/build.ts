import type { Dataset } from '../../data/dataset.js';
import { firstEqualRows } from '../../data/equal-rows.js';
import { classRowCounts } from '../../data/labels.js';
import { HELD_OUT, type Partition, TRAINING } from '../../data/partition.js';
import type { Split } from '../../data/split.js';
import { fillKind } from '../../data/summary.js';
import type { Experiment } from '../../experiment/experiment.js';
import { exploredColumns } from '../../experiment/report-options.js';
import type { Explanation } from '../../fit/result.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { stringAt } from '../../support/strings.js';
import { targetOf } from '../../targets/kinds.js';
import { reportedAudit } from '../audit/audit.js';
import type { TrialPredictions } from '../run/predictions.js';
import { bestTrial } from '../run/scores.js';
import type { RunSummary } from '../run/summary.js';
import { profileConfidence } from './confidence.js';
import { type DataProfile, DETAILS_FORMAT_VERSION, type Histogram, type RunDetails } from './details.js';
import { mistakeExamples } from './examples.js';
import { explore } from './explore.js';
import { histogramOf } from './histogram.js';
import { withoutSourceText } from './private.js';
import { sampleByClass } from './sample.js';
import { profileWords } from './words.js';

const MEASURED_BYTES = 1e7;

function textLengths(dataset: Dataset): Histogram {
  const byClass = dataset.classes.map((): number[] => []);
  for (const row of sampleByClass(dataset, MEASURED_BYTES)) {
    byClass[dataset.labels[row]].push(stringAt(dataset.texts, row).length);
  }
  return histogramOf(byClass);
}

function duplicates({ texts, labels }: Dataset): DataProfile['duplicates'] {
  const conflicting = new Set<number>();
  let rows = 0;
  firstEqualRows(texts).forEach((first, row) => {
    if (first !== row) rows++;
    if (labels[first] !== labels[row]) conflicting.add(first);
  });
  return { rows, conflicting: conflicting.size };
}

function classCounts(dataset: Dataset, test: Partition | null, role: number): number[] {
  return [...classRowCounts(dataset, test ?? new Uint8Array(dataset.labels.length).fill(TRAINING), role)];
}

export interface DetailSources {
  readonly experiment: Experiment;
  readonly dataset: Dataset;
  readonly split: Pick<Split, 'test' | 'units'>;
  readonly explanations: ReadonlyMap<string, Explanation>;
  /** What the run stored, the winner's among them. */
  readonly predictions?: readonly TrialPredictions[];
  /** One trial's predictions for every row that a fold or the test set holds out. */
  readonly heldOut?: { readonly trial: string; readonly rows: Int32Array; readonly predictions: Predictions };
}

/** All that the report needs of the data, small enough to store with the run. */
export function buildDetails(
  summary: RunSummary,
  { experiment, dataset, split, explanations, predictions, heldOut }: DetailSources,
): RunDetails {
  const { report } = experiment;
  const { test } = split;
  const best = bestTrial(summary);
  const winner = predictions?.find(({ trial }) => trial === best?.id);
  const breakdown = best?.breakdown.test ?? best?.breakdown.cv;
  const features = (best ?? summary.trials[0])?.params.features ?? undefined;
  const target = targetOf(dataset);
  // A row with several labels would count several times in a chart by class.
  const charted = target.isExclusive
    ? dataset
    : { ...dataset, classes: [''], labels: new Int32Array(dataset.labels.length) };
  const details: RunDetails = {
    formatVersion: DETAILS_FORMAT_VERSION,
    sourceText: true,
    ...(heldOut && { confidence: profileConfidence(dataset, split, heldOut) }),
    ...(heldOut && { audit: reportedAudit(dataset, heldOut) }),
    ...(winner && breakdown && { examples: mistakeExamples(dataset, winner, breakdown) }),
    profile: {
      trainingRows: classCounts(dataset, test, TRAINING),
      testRows: classCounts(dataset, test, HELD_OUT),
      lengths: textLengths(charted),
      duplicates: duplicates(dataset),
      ...target.profile(dataset.labels),
      words: report.sourceText ? profileWords(charted, features) : null,
    },
    explorations: exploredColumns(experiment.explore).flatMap((options) => {
      const column = dataset.columns.find(({ name }) => name === String(options.column));
      const name = typeof options.column === 'number' ? dataset.summary.columns[options.column - 1] : options.column;
      return column ? [explore(column.values, charted, { ...options, column: name })] : [];
    }),
    explanations: Array.from(explanations, ([trial, { terms, mistakes }]) => ({
      trial,
      terms,
      // A fit that an older version cached has mistakes without a kind.
      mistakes: mistakes.map((own) => fillKind({ ...own, id: stringAt(dataset.ids, own.row) }, 'given')),
    })),
  };
  return report.sourceText ? details : withoutSourceText(details);
}
