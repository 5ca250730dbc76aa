import {
  type AuditedRow,
  copiesInWords,
  type DoubtedRow,
  estimateInWords,
  type RunAudit,
  sheetColumns,
} from '../../api/stored/audit.js';
import { wordsFor } from '../../api/stored/results.js';
import { formatCount } from '../../support/wording.js';
import { chooseFrom, csvOf, type NamedField } from './columns.js';
import { type Block, type TextField, tableOf, type Views } from './table.js';

const SHOWN = { rows: 20, groups: 5, copies: 4, characters: 160 };

function excerpt({ text }: AuditedRow): string {
  const line = text.replace(/\s+/g, ' ').trim();
  if (line.length <= SHOWN.characters) return line;
  return `${line.slice(0, SHOWN.characters).replace(/[\ud800-\udbff]$/, '')}...`;
}

const named = (label: AuditedRow['given']): string => (typeof label === 'string' ? label : label.join(', '));

const ID: TextField<AuditedRow> = { title: 'id', of: ({ id }) => id };
const GIVEN: TextField<AuditedRow> = { title: 'given', wraps: true, of: ({ given }) => named(given) || '(none)' };
const TEXT: TextField<AuditedRow> = { title: 'text', wraps: true, of: excerpt };

function labelBlocks(audit: RunAudit, isWhole: boolean): Block[] {
  const { labels } = audit;
  if (labels.length === 0) return [{ lines: ['--top N lists the likeliest rows all the same.'] }];
  const changes = wordsFor(audit).changes.map(
    (title): TextField<DoubtedRow> => ({ title, of: (row) => named(row[title] ?? []) }),
  );
  const score: TextField<DoubtedRow> = { title: 'score', align: 'right', of: (row) => row.score.toFixed(2) };
  const shown = isWhole ? labels : labels.slice(0, SHOWN.rows);
  const more =
    shown.length < labels.length
      ? `These are the first ${shown.length}. --out sheet.csv writes all ${formatCount(labels.length)}.`
      : '--top N lists more.';
  return [tableOf(shown, [ID, GIVEN, ...changes, score, TEXT]), { lines: isWhole ? [] : [more] }];
}

function copyBlocks(audit: RunAudit): Block[] {
  const { groups } = audit.copies;
  const rows = groups
    .slice(0, SHOWN.groups)
    .flatMap((own, group) => own.rows.slice(0, SHOWN.copies).map((row) => ({ ...row, group })));
  const isCut = rows.length < groups.reduce((sum, { size }) => sum + size, 0);
  const group: TextField<(typeof rows)[number]> = { title: 'group', of: (row) => String(row.group + 1) };
  const lines = [`${copiesInWords(audit)}${isCut ? ' Some rows follow, and --json lists all.' : ''}`];
  return [{ lines }, ...(rows.length > 0 ? [tableOf(rows, [group, ID, GIVEN, TEXT])] : [])];
}

/** Unless `isWhole`, the table stops at a screenful. */
export function auditViews(audit: RunAudit, isWhole: boolean): Views {
  const columns = sheetColumns(audit.kind).map(
    ([title, value]): NamedField<DoubtedRow> => ({
      title,
      value,
      wraps: title === 'text',
      of: (row) => String(value(row)),
    }),
  );
  return {
    json: audit,
    csv: () => csvOf(audit.labels, columns),
    choose: (names) => chooseFrom(audit.labels, columns, names),
    blocks: () => [{ lines: estimateInWords(audit) }, ...labelBlocks(audit, isWhole), ...copyBlocks(audit)],
  };
}
