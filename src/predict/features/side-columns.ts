/** How one side column becomes features, fitted on training rows. An empty value is a category like any other. */
export type SideEncoder = { readonly name: string } & (
  | { readonly encoding: 'oneHot'; readonly categories: readonly string[] }
  | { readonly encoding: 'frequency'; readonly categories: readonly string[]; readonly shares: readonly number[] }
  | { readonly encoding: 'numeric'; readonly low: number; readonly high: number; readonly median: number }
);

/** A row's one entry for a side column. Features count from the first side column. A value of 0 is no entry. */
export type SideReader = (row: number) => readonly [feature: number, value: number];

/** The reader has already refused what is not a number, and left a missing one empty. */
export function numberIn(cell: string): number | undefined {
  const value = cell === '' ? Number.NaN : Number(cell);
  return Number.isFinite(value) ? value : undefined;
}

export function sideFeatureNames(encoders: readonly SideEncoder[]): string[] {
  return encoders.flatMap((encoder) =>
    encoder.encoding === 'oneHot'
      ? encoder.categories.map((category) => `${encoder.name} = ${category || '(empty)'}`)
      : `${encoder.name} (${encoder.encoding})`,
  );
}

/** An unseen category gives no entry. A missing number takes the median, and one out of range the nearest end. */
function cellEncoder(encoder: SideEncoder, first: number): (cell: string) => ReturnType<SideReader> {
  if (encoder.encoding === 'numeric') {
    const { low, high, median } = encoder;
    return (cell) => [
      first,
      high > low ? Math.min(1, Math.max(0, ((numberIn(cell) ?? median) - low) / (high - low))) : 0,
    ];
  }
  const indexOf = new Map(encoder.categories.map((category, index) => [category, index]));
  return (cell) => {
    const index = indexOf.get(cell);
    if (index === undefined) return [first, 0];
    return encoder.encoding === 'oneHot' ? [first + index, 1] : [first, encoder.shares[index]];
  };
}

export const categoryOf = (cell: string): string => cell.trim().normalize('NFC');

/** Given the cells of some rows, by column name and row: a reader for each encoder. */
export function sideReaders(
  encoders: readonly SideEncoder[],
): (cellAt: (column: string, row: number) => string) => SideReader[] {
  const encode = encoders.map((encoder, index) =>
    cellEncoder(encoder, sideFeatureNames(encoders.slice(0, index)).length),
  );
  return (cellAt) =>
    encoders.map(
      ({ name }, index) =>
        (row) =>
          encode[index](categoryOf(cellAt(name, row))),
    );
}
