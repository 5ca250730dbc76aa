import { familyOf, findTrial, type RunSummary, type Slicing, sliceFindings } from '../../api/stored/results.js';
import { counted, formatCount, quoted } from '../../support/wording.js';
import { formatInterval, formatScore } from './numbers.js';
import { type Block, tableOf } from './table.js';

const MOST_LINES = 3;

/** The checks' warnings have been printed by now, and count towards the lines. */
export function sliceLines(run: RunSummary): string[] {
  const { weak, beaten } = sliceFindings(run.slices);
  const where = ({ by, value, rows }: (typeof weak)[0]): string =>
    `where ${by} is ${quoted(value)} (${counted(rows, 'row')})`;
  const lines = weak.map(
    (own) => `It is weaker ${where(own)}: ${formatScore(own.score)} against ${formatScore(own.expected)}.`,
  );
  if (beaten?.betterTrial) {
    const { trial, score } = beaten.betterTrial;
    const name = familyOf(findTrial(run, trial).params);
    lines.splice(
      1,
      0,
      `${name} does better ${where(beaten)}: ${formatScore(score)} against ${formatScore(beaten.score)}.`,
    );
  }
  const warned = run.checks?.filter(
    ({ name, status }) => status === 'warning' && ['leak', 'shift', 'testGap'].includes(name),
  );
  return lines.slice(0, MOST_LINES - (warned?.length ?? 0));
}

export function sliceBlocks(metric: string, slices: readonly Slicing[] = []): Block[] {
  const rows = slices.flatMap(({ by, groups }) => groups.map((group, at) => ({ ...group, by: at > 0 ? '' : by })));
  if (rows.length === 0) return [];
  return [
    { heading: `Slices: ${metric} on some rows, against other rows of the same classes` },
    tableOf(rows, [
      { title: 'by', wraps: true, of: ({ by }) => by },
      { title: 'value', wraps: true, of: ({ value }) => value },
      { title: 'rows', align: 'right', of: ({ rows }) => formatCount(rows) },
      { title: 'score', align: 'right', of: ({ score }) => formatScore(score) },
      { title: '95% interval', of: ({ interval }) => formatInterval(interval) },
      { title: 'others', align: 'right', of: ({ expected }) => formatScore(expected) },
      {
        title: 'verdict',
        wraps: true,
        of: ({ verdict, hardClass }) =>
          hardClass ? `${verdict}; much of the hard class ${quoted(hardClass)}` : verdict,
      },
    ]),
  ];
}
