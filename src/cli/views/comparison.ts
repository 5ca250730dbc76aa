import type { Change, Comparison, RunDifference } from '../../api/stored/results.js';
import { decidingTest, formatValue, hasOwnRows, OWN_ROWS, settingName } from '../../api/stored/results.js';
import { counted } from '../../support/wording.js';
import { bestAmong } from './best.js';
import { chooseComparisonColumns, comparisonCsv, rivalsIn } from './comparison-columns.js';
import { formatDifference, formatFolds, formatPValue, formatScore } from './numbers.js';
import type { Views } from './table.js';
import { type Block, factsTable, type TextField, tableOf } from './table.js';

const HASH = /^([0-9a-f]{12})[0-9a-f]{20,}$/;

function verdictOf(difference: RunDifference, metric: string): string {
  const { verdict } = difference;
  const gap = decidingTest(difference)?.difference;
  if (gap === undefined) return 'cannot be tested against run 1';
  if (verdict !== 'tied') return `is ${verdict} than run 1`;
  if (gap === 0) return `has the same ${metric} as run 1`;
  return `scores ${formatScore(Math.abs(gap))} ${gap > 0 ? 'higher' : 'lower'} than run 1, which could be chance`;
}

/** The runs side by side, under their numbers. */
function runFields<T>({ runs }: Comparison, cell: (item: T, run: number) => string): TextField<T>[] {
  return runs.map((_, run) => ({ title: `run ${run + 1}`, wraps: true, of: (item) => cell(item, run) }));
}

function changeBlocks(comparison: Comparison): Block[] {
  const { experiment, data, environment } = comparison.changes;
  const cell = ({ values }: Change, run: number): string =>
    values[run] === null ? '-' : formatValue(values[run]).replace(HASH, '$1');
  const fields = [
    { title: 'setting', of: (change: Change) => settingName(change, comparison) },
    ...runFields(comparison, cell),
  ];
  return Object.entries({ experiment, 'data and split': data, environment }).flatMap(([part, changes]): Block[] =>
    changes.length > 0
      ? [{ heading: `Changes in the ${part}` }, tableOf(changes, fields)]
      : [{ lines: [`No change in the ${part}.`] }],
  );
}

function differenceBlocks(difference: RunDifference, number: number, metric: string): Block[] {
  const { cv, test, mcNemar, rescored, sharedTrials, notes } = difference;
  const { count, changed } = sharedTrials;
  const tested = (result: typeof cv): string =>
    result ? `${formatDifference(result)}, p ${formatPValue(result.holmPValue)}` : '';
  const rows = mcNemar && `${counted(mcNemar.onlySecond, 'row')} gained, ${mcNemar.onlyFirst} lost`;
  return [
    { heading: `Run ${number} ${verdictOf(difference, metric)}` },
    factsTable([
      [`${metric}, folds`, tested(cv)],
      [`${metric}, test set`, tested(test)],
      [
        'on the later labels',
        rescored ? `${formatScore(rescored.first)} for run 1, ${formatScore(rescored.other)} for run ${number}` : '',
      ],
      ["McNemar's test", mcNemar ? `${rows}, p ${formatPValue(mcNemar.holmPValue)}` : ''],
      ['trials in common', count > 0 ? `${count}, of which ${changed} changed score` : 'none'],
      ...notes.map((note): [string, string] => ['note', note]),
    ]),
  ];
}

export function comparisonViews(comparison: Comparison, notes: readonly (string | null)[] = []): Views {
  const { runs, metric, differences } = comparison;
  const anyTested = differences.some(({ verdict }) => verdict !== 'unpaired');
  return {
    json: comparison,
    csv: () => comparisonCsv(comparison),
    choose: (names) => chooseComparisonColumns(comparison, notes, names),
    blocks: () => [
      ...differences.flatMap((difference, index) => differenceBlocks(difference, index + 2, metric)),
      { lines: anyTested ? ["Differences have 95% intervals. Each p has Holm's correction."] : [] },
      { heading: `Each run's best trial, by ${metric}` },
      tableOf(
        [...runs.entries()],
        [
          { title: 'run', align: 'right', of: ([index]) => String(index + 1) },
          { title: 'id', of: ([, run]) => run.id },
          {
            title: 'cv ±std',
            align: 'right',
            of: ([, run]) => formatFolds(run.cv?.[metric]),
            isBest: bestAmong(rivalsIn(comparison, 'cv'), metric, ([, run]) => run.cv?.[metric]?.mean),
          },
          {
            title: 'test',
            align: 'right',
            of: ([, run]) => formatScore(run.test?.[metric]),
            isBest: bestAmong(rivalsIn(comparison, 'test'), metric, ([, run]) => run.test?.[metric]),
          },
        ],
      ),
      { lines: differences.some(hasOwnRows) ? [OWN_ROWS] : [] },
      factsTable(runs.map((run, index) => [`best of run ${index + 1}`, run.bestName ?? 'none'])),
      ...(runs.length > 1 ? changeBlocks(comparison) : []),
    ],
  };
}
