import { distinctPipelines, formatOptions, modelName, varyingOptions } from '../../api/stored/results.js';
import type { DryRun } from '../../api/sweeps/dry-run.js';
import { counted, formatCount } from '../../support/wording.js';
import { formatText, tableOf } from './table.js';

function describeWork({ experiment, trials, folds, fits, refits }: DryRun): string {
  const distinct = distinctPipelines(trials).length;
  const planned = counted(distinct, distinct < trials.length ? 'distinct trial' : 'trial');
  if (fits === null || folds === null) return `${planned}, each fitted once for every fold that the data names.`;
  const halving = experiment.search.method === 'halving' ? 'up to ' : '';
  const across = folds > 0 ? `x ${halving}${counted(folds, 'fold')}` : 'on the test set';
  return `${planned} ${across} = ${counted(fits, 'fit')}${refits ? `, and about ${formatCount(refits)} more after the search` : ''}.`;
}

export function formatDryRun(planned: DryRun): string {
  const varying = varyingOptions(planned.trials);
  const table = tableOf(planned.trials, [
    { title: 'trial', of: ({ id }) => id },
    { title: 'model', wraps: true, of: (trial) => modelName(trial, varying) },
    { title: 'options', wraps: true, of: ({ params }) => formatOptions(params, varying.shared) },
  ]);
  return formatText([table, { lines: [describeWork(planned)] }]);
}
