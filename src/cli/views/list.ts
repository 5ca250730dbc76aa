import { win32 } from 'node:path';
import { RUN_FIELDS } from '../../api/stored/list.js';
import type { RunHeader, SuiteSummary } from '../../api/stored/results.js';
import { formatCount } from '../../support/wording.js';
import { chooseFrom, csvOf, type NamedField } from './columns.js';
import { formatScore } from './numbers.js';
import type { Block, Views } from './table.js';
import { fitsIn, fittingTable, type TextField, tableOf } from './table.js';

const FIELDS = {
  id: { title: 'id', of: (run) => run.id },
  name: { title: 'name', wraps: true, of: (run) => run.name },
  status: { title: 'status', of: (run) => run.status },
  rows: { title: 'rows', align: 'right', of: (run) => formatCount(run.rows) },
  trials: { title: 'trials', align: 'right', of: (run) => formatCount(run.trials) },
  seconds: { title: 'seconds', align: 'right', of: (run) => run.seconds.toFixed(1) },
  model: { title: 'best model', of: (run) => run.model ?? '' },
  metric: { title: 'metric', of: (run) => run.metric },
  cv: { title: 'cv', align: 'right', of: (run) => formatScore(run.cv) },
  test: { title: 'test', align: 'right', of: (run) => formatScore(run.test) },
  tags: { title: 'tags', wraps: true, of: (run) => run.tags.join(', ') },
  note: { title: 'note', wraps: true, of: (run) => run.note ?? '' },
} satisfies Record<string, TextField<RunHeader>>;

/** The file's name alone. Windows' rules read both kinds of path, and a run may come from either system. */
const DATA_NAME: TextField<RunHeader> = { title: 'data', of: (run) => win32.basename(run.data) };

const AS_TEXT: Readonly<Record<string, TextField<RunHeader> | undefined>> = FIELDS;

const COLUMNS = RUN_FIELDS.map(
  (title): NamedField<RunHeader> => ({
    of: (run) => String(run[title] ?? ''),
    ...AS_TEXT[title],
    title,
    value: (run) => (title === 'tags' ? run.tags.join(' ') : run[title]),
  }),
);

function suiteBlocks(suites: readonly SuiteSummary[]): Block[] {
  const table = tableOf(suites, [
    { title: 'suite', of: ({ id }) => id },
    { title: 'status', of: ({ status }) => status },
    { title: 'data sets', align: 'right', of: ({ runs }) => formatCount(runs.length) },
  ]);
  return suites.length > 0 ? [table] : [];
}

function captionOf(run: RunHeader): string {
  const tags = run.tags.length > 0 && `[${run.tags.join(', ')}]`;
  return [DATA_NAME.of(run), run.status !== 'completed' && `(${run.status})`, tags, run.note]
    .filter(Boolean)
    .join('  ');
}

/** Where a run does not fit on one line, its data, tags and note go under it: an id leaves them no room to wrap in. */
function runsTable(runs: readonly RunHeader[], width: number): Block {
  const { id, name, status, rows, trials, seconds, model, metric, cv, test, tags, note } = FIELDS;
  const unusual = { ...status, of: (run: RunHeader) => (run.status === 'completed' ? '' : run.status) };
  const wide = [
    [id, name, status, DATA_NAME, rows, trials, seconds, model, metric, cv, test, tags, note],
    [id, unusual, DATA_NAME, model, metric, cv, test, tags, note],
  ];
  const table = fittingTable(runs, wide, width);
  if (fitsIn(table, width)) return table;
  const narrow = [
    [id, rows, trials, model, metric, cv, test],
    [id, model, metric, cv, test],
    [id, metric, cv, test],
  ];
  return { ...fittingTable(runs, narrow, width), captions: runs.map(captionOf) };
}

export function listViews(runs: readonly RunHeader[], ifNone: string, suites: readonly SuiteSummary[] = []): Views {
  return {
    json: runs,
    csv: () => csvOf(runs, COLUMNS),
    choose: (names) => chooseFrom(runs, COLUMNS, names),
    blocks: (width) => [runs.length > 0 ? runsTable(runs, width) : { lines: [ifNone] }, ...suiteBlocks(suites)],
  };
}
