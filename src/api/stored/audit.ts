import { readFileSync, statSync } from 'node:fs';
import { type AuditedTrial, auditLabels } from '../../analysis/audit/audit.js';
import type { Audit, AuditedRow, DoubtedRow } from '../../analysis/audit/result.js';
import { rankedTrials } from '../../analysis/run/scores.js';
import type { RunSummary, Trial } from '../../analysis/run/summary.js';
import type { Dataset } from '../../data/dataset.js';
import { labelCell } from '../../data/labels.js';
import type { TargetKind } from '../../data/summary.js';
import type { TrialParams } from '../../experiment/trial.js';
import { LINE_FEED } from '../../io/read/tables/text-file.js';
import { wordsFor } from '../../report/text/kinds.js';
import { refuseToOverwrite, writeChunks } from '../../store/output-file.js';
import { InputError } from '../../support/errors.js';
import { type CsvCell, csvLine } from '../../support/escape.js';
import { type Listeners, type MessageLists, Messages } from '../../support/messages.js';
import { foldsOf, outOfFold } from '../../sweep/out-of-fold.js';
import { targetOf } from '../../targets/kinds.js';
import { withEvaluator } from './evaluating.js';
import { type ReopenOptions, reopenRun, withRunEmbeddings } from './reopen.js';
import { runOf } from './runs.js';

export { copiesInWords, estimateInWords } from '../../analysis/audit/wording.js';
export type { AuditedRow, DoubtedRow };

export interface AuditOptions extends ReopenOptions, Listeners {
  /** How many rows to list. Default: as many as the estimate, and at least 20. */
  readonly top?: number;
  /** Where to write the sheet. */
  readonly out?: string;
  readonly workers?: number;
}

export interface RunAudit extends Audit, MessageLists {
  readonly run: string;
  readonly kind: TargetKind;
  readonly multiLabel: boolean;
  readonly sheet: string | null;
}

const MAX_COMPARED_BYTES = 2 ** 30;

/** The sheet's columns. The last is for the user. */
export function sheetColumns(kind: TargetKind): [title: string, of: (row: DoubtedRow) => CsvCell][] {
  const names = new Set(['id', 'text', 'given', 'suggested', ...wordsFor({ kind }).changes] as const);
  return [
    ...[...names].map((name): [string, (row: DoubtedRow) => CsvCell] => [name, (row) => labelCell(row[name] ?? [])]),
    ['score', ({ score }) => Number(score.toFixed(4))],
    ['correction', () => ''],
  ];
}

function sheetLines(labels: readonly DoubtedRow[], kind: TargetKind): Buffer[] {
  const columns = sheetColumns(kind);
  const rows = [columns.map(([title]) => title), ...labels.map((row) => columns.map(([, of]) => of(row)))];
  return rows.map((cells) => Buffer.from(csvLine(cells)));
}

function checkSheetName(out: string, summary: RunSummary): void {
  refuseToOverwrite(out, [summary.data.path]);
  if (/\.(?!csv$)\w+$/i.test(out))
    throw new InputError(`--out ${out}: audit writes CSV. Give a name that ends in .csv.`);
}

/**
 * People correct a sheet in any column, and the data may be many files. So a file is replaced only if this audit could
 * write it again, byte for byte. `sheetOf` gives the sheet of so many rows.
 */
function refuseToLoseWork(out: string, sheetOf: (top: number) => Buffer[]): void {
  const stats = statSync(out, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size === 0) return;
  if (stats.size <= MAX_COMPARED_BYTES) {
    const earlier = readFileSync(out);
    // It has no more rows than lines.
    const lines = earlier.reduce((count, byte) => count + Number(byte === LINE_FEED), 0);
    if (Buffer.concat(sheetOf(lines), earlier.length).equals(earlier)) return;
  }
  throw new InputError(
    `--out ${out} exists and may hold corrections, as it is not an unchanged sheet of this run. Name another file, or delete that one.`,
  );
}

/** The best built-in trial and the other built-in finalists. No outside model is asked, so no code of the user's runs. */
function auditingTrials(summary: RunSummary): Trial[] {
  const judges = rankedTrials(summary.trials)
    .filter(({ kind, params }) => kind === 'fitted' && params.model.type !== 'majority')
    .filter(({ id }, place) => place === 0 || summary.finalists.includes(id));
  if (judges.length === 0) {
    throw new InputError(
      `Run ${summary.id} has no finished built-in model that reads the texts, and audit needs one. Add linearSvc to the experiment's models, and run it again.`,
    );
  }
  return judges;
}

async function scoreRun(
  summary: RunSummary,
  options: AuditOptions,
  messages: Messages,
): Promise<{ dataset: Dataset; scored: AuditedTrial[] }> {
  const all = auditingTrials(summary);
  const reopened = await reopenRun(summary, options);
  const judges = all.slice(0, targetOf(reopened.dataset).auditedTrials);
  if (options.out !== undefined) refuseToOverwrite(options.out, [reopened.dataset.summary.path]);
  const run = await withRunEmbeddings(reopened, judges, options, messages);
  const { dataset, split } = run;
  const folds = foldsOf(run);
  if (split.folds.length === 0)
    messages.note(`The run has no folds, so its training rows are cut into ${folds.length}.`);
  const partitions = [...folds, ...(split.test ? [split.test] : [])];
  const scored: AuditedTrial[] = [];
  await withEvaluator(run, options, messages, async (evaluator) => {
    for (const { id, entry, params } of judges) {
      const trial = { id, entry, params: params as TrialParams };
      scored.push({ trial: id, ...(await outOfFold(evaluator, trial, partitions)) });
    }
  });
  return { dataset, scored };
}

/** The labels of a run's data that are worth checking. */
export async function auditRun(run: RunSummary | string, options: AuditOptions): Promise<RunAudit> {
  const { out, top, results } = options;
  const messages = new Messages(options);
  const summary = runOf(run, results);
  if (out !== undefined) checkSheetName(out, summary);
  const { dataset, scored } = await scoreRun(summary, options, messages);
  const { kind } = summary.data;
  const audit = auditLabels(dataset, scored, top);
  if (out !== undefined) {
    refuseToLoseWork(out, (rows) => sheetLines(auditLabels(dataset, scored, rows).labels, kind));
    await writeChunks(out, sheetLines(audit.labels, kind));
  }
  return {
    run: summary.id,
    kind,
    multiLabel: kind === 'multiLabel',
    sheet: out ?? null,
    ...audit,
    ...messages.lists(),
  };
}
