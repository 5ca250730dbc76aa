import type { Dataset } from '../../data/dataset.js';
import { firstEqualRows } from '../../data/equal-rows.js';
import { HELD_OUT, type Partition, TRAINING } from '../../data/partition.js';
import type { Split } from '../../data/split.js';
import type { Experiment } from '../../experiment/experiment.js';
import { exploredColumns } from '../../experiment/report-options.js';
import { type DataProfile, DETAILS_FORMAT_VERSION, type Histogram, type RunDetails } from '../../store/details.js';
import type { Explanation } from '../../store/fit-result.js';
import type { RunSummary } from '../../store/run.js';
import { bestTrial } from '../../store/scores.js';
import { stringAt } from '../../support/strings.js';
import { explore } from './explore.js';
import { histogramOf } from './histogram.js';
import { withoutSourceText } from './private.js';
import { sampleRows } from './sample.js';
import { profileWords } from './words.js';

const MEASURED_BYTES = 1e7;

function textLengths(dataset: Dataset): Histogram {
  const byClass = dataset.classes.map((): number[] => []);
  for (const row of sampleRows(dataset, MEASURED_BYTES)) {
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

function classCounts({ labels, classes }: Dataset, test: Partition | null, role: number): number[] {
  const counts = classes.map(() => 0);
  for (let row = 0; row < labels.length; row++) if ((test?.[row] ?? TRAINING) === role) counts[labels[row]]++;
  return counts;
}

export interface DetailSources {
  readonly experiment: Experiment;
  readonly dataset: Dataset;
  readonly split: Pick<Split, 'test'>;
  readonly explanations: ReadonlyMap<string, Explanation>;
}

/** All that the report needs of the data, small enough to store with the run. */
export function buildDetails(
  summary: RunSummary,
  { experiment, dataset, split: { test }, explanations }: DetailSources,
): RunDetails {
  const { report } = experiment;
  const features = (bestTrial(summary) ?? summary.trials[0])?.params.features ?? undefined;
  const details: RunDetails = {
    formatVersion: DETAILS_FORMAT_VERSION,
    sourceText: true,
    profile: {
      trainingRows: classCounts(dataset, test, TRAINING),
      testRows: classCounts(dataset, test, HELD_OUT),
      lengths: textLengths(dataset),
      duplicates: duplicates(dataset),
      words: report.sourceText ? profileWords(dataset, features) : null,
    },
    explorations: exploredColumns(experiment.explore).flatMap((options) => {
      const column = dataset.columns.find(({ name }) => name === String(options.column));
      const name = typeof options.column === 'number' ? dataset.summary.columns[options.column - 1] : options.column;
      return column ? [explore(column.values, dataset, { ...options, column: name })] : [];
    }),
    explanations: Array.from(explanations, ([trial, { terms, mistakes }]) => ({
      trial,
      terms,
      mistakes: mistakes.map((mistake) => ({ ...mistake, id: stringAt(dataset.ids, mistake.row) })),
    })),
  };
  return report.sourceText ? details : withoutSourceText(details);
}
