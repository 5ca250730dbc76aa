// What an audit of the labels finds. A run's details hold the start of one.

/** A name, or in multi-label data a list of names. */
type Label = string | readonly string[];

export interface AuditedRow {
  readonly id: string;
  readonly text: string;
  readonly given: Label;
}

export interface DoubtedRow extends AuditedRow {
  readonly suggested: Label;
  /** In multi-label data: what turns `given` into `suggested`. */
  readonly add?: readonly string[];
  readonly remove?: readonly string[];
  /** From 0 to 1: the chance that the label needs changing, if slips fall at random. */
  readonly score: number;
}

export interface Audit {
  /** The trials whose scores it rests on. */
  readonly trials: readonly string[];
  /** Rows that were scored, and those that no model could judge. */
  readonly checked: number;
  readonly unchecked: number;
  /** The sum of all scores. null if the models predict the labels too poorly to tell. */
  readonly estimate: number | null;
  /** Likeliest first. */
  readonly labels: readonly DoubtedRow[];
  /** Groups of near copies whose labels disagree, largest first. `count` includes those that are not listed. */
  readonly copies: {
    readonly count: number;
    readonly groups: readonly { readonly size: number; readonly rows: readonly AuditedRow[] }[];
  };
}
