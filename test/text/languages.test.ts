import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadModel } from '../../src/api/index.js';
import { detectLanguage } from '../../src/data/language.js';
import { hasChangedSince } from '../../src/fit/task.js';
import { toModel } from '../../src/predict/model.js';
import { wordFilter } from '../../src/predict/text/word-filter.js';
import { readModel } from '../../src/store/model-file.js';
import { STEM_LANGUAGES, STOPWORD_LANGUAGES } from '../../src/text/languages.js';
import { LEXICON } from '../../src/text/lexicon.js';
import { stopwordsOf, uncorrectedStopwordsOf } from '../../src/text/stopwords.js';
import { scratch, textsweep } from '../support/cli.js';
import { load } from '../support/data.js';
import { planOf } from '../support/experiments.js';
import { projectRoot } from '../support/requirements.js';

const COMMONEST = {
  greek: 'και από είναι της τους ότι',
  hindi: 'के है में की और से',
  lithuanian: 'ir į iš yra dėl už aš',
  romanian: 'și şi în de niște',
  serbian: 'je i da se između često је и да између њега',
  slovenian: 'je in v na se da tudi še',
  turkish: 've bir değil artık şimdi başka',
  ukrainian: 'і в на не що від є їх',
};

test.each(Object.entries(COMMONEST))('the %s list holds its commonest words', (language, words) => {
  expect(words.split(' ').filter((word) => !stopwordsOf(language).has(word))).toEqual([]);
});

test.each([
  ['lithuanian', /[^a-ząčęėįšųūž ]/],
  ['serbian', /[^a-zčćđšž\p{sc=Cyrillic}]/u],
  ['slovenian', /[^a-zčšž.]/],
  ['turkish', /[^a-zçğıöşü]/],
  ['ukrainian', /\P{sc=Cyrillic}/u],
  ['hindi', /\P{sc=Devanagari}/u],
])('the %s list has only its own letters', (language, foreign) => {
  expect([...stopwordsOf(language)].filter((word) => foreign.test(word))).toEqual([]);
});

test('the other lists, and those for format 1 models, are the lists of release 0.1', () => {
  const lists = STOPWORD_LANGUAGES.map((language) => [...uncorrectedStopwordsOf(language)]);
  expect(createHash('sha256').update(JSON.stringify(lists)).digest('hex')).toBe(
    '881426e15a30b93ef3e3e94a35f68f9b24797c2ee534008253224123fc6a9ad0',
  );
  for (const language of STOPWORD_LANGUAGES.filter((name) => !(name in COMMONEST))) {
    expect(stopwordsOf(language)).toEqual(uncorrectedStopwordsOf(language));
  }
});

test('a model from release 0.1 predicts with the list that it was fitted with', async () => {
  const model = await loadModel(join(projectRoot, 'test/fixtures/release-0.1-stopwords/slovenian.model'));
  // As release 0.1 scores them.
  expect(model.predict(['je in bo', 'ravni и slab']).map(({ scores }) => scores.da)).toEqual([
    0.9851804835273981, 0.037294944700184386,
  ]);
});

test('a trial of release 0.1 has changed only if its list was corrected', () => {
  const { params } = planOf('{ data: a.csv, features: { stopwords: [none, german, hindi] }, models: naiveBayes }');
  expect(params.map((trial) => hasChangedSince(3, trial, [9, 9]))).toEqual([false, false, true]);
  expect(hasChangedSince(4, params[2], [9, 9])).toBe(false);
});

// The stems are those of Python's snowballstemmer.
test.each([
  ['english', 'generously', 'generous'],
  ['finnish', 'taloissa', 'talo'],
  ['french', 'continuellement', 'continuel'],
  ['german', 'Häuser', 'haus'],
  ['russian', 'книгами', 'книг'],
  ['spanish', 'canciones', 'cancion'],
  ['turkish', 'kitapları', 'kitap'],
])('stem: %s reduces %s to %s', (stem, word, expected) => {
  expect(wordFilter({ stopwords: 'none', extraStopwords: [], stem }, LEXICON)(word)).toBe(expected);
});

test('every stemmer loads, and Romanian has one stem for both spellings', () => {
  for (const language of STEM_LANGUAGES) expect(LEXICON.snowballStemmer(language)('2024')).toBe('2024');
  const stem = LEXICON.snowballStemmer('romanian');
  expect(stem('lucrați')).toBe(stem('lucraţi'));
});

test('init offers the stemmer, and an exported model stems and keeps its own stop words', async () => {
  const rows = Array.from(
    { length: 20 },
    (_, row) => `die Häuser sind nicht da ${row},haus\nder Katzen ist es zu viel ${row},katze\n`,
  );
  const folder = scratch({ 'a.csv': `text,label\n${rows.join('')}` });
  expect((await textsweep(['init', 'a.csv', '--out', 'a.yaml'], folder)).status).toBe(0);
  expect(readFileSync(join(folder, 'a.yaml'), 'utf8')).toContain('# stem: [none, german]');

  writeFileSync(
    join(folder, 'a.yaml'),
    '{ data: a.csv, features: { stem: german, stopwords: german }, models: naiveBayes }',
  );
  expect((await textsweep(['run', 'a.yaml'], folder)).status).toBe(0);
  expect((await textsweep(['export', 'latest', '--out', 'a.model'], folder)).status).toBe(0);
  const withoutLists = { ...LEXICON, stopwordsOf: undefined, uncorrectedStopwordsOf: undefined };
  const stored = readModel(join(folder, 'a.model'));
  expect(stored.features[0].stopwords).toContain('nicht');
  const predictions = toModel(stored, withoutLists).predict(['Hauses', 'Katze']);
  expect(predictions.map(({ label }) => label)).toEqual(['haus', 'katze']);
});

test.each([
  ['slovenian', 'To je bil zelo dober film in tudi glasba se mi je zdela lepa'],
  ['serbian', 'Ovo je bio dobar film i muzika mi se dopala ali nije za svakog'],
  ['ukrainian', 'Це був дуже гарний фільм і він мені сподобався від початку до кінця'],
  [null, 'Je to velmi dobrý film a hudba se mi na něm také líbila ale není pro každého'],
])('the language is detected as %s', async (language, text) => {
  const { texts } = await load({ 'a.csv': `text,label\n${text},a\n${text}!,b\n` });
  expect(detectLanguage(texts).language).toBe(language);
});
