import { expect, test } from 'vitest';
import { buildDetails } from '../../../src/analysis/details/build.js';
import { HELD_OUT, TRAINING } from '../../../src/data/partition.js';
import { cloudChart } from '../../../src/report/charts/cloud.js';
import { toStrings } from '../../../src/support/strings.js';

function profileOf(texts, labels, test = null) {
  const dataset = {
    texts: toStrings(texts),
    labels: Int32Array.from(labels),
    classes: ['a', 'b'],
    testOnly: [],
    columns: [],
  };
  const experiment = { explore: [], report: { sourceText: true } };
  return buildDetails({ trials: [] }, { experiment, dataset, split: { test }, explanations: new Map() }).profile;
}

test('the profile counts the split, repeated texts and conflicting labels', () => {
  const split = Uint8Array.of(TRAINING, TRAINING, TRAINING, HELD_OUT, TRAINING, HELD_OUT);
  expect(profileOf(['one', 'one', 'one', 'three', 'three', 'é'], [0, 1, 1, 0, 0, 1], split)).toMatchObject({
    trainingRows: [2, 2],
    testRows: [1, 1],
    duplicates: { rows: 3, conflicting: 1 },
    lengths: { medians: [5, 3] },
  });
});

test('commonest words count texts, and leave out stop words, markup and numbers', () => {
  const texts = [
    "The otter and the Otter didn't swim<br>",
    'An otter is in the river 2020',
    'It is the heron of the river',
  ];
  const { stopwords, byClass, overall } = profileOf([...texts, ...texts], [0, 0, 1, 0, 0, 1]).words;
  expect(stopwords).toBe('english');
  expect(byClass[0]).toEqual([
    { word: 'otter', texts: 4 },
    { word: 'swim', texts: 2 },
    { word: 'river', texts: 2 },
  ]);
  expect(overall.find(({ word }) => word === 'heron').leansTo).toBe(1);
});

test('Chinese text is cut into words', () => {
  const { byClass } = profileOf(['今天的天气很暖和', '明天天气怎么样', '他喜欢音乐'], [0, 0, 1]).words;
  expect(byClass[0][0]).toEqual({ word: '天气', texts: 2 });
});

test('no two words of a cloud overlap, even in square characters', () => {
  const words = Array.from({ length: 100 }, (_, rank) => ({
    word: '字'.repeat(1 + (rank % 4)),
    texts: 200 - rank,
    leansTo: null,
  }));
  const { rows } = cloudChart(words, ['a', 'b']);
  const overlap = (a, b) =>
    2 * Math.abs(a.x - b.x) < a.size * a.word.length + b.size * b.word.length &&
    2 * Math.abs(a.y - b.y) < a.size + b.size;
  expect(rows.length).toBeGreaterThan(20);
  expect(rows.filter((a) => rows.some((b) => a !== b && overlap(a, b)))).toEqual([]);
});
