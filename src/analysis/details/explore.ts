import type { LabelledRows } from '../../data/dataset.js';
import type { ExploredColumn } from '../../experiment/report-options.js';
import { commonest, total } from '../../support/arrays.js';
import { type Strings, stringAt } from '../../support/strings.js';
import type { Exploration, ValueCounts } from './details.js';
import { histogramOf } from './histogram.js';

type Kind = NonNullable<ExploredColumn['as']>;

const QUANTITY =
  /^([$€£¥]?)\s?([+-]?(?:\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:[.,]\d+)?|\.\d+)(?:e[+-]?\d+)?)\s?([\p{L}%°/.]{0,20})$/iu;
const YEAR = /(?<!\d)(1[5-9]\d\d|2[01]\d\d)(?!\d)/;
const THOUSANDS = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/;
const MAX_VALUE_LENGTH = 120;

function quantityOf(value: string): { amount: number; unit: string } | undefined {
  const [, currency, digits, unit] = QUANTITY.exec(value) ?? [];
  const amount = Number(THOUSANDS.test(digits) ? digits.replaceAll(',', '') : digits?.replace(',', '.'));
  return Math.abs(amount) < 1e100 ? { amount, unit: currency + unit } : undefined;
}

/** "Season" and "seasons" are one unit. */
const unitKey = (unit: string): string => unit.toLowerCase().replace(/(?<=..)s?\.?$/, '');

function guessKind(cells: readonly string[]): Kind {
  const stride = Math.ceil(cells.length / 2000);
  const values = cells.filter((_, index) => index % stride === 0);
  const share = (test: (value: string) => unknown): number => values.filter(test).length / values.length;
  const isDate = (value: string): boolean => /^\d{4}$|\d[-/.]\d+[-/.]\d|\d,? \d{4}$|^\p{L}+ \d{4}$/u.test(value);
  if (share((value) => isDate(value) && YEAR.test(value)) >= 0.9) return 'years';
  if (share(quantityOf) >= 0.9) return new Set(values).size > 10 ? 'numbers' : 'categories';
  return share((value) => value.includes(',')) >= 0.1 ? 'list' : 'categories';
}

/** An empty cell has no items, and one that cannot be read has the amount NaN. */
type ReadCells =
  | { readonly kind: 'categories' | 'list'; readonly items: readonly (readonly string[])[] }
  | { readonly kind: 'numbers' | 'years'; readonly unit: string; readonly amounts: Float64Array };

/** A column's trimmed cells, read as an entry of `explore` or `slices` asks. */
export function readCells(cells: readonly string[], options: ExploredColumn): ReadCells {
  const kind = options.as ?? (options.binWidth || options.unit ? 'numbers' : guessKind(cells.filter(Boolean)));
  if (kind === 'categories' || kind === 'list') {
    const parts = (cell: string): string[] =>
      kind === 'list' ? [...new Set(cell.split(',').map((part) => part.trim()))] : [cell];
    return { kind, items: cells.map((cell) => parts(cell).filter(Boolean)) };
  }
  if (kind === 'years')
    return { kind, unit: '', amounts: Float64Array.from(cells, (cell) => Number(YEAR.exec(cell)?.[1])) };
  const quantities = cells.map(quantityOf);
  const unit = options.unit ?? commonest(quantities.flatMap((found) => (found ? found.unit : []))) ?? '';
  const key = unitKey(unit);
  const amounts = Float64Array.from(quantities, (found) =>
    found && unitKey(found.unit) === key ? found.amount : Number.NaN,
  );
  return { kind, unit, amounts };
}

function commonestValues(items: readonly (readonly string[])[], { labels, classes }: LabelledRows): ValueCounts[] {
  const counts = new Map<string, number[]>();
  items.forEach((own, row) => {
    for (const item of own) {
      const byClass = counts.get(item) ?? classes.map(() => 0);
      byClass[labels[row]]++;
      counts.set(item, byClass);
    }
  });
  return Array.from(counts, ([value, byClass]) => ({ value, counts: byClass, rows: total(byClass) }))
    .sort((a, b) => b.rows - a.rows || (a.value < b.value ? -1 : 1))
    .map(({ value, counts: byClass }) => ({ value: value.slice(0, MAX_VALUE_LENGTH), counts: byClass }));
}

/** One column of the `explore` list, counted by class. */
export function explore(values: Strings, data: LabelledRows, options: ExploredColumn): Exploration {
  const cells = Array.from(data.labels, (_, row) => stringAt(values, row).trim());
  const filled = cells.filter(Boolean).length;
  const common = { column: String(options.column), empty: cells.length - filled };
  const read = readCells(cells, options);
  if ('items' in read) {
    const counts = commonestValues(read.items, data);
    return { ...common, kind: read.kind, distinct: counts.length, top: counts.slice(0, options.top ?? 10) };
  }
  const { kind, unit, amounts } = read;
  const byClass = data.classes.map((): number[] => []);
  amounts.forEach((amount, row) => {
    if (!Number.isNaN(amount)) byClass[data.labels[row]].push(amount);
  });
  const unread = filled - total(byClass.map((found) => found.length));
  const width = options.binWidth ?? (kind === 'years' ? 1 : undefined);
  return { ...common, kind, unit, unread, histogram: unread < filled ? histogramOf(byClass, width) : null };
}
