import { isSplitName, partOf } from '../../data/publishers-split.js';
import type { Table } from '../read/tables/table.js';

/** The column that may name each row's part, going by the first rows. Only all the rows can tell if it does. */
export function likelySplitColumn({ columns, preview }: Table, taken: readonly number[]): string | undefined {
  const likely = columns.filter((name, column) => {
    if (taken.includes(column)) return false;
    const values = [...new Set(preview.map((row) => row[column]?.trim() ?? ''))].filter(Boolean);
    return (
      /^split$/i.test(name) || (values.length > 0 && (isSplitName(name) ? values.some(partOf) : values.every(partOf)))
    );
  });
  return likely.find(isSplitName) ?? likely[0];
}
