// split.test.run: finds an earlier run's test rows in data that may have changed since.

import { dirname, resolve } from 'node:path';
import type { RunSummary } from '../analysis/run/summary.js';
import { matchKeys, textKeys } from '../analysis/test-rows.js';
import type { Dataset } from '../data/dataset.js';
import { DataOptionError } from '../data/errors.js';
import type { ResolvedExperiment } from '../experiment/resolve.js';
import { readPredictions } from '../store/predictions.js';
import { openSummary } from '../store/runs.js';
import { InputError } from '../support/errors.js';
import { Messages, safe } from '../support/messages.js';
import { counted } from '../support/wording.js';

const refusal = (problem: string): Error => new DataOptionError(['split', 'test', 'run'], `split.test.run: ${problem}`);

export interface RunLookup {
  /** Where runs are stored. Default: results. */
  readonly results?: string;
  /** The stored run that is being read again. It knows its own test rows, even if the run that it named is gone. */
  readonly original?: RunSummary;
}

export function openEarlierRun(reference: string, results = 'results'): RunSummary {
  try {
    return openSummary(results, reference);
  } catch (error) {
    throw error instanceof InputError ? refusal(error.message) : error;
  }
}

/** Adds `earlierTest` to the data, if the experiment asks for an earlier run's test rows. */
export function withEarlierTest(
  dataset: Dataset,
  { experiment }: ResolvedExperiment,
  { results = 'results', original }: RunLookup,
): Dataset {
  const { test } = experiment.split;
  if (typeof test !== 'object' || !('run' in test)) return dataset;
  const run = original?.best ? original : openEarlierRun(test.run, results);
  if (run.split.testRows === 0)
    throw refusal(`${run.id} has no test set. Make a run that has one, with --set split.test=0.2, and name that.`);
  const stored = readPredictions(run.dir, run.best ?? '');
  if (stored?.source !== 'test') throw refusal(`${run.id} stopped before it scored its test rows. Name another run.`);

  let { rows } = stored;
  if (run.data.hash !== dataset.summary.hash) {
    if (!stored.keys)
      throw refusal(`${run.id} is too old to know its texts. Rerun it on its own data, and name the rerun.`);
    const everyRow = dataset.labels.map((_, row) => row);
    rows = matchKeys(stored.keys, textKeys(dataset.texts, everyRow), stored.rows).filter((row) => row >= 0);
  }
  const lost = stored.rows.length - rows.length;
  if (lost > rows.length) {
    throw refusal(
      `${dataset.summary.path} has only ${counted(rows.length, 'text')} of the ${stored.rows.length} that ${run.id} was tested on. ` +
        'Check data.text. If that run had a test file, name the file in split.test.path.',
    );
  }
  const warning = `The data no longer has the texts of ${counted(lost, 'test row')} of ${run.id}. The others are the test set.`;
  const name = run === original ? test.run : dirname(run.dir) === resolve(results) ? run.id : run.dir;
  const messages = new Messages();
  messages.add(dataset);
  if (lost > 0) messages.warn(safe(warning));
  return {
    ...dataset,
    earlierTest: { run: name, rows },
    ...messages.recorded(),
  };
}
