import { distinctPipelines, formatOptions, modelName, varyingOptions } from '../../api/stored/results.js';
import type { DryRun } from '../../api/sweeps/dry-run.js';
import { total } from '../../support/arrays.js';
import { counted, formatCount, formatMoney } from '../../support/wording.js';
import type { Block } from './table.js';
import { formatText, tableOf } from './table.js';

function describeWork({ experiment, trials, folds, fits, refits }: DryRun): string {
  const fitted = trials.filter(({ params: { model } }) => !('rows' in model));
  const distinct = distinctPipelines(fitted).length;
  const planned = counted(distinct, distinct < fitted.length ? 'distinct trial' : 'trial');
  if (fits === null || folds === null) return `${planned}, each fitted once for every fold that the data names.`;
  const halving = experiment.search.method === 'halving' ? 'up to ' : '';
  const across = folds > 0 ? `x ${halving}${counted(folds, 'fold')}` : 'on the test set';
  return `${planned} ${across} = ${counted(fits, 'fit')}${refits ? `, and about ${formatCount(refits)} more after the search` : ''}.`;
}

function forecastBlocks({ llms = [], trials }: DryRun): Block[] {
  if (llms.length === 0) return [];
  const sum = (part: 'requests' | 'cachedRequests' | 'inputTokens' | 'outputTokens' | 'cost'): number =>
    total(llms.map((own) => own[part] ?? 0));
  const isSwept = llms.length > 1 && trials.some(({ params: { model } }) => model.type === 'llm' && !model.rows);
  const requests = `${isSwept ? 'At most ' : ''}${counted(sum('requests'), 'request')}`;
  const tokens = `about ${formatCount(sum('inputTokens'))} input and ${formatCount(sum('outputTokens'))} output tokens`;
  const cost = llms.every((own) => own.cost !== null)
    ? `That costs about ${formatMoney(sum('cost'))}.`
    : 'Set price to see the cost.';
  const lines = [
    `${requests} would be sent, with ${tokens}. ${cost}`,
    ...(sum('cachedRequests') > 0 ? [`${counted(sum('cachedRequests'), 'other')} have stored replies.`] : []),
    'A model that reasons can write a hundred times as many output tokens. Try it on a few rows first.',
  ];
  const table = tableOf(llms, [
    { title: 'trial', of: ({ trial }) => trial },
    { title: 'server', wraps: true, of: ({ url }) => url },
    { title: 'requests', align: 'right', of: (own) => formatCount(own.requests) },
    { title: 'tokens', align: 'right', of: (own) => formatCount(own.inputTokens + own.outputTokens) },
    { title: 'cost', align: 'right', of: (own) => (own.cost === null ? '' : formatMoney(own.cost)) },
  ]);
  return [table, { lines }];
}

export function formatDryRun(planned: DryRun): string {
  const varying = varyingOptions(planned.trials);
  const table = tableOf(planned.trials, [
    { title: 'trial', of: ({ id }) => id },
    { title: 'model', wraps: true, of: (trial) => modelName(trial, varying) },
    { title: 'options', wraps: true, of: ({ params }) => formatOptions(params, varying.shared) },
  ]);
  return formatText([table, { lines: [describeWork(planned)] }, ...forecastBlocks(planned)]);
}
