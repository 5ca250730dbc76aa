/** The classes that `cuts` makes, lowest first. A number on a cut is in the class above it. */
export function rangeNames(cuts: readonly number[]): string[] {
  return [
    `x < ${cuts[0]}`,
    ...cuts.map((cut, at) => (at + 1 < cuts.length ? `${cut} <= x < ${cuts[at + 1]}` : `x >= ${cut}`)),
  ];
}

/** Where one of those classes starts; NaN for any other name. */
export const rangeStart = (name: string): number =>
  /^x < \S+$/.test(name)
    ? -Number.MAX_VALUE
    : Number(/^(\S+) <= x < \S+$/.exec(name)?.[1] ?? /^x >= (\S+)$/.exec(name)?.[1]);

/** By value, numbers as numbers, and ranges by where they start. */
export function classOrder(names: readonly string[]): (one: string, other: string) => number {
  const numberOf = [(name: string): number => Number(name.replace(',', '.')), rangeStart].find((read) =>
    names.every((name) => Number.isFinite(read(name))),
  );
  return (one, other) => (numberOf && numberOf(one) - numberOf(other)) || (one < other ? -1 : 1);
}
