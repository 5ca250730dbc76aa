import { expect, test } from 'vitest';
import { timesOf } from '../../src/data/time-column.js';
import { Messages } from '../../src/support/messages.js';

/** Reads values that are given earliest first, after mixing them, so that their order in the file tells nothing. */
function read(values, order = undefined) {
  const messages = new Messages();
  const mixed = [0, 1].flatMap((half) => values.filter((_, at) => at % 2 === half));
  const times = timesOf(mixed, '"day"', order, messages);
  const sorted = mixed.toSorted((one, other) => times[mixed.indexOf(one)] - times[mixed.indexOf(other)]);
  return { sorted, ...messages.lists() };
}

const days = (form, step = 11, from = 2021) =>
  Array.from({ length: 60 }, (_, at) => {
    const [Y, m, d] = new Date(Date.UTC(from, 0, 1 + step * at)).toISOString().split(/[-T]/);
    return form.replace(/[Yymd]/g, (part) => ({ Y, y: Y.slice(2), m, d })[part]);
  });

test.each([
  ...['y-m-d', 'y/m/d', 'dmY', 'mdY', 'dmy'].map((form) => [form, days(form)]),
  ['dmY without leading zeros', days('dmY').map((day) => String(Number(day)))],
  ['months', ['2022.8', '2022.9', '2022.10', '2022.11', '2023.1']],
  ['weeks', ['2022.9', '2022.10', '2022.35', '2023.2']],
  ['months first', ['9.2022', '10.2022', '1.2023']],
])('%s is put in order, and the reading is told', (_, values) => {
  const { sorted, notes, warnings } = read(values);
  expect(sorted).toEqual(values);
  expect([...notes, ...warnings]).toHaveLength(1);
});

test.each([
  ...['d-m-y', 'm/d/y', 'd.m.Y', 'Ymd', 'ymd', 'Y-m-d'].map((form) => [form, days(form)]),
  ['fractions of years', ['2022.1', '2022.25', '2022.5', '2022.75']],
  ['padded months', ['2022.09', '2022.1', '2022.11']],
  ['years and months', ['201012', '201101', '201102']],
  ['serial days', ['10101', '44197', '44230']],
])('%s is read as ever, in silence', (_, values) =>
  expect(read(values)).toEqual({ sorted: values, notes: [], warnings: [] }),
);

test('days first over many years still run', () => {
  const values = days('d-m-y', 140, 2001).filter((day) => Number(day.slice(0, 2)) < 21);
  expect(read(values)).toMatchObject({
    sorted: values,
    warnings: [expect.stringMatching(/could be year, month, day/)],
  });
  expect(read(values, 'dmy').warnings).toEqual([]);
});

test('where no reading is the plausible one, it asks', () => {
  expect(() => read(['01022021', '02012021', '03032021'])).toThrow(/split.dateOrder/);
  expect(() => read(['2022.9', '2022.1', '2022.11'])).toThrow(/no October/);
});
