import type { LabelledRows } from '../data/dataset.js';
import type { SideEncoder } from '../predict/features/side-columns.js';
import { categoryOf, numberIn } from '../predict/features/side-columns.js';
import { frequencies } from '../support/arrays.js';
import { type Strings, stringAt } from '../support/strings.js';
import type { SideColumn } from './options.js';

export function cellReader({ columns }: LabelledRows): (column: string, row: number) => string {
  const byName = new Map(columns.map(({ name, values }) => [name, values]));
  return (column, row) => stringAt(byName.get(column) as Strings, row);
}

export function fitSideEncoder({ column, encoding }: SideColumn, data: LabelledRows, rows: Int32Array): SideEncoder {
  const name = String(column);
  const cellAt = cellReader(data);
  const cells = Array.from(rows, (row) => categoryOf(cellAt(name, row)));
  if (encoding === 'numeric') {
    const numbers = Float64Array.from(cells.flatMap((cell) => numberIn(cell) ?? [])).sort();
    return {
      name,
      encoding,
      low: numbers[0] ?? 0,
      high: numbers.at(-1) ?? 0,
      median: numbers[numbers.length >> 1] ?? 0,
    };
  }
  const sizes = frequencies(cells);
  const categories = [...sizes.keys()];
  if (encoding === 'oneHot') return { name, encoding, categories };
  return { name, encoding, categories, shares: [...sizes.values()].map((size) => size / rows.length) };
}

export function sideWarnings(encoders: readonly SideEncoder[]): string[] {
  return encoders
    .filter((encoder) => encoder.encoding === 'numeric' && encoder.low === encoder.high)
    .map(
      ({ name }) => `The numeric column "${name}" does not vary in a fold's training rows, so it adds nothing there.`,
    );
}
