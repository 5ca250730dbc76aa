// Inner folds must keep to `split.group` too. The mark is on the column, so it reaches every thread and machine.
import type { LabelledRows } from '../data/dataset.js';

type Column = LabelledRows['columns'][number];

export function withGroupColumn<Data extends LabelledRows>(data: Data, group: string | number): Data {
  if (group === 'none') return data;
  const marked = (column: Column): Column & { isGroup: true } => ({ ...column, isGroup: true });
  return { ...data, columns: data.columns.map((column) => (column.name === String(group) ? marked(column) : column)) };
}

export function groupColumnOf({ columns }: LabelledRows): Column | undefined {
  return columns.find((column) => 'isGroup' in column);
}
