import type { Dataset } from '../../data/dataset.js';
import { classesIn, labelValue } from '../../data/label-sets.js';
import { rowIds } from '../../data/row-ids.js';
import { firstSimilarRows } from '../../data/similar-rows.js';
import { isListed, type Predictions } from '../../predict/decisions/predictions.js';
import { groupBy } from '../../support/arrays.js';
import { stringAt } from '../../support/strings.js';
import { doubtClasses } from './classes.js';
import type { Doubt, Doubts } from './doubts.js';
import { doubtLabelSets } from './label-sets.js';
import type { Audit, AuditedRow, DoubtedRow } from './result.js';

/** A trial's predictions for rows that it was not fitted to. */
export interface ScoredRows {
  readonly trial: string;
  readonly rows: Int32Array;
  readonly predictions: Predictions;
}

/** Mistakes between similar classes escape the estimate, yet still come first in the order. */
const LEAST_LISTED = 20;
const REPORTED = { rows: 20, groups: 10, copies: 6, characters: 400 };

const chanceOf = ({ odds }: Doubt): number => 1 / (1 + 1 / odds);

function doubtsOf({ labels, classes, labelSets = [] }: Dataset, scored: readonly ScoredRows[]): Doubts {
  const [{ rows, predictions }] = scored;
  const given = rows.map((row) => labels[row]);
  if (isListed(predictions))
    return doubtLabelSets(
      predictions,
      Array.from(given, (set) => labelSets[set]),
      classes.length,
    );
  return doubtClasses(
    scored.map((own) => own.predictions),
    given,
    classes.length,
  );
}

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

/** All trials must have scored the same rows; multi-label data takes one. */
export function auditLabels(dataset: Dataset, scored: readonly ScoredRows[], top?: number): Audit {
  const { texts, labels, classes, labelSets } = dataset;
  const ids = rowIds(dataset);
  const described = (row: number): AuditedRow => ({
    id: ids[row],
    text: stringAt(texts, row),
    given: labelValue(dataset, labels[row]),
  });
  const namesOf = (own: readonly number[], except: readonly number[] = []): string[] =>
    own.filter((label) => !except.includes(label)).map((label) => classes[label]);
  const doubted = (doubt: Doubt): DoubtedRow => {
    const row = scored[0].rows[doubt.place];
    const [given, { suggested }] = [classesIn(dataset, labels[row]), doubt];
    const change = labelSets
      ? {
          kind: 'multiLabel' as const,
          suggested: namesOf(suggested),
          add: namesOf(suggested, given),
          remove: namesOf(given, suggested),
        }
      : { kind: 'singleLabel' as const, suggested: classes[suggested[0]] };
    return { ...described(row), ...change, score: chanceOf(doubt) };
  };
  const { rows, isInformed } = doubtsOf(dataset, scored);
  const estimate = isInformed ? Math.round(rows.reduce((sum, doubt) => sum + chanceOf(doubt), 0)) : null;
  const likeliest = rows.toSorted((a, b) => b.odds - a.odds || a.place - b.place);
  const groups = disagreeingCopies(dataset);
  return {
    trials: scored.map(({ trial }) => trial),
    checked: rows.length,
    unchecked: labels.length - rows.length,
    estimate,
    labels: likeliest.slice(0, top ?? (estimate === null ? 0 : Math.max(estimate, LEAST_LISTED))).map(doubted),
    copies: { count: groups.length, groups: groups.map((own) => ({ size: own.length, rows: own.map(described) })) },
  };
}

function shortened<Row extends AuditedRow>(row: Row): Row {
  if (row.text.length <= REPORTED.characters) return row;
  return { ...row, text: `${row.text.slice(0, REPORTED.characters).replace(/[\ud800-\udbff]$/, '')}…` };
}

/** The start of an audit, small enough to store with the run. */
export function reportedAudit(dataset: Dataset, scored: ScoredRows): Audit {
  const audit = auditLabels(dataset, [scored], REPORTED.rows);
  const groups = audit.copies.groups
    .slice(0, REPORTED.groups)
    .map(({ size, rows }) => ({ size, rows: rows.slice(0, REPORTED.copies).map(shortened) }));
  const labels = audit.labels.slice(0, audit.estimate ?? 0).map(shortened);
  return { ...audit, labels, copies: { ...audit.copies, groups } };
}
