// Dates and times as people write them. Date.parse would guess the order of day and month, and the time zone.

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b/;
/** In hours from UTC: the names that mail headers and tweets use. */
const ZONES: Readonly<Record<string, number>> = {
  ...{ z: 0, ut: 0, utc: 0, gmt: 0, cet: 1, cest: 2, eet: 2, eest: 3, jst: 9, aest: 10, aedt: 11 },
  ...{ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 },
};
const TIME = new RegExp(
  String.raw`(?:(?<=\d)t|\bat\b)?\s*(?<!\d)(\d{1,2})(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?=\s*[ap]\.?m\b))\s*([ap](?=\.?m\b))?(?:\.?m\b\.?)?` +
    String.raw`\s*(${Object.keys(ZONES).join('|')})?(?![a-z])\s*(?:([+-])(\d\d?)(?::?(\d\d))?(?!\d))?(?:\s*\(.*\))?`,
);

/** Milliseconds from midnight in UTC; NaN for a time that no clock shows. */
function timeOfDay([, hour, minute, second, half, zone, sign, hoursEast, minutesEast]: RegExpExecArray): number {
  const [hours, minutes, seconds] = [hour, minute, second].map((part) => Number(part?.replace(',', '.') ?? 0));
  if (hours > (half ? 12 : 24) || minutes > 59 || seconds >= 61) return NaN;
  const east = sign ? Number(`${sign}1`) * (Number(hoursEast) + Number(minutesEast ?? 0) / 60) : (ZONES[zone] ?? 0);
  const fromMidnight = half ? (hours % 12) + (half === 'p' ? 12 : 0) : hours;
  return 1000 * (3600 * (fromMidnight - east) + 60 * minutes + seconds);
}

function midnight(year: string, month: number, day = '1'): number {
  if (![2, 4].includes(year.length)) return NaN;
  // Two digits are 1969 to 2068, as in POSIX.
  const fullYear = year.length === 4 ? Number(year) : Number(year) + (Number(year) < 69 ? 2000 : 1900);
  const date = new Date(Date.UTC(fullYear, month - 1, Number(day)));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === Number(day) ? date.getTime() : NaN;
}

function dayOf(parts: readonly string[], order: DateOrder): number {
  const numbers = parts.filter((part) => /^\d+$/.test(part));
  const [word, ...otherWords] = parts.filter((part) => !numbers.includes(part));
  const [first = '', second, third] = numbers;
  if (otherWords.length > 0 || numbers.length > (word ? 2 : 3)) return NaN;
  if (word) {
    const month = word.length < 3 ? 0 : MONTHS.findIndex((name) => name.startsWith(word)) + 1;
    if (second === undefined) return first.length === 4 ? midnight(first, month) : NaN;
    const isYearFirst = first.length === 4 || (order === 'ymd' && parts[1] === word && second.length < 4);
    return isYearFirst ? midnight(first, month, second) : midnight(second, month, first);
  }
  if (first.length === 8 && second === undefined)
    return midnight(first.slice(0, 4), Number(first.slice(4, 6)), first.slice(6));
  if (first.length === 4) return midnight(first, Number(second ?? 1), third);
  if (third === undefined) return second?.length === 4 ? midnight(second, Number(first)) : NaN;
  if (order === 'ymd') return midnight(first, Number(second), third);
  return order === 'dmy' ? midnight(third, Number(second), first) : midnight(third, Number(first), second);
}

/** Milliseconds since 1970, or NaN. `order` matters only for three numbers that do not start with a full year. */
export function parseDate(written: string, order: DateOrder): number {
  const text = written.toLowerCase().replace('\u2212', '-').replace(WEEKDAY, ' ');
  const time = TIME.exec(text);
  const date = (time ? text.replace(time[0], ' ') : text).replace(/(?<=\d)(st|nd|rd|th)\b|\bof\b|[年月日]/g, ' ');
  return dayOf(date.match(/\d+|\p{L}+/gu) ?? [], order) + (time ? timeOfDay(time) : 0);
}
