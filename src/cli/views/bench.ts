import type { RunBench, RunSummary, TrialCost } from '../../api/stored/results.js';
import { formatCount } from '../../support/wording.js';
import { formatBytes } from './numbers.js';
import { type Block, tableOf } from './table.js';

export function benchBlocks(run: RunSummary, bench: RunBench): Block[] {
  const modelOf = (cost: TrialCost): string => run.trials.find(({ id }) => id === cost.trial)?.params.model.type ?? '';
  return [
    { heading: 'What each finalist costs' },
    tableOf(bench.trials, [
      { title: 'trial', of: (cost) => cost.trial },
      { title: 'model', of: modelOf },
      { title: 'fit (s)', align: 'right', of: (cost) => cost.fitSeconds.toFixed(3) },
      { title: 'texts/s', align: 'right', of: (cost) => formatCount(cost.textsPerSecond) },
      { title: 'latency (ms)', align: 'right', of: (cost) => cost.latencyMilliseconds.toFixed(3) },
      { title: 'size', align: 'right', of: (cost) => formatBytes(cost.modelBytes) },
    ]),
  ];
}
