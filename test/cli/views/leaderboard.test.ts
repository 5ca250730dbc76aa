import { expect, test } from 'vitest';
import { formatLeaderboard } from '../../../src/cli/views/leaderboard.js';
import { formatMarkdown, formatTable } from '../../../src/cli/views/table.js';
import { madeUpSweep, summaryOf } from '../../support/sweeps.js';

test('the leaderboard shows only the options that vary, and marks the ties', () => {
  const run = summaryOf(
    madeUpSweep([
      { model: { C: 1, maxIter: 9 }, features: { weighting: 'count' }, accuracy: [0.6, 0.61, 0.62, 0.6, 0.62] },
      { model: { C: 1, maxIter: 9 }, accuracy: [0.81, 0.79, 0.84, 0.8, 0.83] },
      { model: { C: 2, maxIter: 9 }, accuracy: [0.78, 0.79, 0.8, 0.77, 0.82] },
    ]),
  );
  const [poor, best, tied] = run.trials.map(({ id }) => id);
  expect(formatLeaderboard(run, 80).split('\n').slice(0, 5)).toEqual([
    '3 trials ranked by accuracy over 5 folds',
    'rank  trial     model    weighting         cv ±std  against the best (95%)',
    ` 1 *  ${best}  svm C=1  tfidf      0.8140 ±0.0207`,
    ` 2 ?  ${tied}  svm C=2  tfidf      0.7920 ±0.0192  -0.0220 (-0.0526, +0.0086)`,
    expect.stringMatching(`^ 3    ${poor}  svm C=1  count      0.6100 ±0.0100  -0.2040 `),
  ]);
});

test("1,000 trials fit a screen of 80 columns, with each model's best among them", () => {
  const specs = Array.from({ length: 999 }, (_, index) => ({
    model: { type: 'logisticRegression', C: index, classWeight: index % 2 ? 'none' : 'balanced' },
    features: { ngrams: `1-${(index % 3) + 1}`, stopwords: index % 5 ? 'none' : 'english' },
    accuracy: 0.9 - index / 1e4,
  }));
  const sweep = madeUpSweep([...specs, { model: { type: 'majority' }, entry: 1, accuracy: 0.5 }], { rows: 30 });
  const lines = formatLeaderboard(summaryOf(sweep), 80).split('\n');
  expect(lines.length).toBeLessThan(35);
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(80);
  expect(lines.join('\n')).toMatch(/1000 .* majority.*989 more/s);
});

test('wide characters stay aligned, and control characters stay text', () => {
  const columns = [{ title: 'label', wraps: true }, { title: 'n' }];
  const rows = [
    ['好评', '1'],
    ['e\u0301\u001b', '2'],
    ['一二三四五六七八', '3'],
  ];
  expect(formatTable({ columns, rows }, 15).split('\n')).toEqual([
    'label         n',
    '好评          1',
    'e\u0301\\u001b       2',
    '一二三四五六  3',
    '七八',
  ]);
});

test('markup in a Markdown table stays text', () => {
  expect(formatMarkdown([{ columns: [{ title: 'a|b', align: 'right' }], rows: [['<b>*']] }])).toBe(
    '| a\\|b |\n| --: |\n| \\<b\\>\\* |\n',
  );
});

test('on a narrow screen, the options that rows share are given once, under a letter', () => {
  const sets = [
    { weighting: 'count', ngrams: '1-2', charNgrams: '3-4', stopwords: 'english' },
    { weighting: 'binary', ngrams: '1-3', charNgrams: '2-5', stopwords: 'none' },
  ];
  const specs = [0, 1, 2, 3].map((index) => ({
    model: { type: 'logisticRegression', C: index >> 1 },
    features: sets[index % 2],
    accuracy: 0.9 - index / 10,
  }));
  const text = formatLeaderboard(summaryOf(madeUpSweep(specs)), 80);
  expect(text).toMatch(/C=0 +A +0\.9000.*\n.*C=0 +B +0\.8000.*\n.*C=1 +A +0\.7000.*\n.*C=1 +B +0\.6000/);
  expect(text).toMatch(/^A {2}.*weighting=count.*\nB {2}.*weighting=binary/m);
});
