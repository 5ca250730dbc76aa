import type { LabelledRows } from '../../data/dataset.js';
import type { ExploredColumn } from '../../experiment/report-options.js';
import { commonest, total } from '../../support/arrays.js';
import { type Strings, stringAt } from '../../support/strings.js';
import type { Exploration, ValueCounts } from './details.js';
import { histogramOf } from './histogram.js';

type Kind = NonNullable<ExploredColumn['as']>;

interface NumberWithUnit {
  readonly value: string;
  readonly label: number;
}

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

function guessKind(cells: readonly NumberWithUnit[]): Kind {
  const stride = Math.ceil(cells.length / 2000);
  const values = cells.filter((_, index) => index % stride === 0).map(({ value }) => value);
  const share = (test: (value: string) => unknown): number => values.filter(test).length / values.length;
  const isDate = (value: string): boolean => /^\d{4}$|\d[-/.]\d+[-/.]\d|\d,? \d{4}$|^\p{L}+ \d{4}$/u.test(value);
  if (share((value) => isDate(value) && YEAR.test(value)) >= 0.9) return 'years';
  if (share(quantityOf) >= 0.9) return new Set(values).size > 10 ? 'numbers' : 'categories';
  return share((value) => value.includes(',')) >= 0.1 ? 'list' : 'categories';
}

function commonestValues(cells: readonly NumberWithUnit[], classes: number, isList: boolean): ValueCounts[] {
  const counts = new Map<string, number[]>();
  for (const { value, label } of cells) {
    for (const item of isList ? new Set(value.split(',').map((part) => part.trim())) : [value]) {
      if (item === '') continue;
      const byClass = counts.get(item) ?? new Array<number>(classes).fill(0);
      byClass[label]++;
      counts.set(item, byClass);
    }
  }
  return Array.from(counts, ([value, byClass]) => ({ value, counts: byClass, rows: total(byClass) }))
    .sort((a, b) => b.rows - a.rows || (a.value < b.value ? -1 : 1))
    .map(({ value, counts: byClass }) => ({ value: value.slice(0, MAX_VALUE_LENGTH), counts: byClass }));
}

function amounts(
  cells: readonly NumberWithUnit[],
  wanted: string | undefined,
): { unit: string; read: (number | undefined)[] } {
  const quantities = cells.map(({ value }) => quantityOf(value));
  const unit = wanted ?? commonest(quantities.flatMap((found) => (found ? found.unit : []))) ?? '';
  const key = unitKey(unit);
  return { unit, read: quantities.map((found) => (found && unitKey(found.unit) === key ? found.amount : undefined)) };
}

function years(cells: readonly NumberWithUnit[]): { unit: string; read: (number | undefined)[] } {
  return { unit: '', read: cells.map(({ value }) => Number(YEAR.exec(value)?.[1]) || undefined) };
}

/** One column of the `explore` list, counted by class. */
export function explore(values: Strings, { labels, classes }: LabelledRows, options: ExploredColumn): Exploration {
  const cells = Array.from(labels, (label, row) => ({ value: stringAt(values, row).trim(), label })).filter(
    ({ value }) => value !== '',
  );
  const common = { column: String(options.column), empty: labels.length - cells.length };
  const kind = options.as ?? (options.binWidth || options.unit ? 'numbers' : guessKind(cells));
  if (kind === 'categories' || kind === 'list') {
    const counts = commonestValues(cells, classes.length, kind === 'list');
    return { ...common, kind, distinct: counts.length, top: counts.slice(0, options.top ?? 10) };
  }
  const { unit, read } = kind === 'years' ? years(cells) : amounts(cells, options.unit);
  const byClass = classes.map((): number[] => []);
  read.forEach((amount, index) => {
    if (amount !== undefined) byClass[cells[index].label].push(amount);
  });
  const unread = cells.length - total(byClass.map((found) => found.length));
  const width = options.binWidth ?? (kind === 'years' ? 1 : undefined);
  return { ...common, kind, unit, unread, histogram: unread < cells.length ? histogramOf(byClass, width) : null };
}
