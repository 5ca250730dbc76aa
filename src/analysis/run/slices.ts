import type * as z from 'zod';
import { interval } from '../../metrics/types.js';
import { figure, flag, list, number, object, text, word } from '../../support/schema.js';

const sliceGroup = object({
  /** A cell of the column, or a range. `(empty)` and `(other)` gather the rows with no value, and with a rare one. */
  value: text,
  rows: number,
  /** Null where the metric does not apply to these rows. */
  score: figure.nullable(),
  interval: interval.nullable(),
  /** What as many of the other rows score, picked to have the same classes. */
  expected: figure.nullable(),
  /** Against the other rows of the same classes, allowing for the number of slices. */
  verdict: word<'worse' | 'better' | 'unclear'>(),
  /** It has more mistakes than the other rows, but mostly because it has more of this class. */
  hardClass: text.optional(),
  /** A finalist that beats the winner on these rows by more than chance. */
  betterTrial: object({ trial: text, score: figure }).optional(),
});
export type SliceGroup = z.infer<typeof sliceGroup>;

export const slicing = object({
  /** A column, or the built-in `length` or `novelty`. */
  by: text,
  /** The values are ranges of ours, and quote nothing from the data. */
  isBuiltIn: flag.optional(),
  groups: list(sliceGroup),
});
/** A model's score on each group of rows, for one way to divide them. */
export type Slicing = z.infer<typeof slicing>;

/** A smaller gap may be real, but it is not worth a line of the answer. */
const NOTABLE_GAP = 0.02;

export interface SliceFinding extends SliceGroup {
  readonly by: string;
  /** How far its score is from `expected`, or from that of `betterTrial`. */
  readonly gap: number;
}

/** For each way of slicing, its weakest group; and the group on which another finalist gains most. Columns come first. */
export function sliceFindings(slices: readonly Slicing[] = []): { weak: SliceFinding[]; beaten?: SliceFinding } {
  const largest = (among: readonly Slicing[], otherScore: (group: SliceGroup) => number | null | undefined) =>
    among
      .flatMap(({ by, groups }) =>
        groups.map((own) => ({
          ...own,
          by,
          gap: Math.abs((otherScore(own) ?? Number.NaN) - (own.score ?? Number.NaN)),
        })),
      )
      .filter(({ gap }) => gap >= NOTABLE_GAP)
      .sort((a, b) => b.gap ** 2 * b.rows - a.gap ** 2 * a.rows)
      .slice(0, 1);
  return {
    weak: slices.flatMap((own) => largest([own], ({ verdict, expected }) => (verdict === 'worse' ? expected : null))),
    beaten: largest(slices, ({ betterTrial }) => betterTrial?.score)[0],
  };
}
