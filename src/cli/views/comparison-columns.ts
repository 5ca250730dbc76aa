import { type Comparison, METRICS, type Metric, type RunDifference } from '../../api/stored/results.js';
import { scoreField } from './best.js';
import { chooseFrom, csvOf, type NamedField } from './columns.js';
import { formatPValue, formatScore } from './numbers.js';
import type { ColumnViews } from './table.js';

type Row = [index: number, run: Comparison['runs'][number]];
type Source = 'cv' | 'test';

const SOURCES = ['cv', 'test'] as const;

/** The runs among which a score can be called best: all, if the same rows scored them, and otherwise none. */
export const rivalsIn = ({ runs, differences }: Comparison, source: Source): Row[] =>
  differences.every((difference) => difference[source] && !difference.rescored) ? [...runs.entries()] : [];

const textField = (title: string, read: (row: Row) => string | null | undefined): NamedField<Row> => ({
  title,
  wraps: true,
  of: (row) => read(row) ?? '',
});

const scoresOf = (comparison: Comparison, title: string, source: Source, metric: Metric): NamedField<Row> =>
  scoreField(title, rivalsIn(comparison, source), metric, ([, run]) =>
    source === 'cv' ? run.cv?.[metric]?.mean : run.test?.[metric],
  );

function csvFields(comparison: Comparison): NamedField<Row>[] {
  const { metric, differences } = comparison;
  const against = ([index]: Row): RunDifference | undefined => differences[index - 1];
  const tested = (title: string, read: (found: RunDifference) => number | undefined): NamedField<Row> => {
    const value = (row: Row): number | null => {
      const found = against(row);
      return (found && read(found)) ?? null;
    };
    const format = title.endsWith('Value') ? formatPValue : formatScore;
    return { title, align: 'right', value, of: (row) => format(value(row)) };
  };
  const pValues = (test: Source | 'mcNemar'): NamedField<Row>[] =>
    (['pValue', 'holmPValue'] as const).map((name) => tested(`${test}.${name}`, (found) => found[test]?.[name]));
  return [
    ...(['id', 'name', 'best'] as const).map((title) => textField(title, ([, run]) => run[title])),
    textField('metric', () => metric),
    ...SOURCES.map((source) => scoresOf(comparison, source, source, metric)),
    textField('verdict', (row) => against(row)?.verdict),
    ...SOURCES.flatMap((source) => [
      tested(`${source}.difference`, (found) => found[source]?.difference),
      tested(`${source}.low`, (found) => found[source]?.interval[0]),
      tested(`${source}.high`, (found) => found[source]?.interval[1]),
      ...pValues(source),
    ]),
    ...pValues('mcNemar'),
    textField('notes', (row) => against(row)?.notes.join(' ')),
  ];
}

export const comparisonCsv = (comparison: Comparison): string =>
  csvOf([...comparison.runs.entries()], csvFields(comparison));

/** The CSV's columns, each run's own note, its best trial's name, and that trial's score in any metric. */
export function chooseComparisonColumns(
  comparison: Comparison,
  notes: readonly (string | null)[],
  names: readonly string[],
): ColumnViews {
  const fields = [
    ...csvFields(comparison),
    textField('note', ([index]) => notes[index]),
    textField('bestName', ([, run]) => run.bestName),
    ...SOURCES.flatMap((source) =>
      METRICS.map((metric) => scoresOf(comparison, `${source}.${metric}`, source, metric)),
    ),
  ];
  return chooseFrom([...comparison.runs.entries()], fields, names);
}
