import type { RunBench, RunSummary, Trial } from '../../api/stored/results.js';
import {
  bestTrial,
  formatValue,
  isRanked,
  rankedTrials,
  shortOption,
  trialsCsv,
  withClassNames,
} from '../../api/stored/results.js';
import { counted, formatCount } from '../../support/wording.js';
import { benchBlocks } from './bench.js';
import { leaderboardBlocks, matchingBlocks } from './leaderboard.js';
import { formatDifference, formatScore } from './numbers.js';
import { sliceBlocks } from './slices.js';
import type { Views } from './table.js';
import { type Block, factsTable, tableOf } from './table.js';
import { breakdownBlocks } from './trial.js';
import { chooseTrialColumns } from './trial-columns.js';

const HASH_SHOWN = 12;

function factsOf(run: RunSummary): Block {
  const { data, split, fits, refits, provenance } = run;
  const { git, versions } = provenance;
  const rows = `${formatCount(split.trainingRows)} training and ${formatCount(split.testRows)} test rows`;
  return factsTable([
    ['name', run.name],
    ['status', run.status],
    ['started', `${run.startedAt}, ran ${run.seconds.total.toFixed(1)} s`],
    ['data', `${data.path}, ${counted(data.rows, 'row')}, hash ${data.hash.slice(0, HASH_SHOWN)}`],
    ['split', split.folds > 0 ? `${rows}, ${counted(split.folds, 'fold')}` : rows],
    [
      'fits',
      `${formatCount(fits.computed + refits.computed)} computed, ${formatCount(fits.cached + refits.cached)} cached`,
    ],
    ['versions', `textsweep ${versions.textsweep}, Node ${versions.node}`],
    ['commit', git ? git.commit.slice(0, HASH_SHOWN) + (git.dirty ? ', with uncommitted changes' : '') : ''],
    ['tags', run.tags.join(', ')],
    ['note', run.note ?? ''],
    ['folder', run.dir],
    ['report', run.report ?? ''],
  ]);
}

function effectBlocks({ effects, metric }: RunSummary): Block[] {
  if (effects.length === 0) return [];
  const rows = effects.flatMap(({ option, model, values }) =>
    values.map((value, index) => ({ ...value, name: index > 0 ? '' : `${model ?? ''} ${shortOption(option)}`.trim() })),
  );
  return [
    { heading: `Which choices mattered: mean ${metric} of trials that differ in one option` },
    tableOf(rows, [
      { title: 'option', wraps: true, of: ({ name }) => name },
      { title: 'value', wraps: true, of: ({ value }) => formatValue(value) },
      { title: 'mean', align: 'right', of: ({ mean }) => formatScore(mean) },
      { title: 'against the first (95%)', of: ({ versusFirst }) => formatDifference(versusFirst) },
    ]),
  ];
}

const rankedFirst = (trials: readonly Trial[]): Trial[] => [
  ...rankedTrials(trials),
  ...trials.filter((trial) => !isRanked(trial)),
];

/** For --filter. The trials keep the ranks that they have in the whole run. */
export function matchingViews(run: RunSummary, trials: readonly Trial[], top: number | undefined): Views {
  return {
    json: { ...run, trials },
    csv: () => trialsCsv({ ...run, trials }),
    choose: (names) => chooseTrialColumns(run, rankedFirst(trials).slice(0, top), names),
    blocks: (width) => matchingBlocks(run, rankedFirst(trials), top, width),
  };
}

export function runViews(run: RunSummary & { readonly bench?: RunBench }, top: number | undefined): Views {
  const best = bestTrial(withClassNames(run));
  return {
    json: run,
    csv: () => trialsCsv(run),
    choose: (names) => chooseTrialColumns(run, rankedFirst(run.trials).slice(0, top), names),
    blocks: (width) => [
      { heading: `Run ${run.id}` },
      factsOf(run),
      ...leaderboardBlocks(run, top, width),
      ...(best ? breakdownBlocks(best, width) : []),
      ...sliceBlocks(run.metric, run.slices),
      ...effectBlocks(run),
      ...(run.bench ? benchBlocks(run, run.bench) : []),
    ],
  };
}
