import { expect, test } from 'vitest';
import { parseDate } from '../../src/data/dates.js';

test.each([
  ['2021-09-25', '2021-09-25T00:00:00Z'],
  ['2021/9/5 7:08', '2021-09-05T07:08:00Z'],
  ['2021-09-25T10:30:15.250Z', '2021-09-25T10:30:15.250Z'],
  ['2021-09-25 10:30:15-05:00', '2021-09-25T15:30:15Z'],
  ['2021-09-25T10:30:15+0530', '2021-09-25T05:00:15Z'],
  ['2021-09', '2021-09-01T00:00:00Z'],
  ['20210925', '2021-09-25T00:00:00Z'],
  ['September 25, 2021', '2021-09-25T00:00:00Z'],
  ['Sept. 3rd 2021 at 4pm', '2021-09-03T16:00:00Z'],
  ['1st of August 2021', '2021-08-01T00:00:00Z'],
  ['25-Sep-21', '2021-09-25T00:00:00Z'],
  ['May 1999', '1999-05-01T00:00:00Z'],
  ['Mon Apr 06 22:19:45 PDT 2009', '2009-04-07T05:19:45Z'],
  ['Wed Oct 10 20:19:24 +0000 2018', '2018-10-10T20:19:24Z'],
  ['Mon, 14 May 2001 16:39:00 -0700 (PDT)', '2001-05-14T23:39:00Z'],
  ['2021年9月25日', '2021-09-25T00:00:00Z'],
  ['03.04.2021 12:05 a.m.', '2021-04-03T00:05:00Z'],
  ['3/4/99 12:05 PM', '1999-04-03T12:05:00Z'],
])('%s is %s', (written, iso) => expect(parseDate(written, 'dmy')).toBe(Date.parse(iso)));

test.each(['soon', '31/02/2021', '12/25/2021', '2021-13-01', 'March 3', '2021-09-25 25:00', '10:30', '3 days ago'])(
  '%s is no date with the day first',
  (written) => expect(parseDate(written, 'dmy')).toBeNaN(),
);

test('the order settles three short numbers', () => {
  const days = ['dmy', 'mdy', 'ymd'].map((order) => new Date(parseDate('03/04/05', order)).toISOString().slice(0, 10));
  expect(days).toEqual(['2005-04-03', '2005-03-04', '2003-04-05']);
});
