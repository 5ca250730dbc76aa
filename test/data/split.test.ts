import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { holdOutBoth, thinned } from '../../src/data/derived-partitions.js';
import { HELD_OUT, rowsWith, TRAINING, UNUSED } from '../../src/data/partition.js';
import { makeSplit } from '../../src/data/split.js';
import { SPLIT_DEFAULTS } from '../../src/data/split-options.js';
import { toStrings } from '../../src/support/strings.js';
import { targetOf } from '../../src/targets/kinds.js';

const times = (length, make) => Array.from({ length }, (_, row) => make(row));
const held = (partition) => [...rowsWith(partition, HELD_OUT)];
const trained = (partition) => [...rowsWith(partition, TRAINING)];

function datasetOf(labels, { texts = labels.map((_, row) => `text ${row}`), columns = {}, testFileStart } = {}) {
  return {
    labels: Int32Array.from(labels),
    classes: times(Math.max(...labels) + 1, (label) => `class${label}`),
    texts: toStrings(texts),
    ids: toStrings(labels.map((_, row) => `r${row}`)),
    columns: Object.entries(columns).map(([name, values]) => ({ name, values: toStrings(values) })),
    groups: columns.author ? toStrings(columns.author) : null,
    testFileStart: testFileStart ?? labels.length,
  };
}

const split = (dataset, options = {}, seed = 1) =>
  makeSplit(dataset, targetOf({ ...dataset, testOnly: [] }), { ...SPLIT_DEFAULTS, ...options }, seed);
const classCounts = (dataset, rows) =>
  dataset.classes.map((_, label) => rows.filter((row) => dataset.labels[row] === label).length);
const alternating = (rows, extras) =>
  datasetOf(
    times(rows, (row) => row % 2),
    extras,
  );
const skewed = datasetOf(times(1000, (row) => (row < 700 ? 0 : row < 950 ? 1 : 2)));

describe('random splits', () => {
  test('the test set and each fold hold their share of every class', () => {
    const { test: tested, folds } = split(skewed);
    expect(classCounts(skewed, held(tested))).toEqual([140, 50, 10]);
    for (const fold of folds) expect(classCounts(skewed, held(fold))).toEqual([112, 40, 8]);
  });

  test('unstratified folds are of equal size, but not in each class', () => {
    const { folds } = split(skewed, { strategy: 'random' });
    expect(folds.map((fold) => held(fold).length)).toEqual([160, 160, 160, 160, 160]);
    expect(new Set(folds.map((fold) => classCounts(skewed, held(fold))[0])).size).toBeGreaterThan(1);
  });

  test('the seed decides the split, and the number of folds does not change the test set', () => {
    expect(split(skewed, {}, 7)).toEqual(split(skewed, {}, 7));
    expect(held(split(skewed, {}, 7).test)).not.toEqual(held(split(skewed, {}, 8).test));
    expect(split(skewed, { folds: 3 }).test).toEqual(split(skewed, { folds: 'none' }).test);
  });

  test('each repeat holds out every training row once, in new folds', () => {
    const { folds, training, foldsPerRepeat } = split(skewed, { folds: 3, repeats: 2 });
    expect([folds.length, foldsPerRepeat]).toEqual([6, 3]);
    for (const repeat of [folds.slice(0, 3), folds.slice(3)]) {
      expect(repeat.flatMap(held).sort((a, b) => a - b)).toEqual(trained(training));
    }
    expect(held(folds[0])).not.toEqual(held(folds[3]));
  });

  test('no text, group or test row is on both sides of any split', () => {
    const row = fc.record({ label: fc.nat(2), text: fc.nat(400), author: fc.nat(150) });
    fc.assert(
      fc.property(fc.array(row, { minLength: 80, maxLength: 120 }), fc.nat(), (extra, seed) => {
        const loners = times(30, (index) => ({ label: index % 3, text: `own${index}`, author: '' }));
        const rows = [...extra, ...loners];
        const [texts, author] = ['text', 'author'].map((key) => rows.map((each) => String(each[key])));
        const dataset = datasetOf(
          rows.map(({ label }) => label),
          { texts, columns: { author } },
        );
        const { test: tested, folds, warnings } = split(dataset, { group: 'author' }, seed);
        for (const partition of [tested, ...folds]) {
          for (const values of [texts, author]) {
            const seen = new Set(trained(partition).map((at) => values[at]));
            expect(held(partition).filter((at) => values[at] !== '' && seen.has(values[at]))).toEqual([]);
          }
        }
        for (const fold of folds) expect([...rowsWith(fold, UNUSED)]).toEqual(held(tested));
        expect(warnings.join()).not.toContain('occur');
      }),
    );
  });

  test('groups of very different sizes still give even folds', () => {
    const texts = times(1000, (row) => `text ${row < 500 ? Math.floor(Math.sqrt(row)) : row}`);
    for (const fold of split(alternating(1000, { texts }), { test: 'none' }).folds)
      expect(held(fold)).toHaveLength(200);
  });
});

describe('equal texts', () => {
  const doubled = alternating(40, { texts: times(40, (row) => `text ${row % 20}`) });

  test('drop uses only the first of each, and says so', () => {
    const { training, notes } = split(doubled, { duplicates: 'drop', test: 'none' });
    expect(trained(training)).toEqual(times(20, (row) => row));
    expect(notes).toEqual(['Left out 20 rows whose text is that of an earlier row.']);
  });

  test('keep lets them cross, with a warning that counts them', () => {
    const { test: tested, warnings } = split(doubled, { duplicates: 'keep', test: 0.5, folds: 'none' });
    const crossing = held(tested).filter((row) => tested[(row + 20) % 40] === TRAINING).length;
    expect(warnings).toEqual([
      expect.stringContaining(`${crossing} texts occur in both the training rows and the test set`),
    ]);
  });

  test('interleaved folds are obeyed, with a warning that counts them', () => {
    const { folds, warnings } = split(doubled, { strategy: 'interleaved', test: 'none', folds: 3 });
    expect(held(folds[1])).toEqual(times(13, (index) => 3 * index + 1));
    expect(warnings).toEqual([expect.stringContaining('20 texts occur in more than one fold')]);
  });
});

describe('given splits', () => {
  const columns = {
    part: ['train', 'Test', 'train', ' test', 'train', 'train'],
    fold: ['10', '', '2.0', '', '2', '10'],
  };
  const marked = datasetOf([0, 0, 1, 1, 0, 1], { columns });
  const byColumn = { test: { column: 'part', value: 'test' }, folds: { column: 'fold' } };

  test('columns name the test rows and the folds, whatever their case or number format', () => {
    const { test: tested, folds } = split(marked, byColumn);
    expect(held(tested)).toEqual([1, 3]);
    expect(folds.map(held)).toEqual([
      [2, 4],
      [0, 5],
    ]);
  });

  test('the rows of a test file are the test set', () => {
    expect(held(split(alternating(12, { testFileStart: 10 }), { test: { path: 'test.csv' } }).test)).toEqual([10, 11]);
  });

  test('a value that no row has, or a training row without a fold, is refused', () => {
    expect(() => split(marked, { test: { column: 'part', value: 'tset' } })).toThrow('Did you mean "test"?');
    expect(() => split(marked, { ...byColumn, test: 'none' })).toThrow('split.folds: row r1 has no value');
  });
});

describe('too few rows', () => {
  test('a class with fewer rows than folds is named', () => {
    const { warnings } = split(datasetOf(times(50, (row) => (row < 2 ? 1 : 2 * (row % 2)))), { test: 'none' });
    expect(warnings).toEqual([
      expect.stringContaining('The class "class1" (2) has fewer training rows than the 5 folds'),
    ]);
  });

  test('more folds than groups, an empty test set, and one class to train on are refused', () => {
    const threeTexts = alternating(30, { texts: times(30, (row) => `text ${row % 3}`) });
    expect(() => split(threeTexts, { test: 'none' })).toThrow(
      '5 folds need as many groups of training rows, and there are 3',
    );
    expect(() => split(alternating(4), { folds: 2 })).toThrow('no row is left for the test set');
    const sorted = datasetOf([0, 0, 1, 1], { testFileStart: 2 });
    expect(() => split(sorted, { test: { path: 'test.csv' } })).toThrow('only the class "class0" to train on');
  });
});

describe('partitions made from folds', () => {
  const { folds } = split(skewed);

  test('a pair of folds holds out the rows of both, and trains on the other three', () => {
    const pair = holdOutBoth(folds[0], folds[3]);
    expect(new Set(held(pair))).toEqual(new Set([0, 3].flatMap((fold) => held(folds[fold]))));
    expect(new Set(trained(pair))).toEqual(new Set([1, 2, 4].flatMap((fold) => held(folds[fold]))));
  });

  test('thinning keeps the held-out rows and every class, and a larger share holds the smaller', () => {
    const [tiny, half, whole] = thinned(folds[0], skewed.labels, [0.001, 0.5, 1], 1);
    expect(classCounts(skewed, trained(tiny))).toEqual([1, 1, 1]);
    expect(classCounts(skewed, trained(half))).toEqual([224, 80, 16]);
    expect(trained(half)).toEqual(expect.arrayContaining(trained(tiny)));
    expect(held(half)).toEqual(held(folds[0]));
    expect(whole).toEqual(folds[0]);
  });
});

describe('by time', () => {
  const dated = (dates) => alternating(dates.length, { columns: { date: dates } });
  const byTime = (dataset, options) => split(dataset, { strategy: 'time', time: 'date', ...options });

  test('every row that scores a model is later than every row that it was fitted to', () => {
    fc.assert(
      fc.property(fc.array(fc.nat(40), { minLength: 60, maxLength: 200 }), (days) => {
        fc.pre(new Set(days).size > 15);
        const { folds, test: tested, training } = byTime(dated(days.map(String)), { folds: 3 });
        const daysOf = (rows) => rows.map((row) => days[row]);
        for (const partition of [...folds, tested]) {
          expect(Math.min(...daysOf(held(partition)))).toBeGreaterThan(Math.max(...daysOf(trained(partition))));
          expect(held(partition).length * trained(partition).length).toBeGreaterThan(0);
        }
        expect([...trained(folds[2]), ...held(folds[2])].sort()).toEqual(trained(training).sort());
      }),
    );
  });

  test('the latest fifth is tested, and rows without a date are counted', () => {
    const dates = times(102, (row) => (row < 100 ? `${20 - (row % 20)}/${5 - Math.floor(row / 20)}/2021` : ''));
    const { test: tested, folds, notes, warnings } = byTime(dated(dates), { folds: 3 });
    expect(held(tested)).toEqual(times(20, (row) => row));
    expect(folds.map((fold) => [trained(fold).length, held(fold).length])).toEqual([
      [20, 20],
      [40, 20],
      [60, 20],
    ]);
    expect(notes.join()).toContain('the test rows from "1/5/2021" to "20/5/2021"');
    expect(warnings).toEqual(['Left out 2 rows with no time in the column "date".']);
  });

  test('an ambiguous day and month is asked about, and so is a value that is no date', () => {
    const dates = times(100, (row) => `${1 + (row % 10)}/${1 + Math.floor(row / 10)}/2021`);
    expect(() => byTime(dated(dates))).toThrow(/"2\/1\/2021" day and month, or month and day\? Set split.dateOrder/);
    expect(held(byTime(dated(dates), { dateOrder: 'mdy' }).test).every((row) => row % 10 >= 8)).toBe(true);
    expect(() => byTime(dated(dates.with(7, 'soon')))).toThrow(/"soon", which is no date/);
    expect(() => byTime(dated(dates.with(1, '13/1/2021').with(2, '1/13/2021')))).toThrow(/in one way/);
  });
});

test('a test row does not link two groups of training rows', () => {
  const author = times(61, (row) => `a${row % 20}`);
  const foldsWith = (text) => {
    const texts = times(61, (row) => (row < 60 ? `text ${row}` : text));
    const dataset = alternating(61, { texts, columns: { author }, testFileStart: 60 });
    return split(dataset, { group: 'author', test: { path: 'test.csv' } }).folds.map(held);
  };
  expect(foldsWith('text 7')).toEqual(foldsWith('something new'));
});
