import type { Dataset } from '../../data/dataset.js';
import { labelValue } from '../../data/labels.js';
import { rowIds } from '../../data/row-ids.js';
import { firstSimilarRows } from '../../data/similar-rows.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { groupBy, total } from '../../support/arrays.js';
import { stringAt } from '../../support/strings.js';
import type { Doubt } from '../../targets/common/target.js';
import { targetOf } from '../../targets/kinds.js';
import type { Audit, AuditedRow, DoubtedRow } from './result.js';

/** A trial's predictions for rows that it was not fitted to. */
export interface AuditedTrial {
  readonly trial: string;
  readonly rows: Int32Array;
  readonly predictions: Predictions;
}

/** Mistakes between similar classes escape the estimate, yet still come first in the order. */
const LEAST_LISTED = 20;
const REPORTED = { rows: 20, groups: 10, copies: 6, characters: 400 };

const chanceOf = ({ odds }: Doubt): number => 1 / (1 + 1 / odds);

/** The first row with each label comes first, so that the start of a group shows its disagreement. */
function disagreeingCopies({ texts, labels }: Dataset): number[][] {
  const first = firstSimilarRows(texts);
  const mixed = new Set(first.filter((own, row) => labels[own] !== labels[row]));
  const members = [...labels.keys()].filter((row) => mixed.has(first[row]));
  const groups = Array.from(groupBy(members, (row) => first[row]).values(), (rows) => {
    const byLabel = [...groupBy(rows, (row) => labels[row]).values()];
    return [...byLabel.map(([row]) => row), ...byLabel.flatMap((own) => own.slice(1))];
  });
  return groups.sort((a, b) => b.length - a.length);
}

/** All trials must have scored the same rows. */
export function auditLabels(dataset: Dataset, scored: readonly AuditedTrial[], top?: number): Audit {
  const { texts, labels } = dataset;
  const target = targetOf(dataset);
  const ids = rowIds(dataset);
  const described = (row: number): AuditedRow => ({
    id: ids[row],
    text: stringAt(texts, row),
    given: labelValue(dataset, labels[row]),
  });
  const doubted = (doubt: Doubt): DoubtedRow => {
    const row = scored[0].rows[doubt.place];
    const change = target.correction(target.classesIn(labels[row]), doubt.suggested);
    return { ...described(row), ...change, score: chanceOf(doubt) };
  };
  const { rows, isInformed } = target.doubts(
    scored[0].rows.map((row) => labels[row]),
    scored.map(({ predictions }) => predictions),
  );
  // Where labels are often left out, every row has a small chance of lacking one. Their sum points to no row to check.
  const rule = target.isExclusive ? 'sum' : 'likely';
  const shares = rows.map((doubt) => (rule === 'sum' ? chanceOf(doubt) : Number(doubt.odds > 1)));
  const estimate = isInformed ? Math.round(total(shares)) : null;
  const likeliest = rows.toSorted((a, b) => b.odds - a.odds || a.place - b.place);
  const groups = disagreeingCopies(dataset);
  return {
    trials: scored.map(({ trial }) => trial),
    checked: rows.length,
    unchecked: labels.length - rows.length,
    estimate,
    rule,
    labels: likeliest.slice(0, top ?? (estimate === null ? 0 : Math.max(estimate, LEAST_LISTED))).map(doubted),
    copies: { count: groups.length, groups: groups.map((own) => ({ size: own.length, rows: own.map(described) })) },
  };
}

function shortened<Row extends AuditedRow>(row: Row): Row {
  if (row.text.length <= REPORTED.characters) return row;
  return { ...row, text: `${row.text.slice(0, REPORTED.characters).replace(/[\ud800-\udbff]$/, '')}…` };
}

/** The start of an audit, small enough to store with the run. */
export function reportedAudit(dataset: Dataset, scored: AuditedTrial): Audit {
  const audit = auditLabels(dataset, [scored], REPORTED.rows);
  const groups = audit.copies.groups
    .slice(0, REPORTED.groups)
    .map(({ size, rows }) => ({ size, rows: rows.slice(0, REPORTED.copies).map(shortened) }));
  const labels = audit.labels.slice(0, audit.estimate ?? 0).map(shortened);
  return { ...audit, labels, copies: { ...audit.copies, groups } };
}
