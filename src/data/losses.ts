// What makes one mistake worse than another: the order of the classes, and the user's costs.

export interface Losses {
  /** Of ordered classes: each one's number, ascending. */
  readonly scale?: readonly number[];
  /** What each mistake costs, by true class and then predicted class. */
  readonly costs?: readonly (readonly number[])[];
}

export const lossesOf = ({ scale, costs }: Losses): Losses => ({ ...(scale && { scale }), ...(costs && { costs }) });

/** The same for some of the classes, in the order of `labels`. A class that they lack has the usual costs. */
export const lossesAmong = ({ scale, costs }: Losses, labels: readonly number[]): Losses =>
  lossesOf({
    scale: scale && labels.every((label) => label in scale) ? labels.map((label) => scale[label]) : undefined,
    costs:
      costs &&
      labels.map((label, row) => labels.map((given, column) => costs[label]?.[given] ?? Number(row !== column))),
  });
