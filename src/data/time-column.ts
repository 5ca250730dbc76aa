// How a whole column of times is read, where one value alone could be read in several ways.

import type { Messages } from '../support/messages.js';
import { quoted } from '../support/wording.js';
import { DATE_ORDERS, type DateOrder, parseDate } from './dates.js';
import { DataOptionError } from './errors.js';

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const YEAR = /^(19|20)\d\d$/;
/** Days that are taken for years spread the dates over decades. A reading this many times as compact is the true one. */
const COMPACT = 3;
const WORDS = { dmy: 'day, month, year', mdy: 'month, day, year', ymd: 'year, month, day' };

interface Reading {
  readonly order: DateOrder;
  readonly times: number[];
}

const refusal = (message: string): DataOptionError => new DataOptionError(['split', 'time'], message);
const latest = ({ times }: Reading): number => times.reduce((most, time) => Math.max(most, time));
const spanOf = (reading: Reading): number =>
  latest(reading) - reading.times.reduce((least, time) => Math.min(least, time));
const isSorted = ({ times }: Reading): boolean =>
  times.length > 9 && [1, -1].some((sign) => times.every((time, at) => at === 0 || sign * (time - times[at - 1]) >= 0));

/** Whether two readings put the values in one order, and so give one split. */
function agree({ times }: Reading, other: Reading): boolean {
  const places = [...times.keys()].sort((a, b) => times[a] - times[b]);
  return places.every((place, at) => at === 0 || other.times[place] >= other.times[places[at - 1]]);
}

/** The readings that no other is far more plausible than. */
function plausible(readings: readonly Reading[]): Reading[] {
  const past = readings.filter((reading) => latest(reading) < Date.now());
  const left = past.length > 0 ? past : readings;
  // Day and month in either order cover the same years, so the span only tells where the year is.
  const isOutdone = (own: Reading): boolean =>
    left.some((other) => (own.order === 'ymd') !== (other.order === 'ymd') && COMPACT * spanOf(other) < spanOf(own));
  // A file that is sorted as text is in order with the year first, whatever its dates are.
  const sorted = readings.filter(isSorted);
  return sorted.length === 1 && sorted[0].order !== 'ymd' ? sorted : left.filter((own) => !isOutdone(own));
}

/** `usual` are the orders that need no evidence: another is taken only where they are implausible. */
function chosen(
  readings: readonly Reading[],
  usual: readonly DateOrder[],
  values: readonly string[],
  column: string,
  { warn }: Messages,
): number[] {
  const likely = plausible(readings);
  const isUsual = ({ order }: Reading): boolean => usual.includes(order);
  const [first, ...rivals] = likely.some(isUsual) ? readings.filter(isUsual) : likely;
  const exampleAgainst = ({ times }: Reading): string =>
    quoted(values[times.findIndex((time, at) => time !== first.times[at])]);
  const rival = rivals.find((other) => !agree(first, other));
  if (rival) {
    const others = likely.some(({ order }) => order === 'ymd') ? 'dmy, mdy or ymd' : 'dmy or mdy';
    throw refusal(
      `In the column ${column}, is ${exampleAgainst(rival)} day and month, or month and day? Set split.dateOrder to ${others}.`,
    );
  }
  const other = (isUsual(first) ? likely : readings).find((own) => !agree(first, own));
  if (other) {
    warn(
      `Read ${exampleAgainst(other)} in the column ${column} as ${WORDS[first.order]}, though it could be ${WORDS[other.order]}. ` +
        'To say which, set split.dateOrder.',
    );
  }
  return first.times;
}

/** 05032021, or 210305, with marks between its parts. A spreadsheet drops a leading zero. */
function withMarks(digits: string, order: DateOrder): string {
  const whole = digits.padStart(digits.length + (digits.length % 2), '0');
  const parts = (order === 'ymd' ? /^(.+)(..)(..)$/ : /^(..)(..)(.+)$/).exec(whole)?.slice(1) ?? [];
  return whole.length === 6 || YEAR.test(parts[order === 'ymd' ? 0 : 2]) ? parts.join('-') : '';
}

/** Numbers that are a year and a month or week, in which 2022.10 follows 2022.9, or 092022 and 9.2022. */
function periodsOf(values: readonly string[], column: string): number[] | undefined {
  const partsBy = (form: RegExp): number[][] | undefined =>
    values.every((value) => form.test(value))
      ? values.map((value) => form.exec(value)?.slice(1).map(Number) ?? [])
      : undefined;
  const monthFirst = partsBy(/^(0?[1-9]|1[0-2])\.?((?:19|20)\d\d)$/);
  if (monthFirst) return monthFirst.map(([month, year]) => 100 * year + month);
  const yearFirst = partsBy(/^(\d+)\.([1-9]\d?)$/);
  const has = (period: number): boolean => yearFirst?.some(([, own]) => own === period) ?? false;
  if (!yearFirst?.some(([, period]) => period < 10)) return undefined;
  const areMonths = yearFirst.every(([year, month]) => YEAR.test(String(year)) && month <= 12) && (has(11) || has(12));
  // No program writes the fraction 0.1 as .10 beside .9.
  const hasTens = yearFirst.some(([, period]) => period % 10 === 0);
  if (areMonths && !hasTens && has(1) && has(9)) {
    throw refusal(
      `The column ${column} has months, but no October: saved as a number, .10 became .1. Write them as in 2022-10.`,
    );
  }
  return areMonths || hasTens ? yearFirst.map(([year, period]) => 100 * year + period) : undefined;
}

/** For each of a column's different values, in the order met, a number that sorts it by time. */
export function timesOf(
  values: readonly string[],
  column: string,
  given: DateOrder | undefined,
  messages: Messages,
): number[] {
  if (values.length === 0) return [];
  const areNumbers = values.every((value) => NUMBER.test(value));
  const periods = areNumbers ? periodsOf(values, column) : undefined;
  if (periods) {
    messages.note(`Read the column ${column} as years with their months or weeks, and not as plain numbers.`);
    return periods;
  }
  const arePacked =
    values.every((value) => /^\d{5,8}$/.test(value)) &&
    !values.every((value) => /^(19|20)\d\d(0[1-9]|1[0-2])$/.test(value) && !given);
  if (areNumbers && !arePacked) return values.map(Number);
  const all = (given ? [given] : DATE_ORDERS).map((order) => ({
    order,
    times: values.map((value) => parseDate(arePacked ? withMarks(value, order) : value, order)),
  }));
  const readings = all.filter(({ times }) => !times.some(Number.isNaN));
  // Serial days, as a spreadsheet counts them, have five digits.
  if (areNumbers && (readings.length === 0 || values.every(({ length }) => length === 5))) return values.map(Number);
  if (readings.length > 0) {
    const usual: DateOrder[] = arePacked ? ['ymd'] : ['dmy', 'mdy'];
    if (!given && readings.length === 1 && !usual.includes(readings[0].order))
      messages.note(`Read the column ${column} as ${WORDS[readings[0].order]}.`);
    return chosen(readings, usual, values, column, messages);
  }
  const unread = values.find((_, index) => all.every(({ times }) => Number.isNaN(times[index])));
  const [notDmy, notMdy] = all.map(({ times }) => quoted(values[times.findIndex(Number.isNaN)]));
  throw refusal(
    unread === undefined
      ? `The column ${column} has both ${notDmy}, with the month first, and ${notMdy}, with the day first. Write its dates in one way.`
      : `The column ${column} has ${quoted(unread)}, which is no date${given ? ` in the order ${given}` : ''}. ` +
          'Write dates as in 2024-03-31, or give a column of numbers.',
  );
}
