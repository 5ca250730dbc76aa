// What an audit of the labels finds. A run's details hold the start of one.
import * as z from 'zod';
import { byKind } from '../../data/summary.js';
import { figure, list, number, object, text, texts } from '../../support/schema.js';

const auditedRow = object({
  id: text,
  text,
  /** A name, or a list of names where a row can have several. */
  given: z.union([text, texts]),
});
export type AuditedRow = z.infer<typeof auditedRow>;

const doubt = {
  ...auditedRow.unwrap().shape,
  /** From 0 to 1: the chance that the label needs changing, if slips fall at random. */
  score: number,
};
const doubtedRow = byKind('add', {
  singleLabel: { ...doubt, suggested: text },
  multiLabel: {
    ...doubt,
    suggested: texts,
    /** What turns `given` into `suggested`. */
    add: texts,
    remove: texts,
  },
});
export type DoubtedRow = z.infer<typeof doubtedRow>;

export const audit = object({
  /** The trials whose scores it rests on. */
  trials: texts,
  /** Rows that were scored, and those that no model could judge. */
  checked: number,
  unchecked: number,
  /** null if the models predict the labels too poorly to tell. */
  estimate: figure.nullable(),
  /** The estimate is the sum of all scores, or the number above 0.5. Older runs do not say, and took the sum. */
  rule: z.enum(['sum', 'likely']).optional(),
  /** Likeliest first. */
  labels: list(doubtedRow),
  /** Groups of near copies whose labels disagree, largest first. `count` includes those that are not listed. */
  copies: object({ count: number, groups: list(object({ size: number, rows: list(auditedRow) })) }),
});
export type Audit = z.infer<typeof audit>;
