import type { CompletedTrial, RunSummary, Trial } from '../../api/stored/results.js';
import { flatOptions, formatValue, isRanked, metricsOfRun, trialsCsv, wordsFor } from '../../api/stored/results.js';
import { formatCount } from '../../support/wording.js';
import { formatDifference, formatFolds, formatInterval, formatPValue, formatScore } from './numbers.js';
import { rivalBlocks } from './rivals.js';
import type { Views } from './table.js';
import { type Block, factsTable, fittingTable, type TextField, tableOf } from './table.js';
import { chooseTrialColumns } from './trial-columns.js';

const VERDICTS = { close: 'close', unclear: 'too noisy to tell', worse: 'worse' };

/** Each class's scores, and the confusion matrix beside them where it fits. */
export function breakdownBlocks(trial: CompletedTrial, width: number): Block[] {
  const breakdown = trial.breakdown.test ?? trial.breakdown.cv;
  if (!breakdown) return [];
  const { perClass, cells } = breakdown;
  const { noun, plural, mostListed } = wordsFor(breakdown);
  const bySize = [...perClass.keys()].sort((a, b) => perClass[b].rows - perClass[a].rows);
  const shown = mostListed === null ? [...perClass.keys()] : bySize.slice(0, mostListed);
  const more = `These are the largest of ${formatCount(perClass.length)} ${plural}; --json lists them all.`;
  const scores: TextField<number>[] = [
    { title: noun, wraps: true, of: (label) => perClass[label].label },
    { title: 'rows', align: 'right', of: (label) => formatCount(perClass[label].rows) },
    ...(['precision', 'recall', 'f1'] as const).map(
      (title): TextField<number> => ({ title, align: 'right', of: (label) => formatScore(perClass[label][title]) }),
    ),
  ];
  const predicted = perClass.map(
    ({ label: name }, given): TextField<number> => ({
      title: `as ${name}`,
      align: 'right',
      of: (label) => formatCount(breakdown.confusion[label][given]),
    }),
  );
  return [
    {
      heading: `Trial ${trial.id} by ${noun}, ${trial.breakdown.test ? 'on the test set' : 'summed over the folds and their repeats'}`,
    },
    fittingTable(shown, cells ? [scores] : [[...scores, ...predicted], scores], width),
    ...(shown.length < perClass.length ? [{ lines: [more] }] : []),
  ];
}

function scoreBlocks(run: RunSummary, trial: CompletedTrial, width: number): Block[] {
  const training = trial.training.cv ?? trial.training.test;
  const versus = trial.id === run.best ? null : trial.versusBest;
  return [
    factsTable([
      ['rank', trial.testOnly ? 'none: it covers only the test rows' : String(trial.rank)],
      [
        'against the best',
        versus ? `${formatDifference(versus)}, p ${formatPValue(versus.pValue)}: ${VERDICTS[versus.verdict]}` : '',
      ],
      ['same predictions as', trial.sameAs ?? ''],
      ["McNemar's p", formatPValue(trial.mcNemar)],
      ['test interval (95%)', formatInterval(trial.testInterval)],
      [`${run.metric} by fold`, trial.cv?.[run.metric]?.folds.map(formatScore).join(' ') ?? ''],
      ['features', trial.kind === 'outside' ? '' : formatCount(trial.features)],
      ['seconds a fit', trial.fitSeconds.toFixed(3)],
      ['unconverged fits', trial.unconvergedFits > 0 ? String(trial.unconvergedFits) : ''],
    ]),
    tableOf(
      metricsOfRun(run).filter((metric) => trial.cv?.[metric] || typeof trial.test?.[metric] === 'number'),
      [
        { title: 'metric', of: (metric) => metric },
        { title: 'cv ±std', align: 'right', of: (metric) => formatFolds(trial.cv?.[metric]) },
        { title: 'test', align: 'right', of: (metric) => formatScore(trial.test?.[metric]) },
        { title: 'training', align: 'right', of: (metric) => formatScore(training?.[metric]) },
      ],
    ),
    ...breakdownBlocks(trial, width),
  ];
}

export function trialViews(run: RunSummary, trial: Trial): Views {
  return {
    json: trial,
    csv: () => trialsCsv({ ...run, trials: [trial] }),
    choose: (names) => chooseTrialColumns(run, [trial], names),
    blocks: (width) => [
      { heading: `Trial ${trial.id} of ${run.id}: ${trial.status}` },
      ...(isRanked(trial) ? scoreBlocks(run, trial, width) : []),
      ...rivalBlocks(run, width, trial),
      ...(trial.status === 'failed' ? [{ lines: [trial.error] }] : []),
      { heading: 'Options' },
      factsTable([...flatOptions(trial.params)].map(([path, value]) => [path, formatValue(value)])),
    ],
  };
}
