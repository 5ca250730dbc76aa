// How a model file remembers the way that its labels were read.

import { basename } from 'node:path';
import type { Dataset } from '../../data/dataset.js';
import type { DataOptions } from '../../data/options.js';
import type { StoredModel } from '../../predict/file/format.js';
import { InputError } from '../../support/errors.js';
import type { ReopenedRun } from '../stored/reopen.js';

export function labelOptionsOf({ summary, experiment, dataset }: ReopenedRun): Partial<DataOptions> {
  const { labels, emptyLabels, minLabelRows, votes, cuts, join } = experiment.data;
  const { label, labelColumns, labelSeparator, multiLabel, positive } = summary.data;
  return {
    label: labelColumns ? [...labelColumns] : label,
    labels,
    emptyLabels,
    minLabelRows,
    labelSeparator: labelSeparator ?? experiment.data.labelSeparator,
    votes,
    cuts,
    join: join && { ...join, path: basename(join.path) },
    multiLabel: !multiLabel && dataset.wereLists ? undefined : !!multiLabel,
    positive: positive ?? undefined,
  };
}

export function checkSameKind({ members }: StoredModel, { summary }: Dataset, file: string): void {
  if (!summary.multiLabel === !members[0].decision.multiLabel) return;
  throw new InputError(
    `Only one of the model and ${file} is multi-label. Check the file, or leave data.multiLabel unset.`,
  );
}
