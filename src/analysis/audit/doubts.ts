export interface Doubt {
  /** The row's place among those that were scored. */
  readonly place: number;
  /** The odds that its label needs changing. Unlike chances, they do not round to a tie at the top. */
  readonly odds: number;
  /** The classes that it should have, if so. */
  readonly suggested: readonly number[];
}

export interface Doubts {
  /** One for each row that could be judged. */
  readonly rows: readonly Doubt[];
  /** The scores predict the labels better than the labels' own shares do. */
  readonly isInformed: boolean;
}
