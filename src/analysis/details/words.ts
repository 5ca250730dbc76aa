import type { LabelledRows } from '../../data/dataset.js';
import { detectLanguage } from '../../data/language.js';
import type { FeatureOptions } from '../../features/options.js';
import { largestBy, total } from '../../support/arrays.js';
import { countOf, stringAt, toStrings } from '../../support/strings.js';
import { stopwordsOf } from '../../text/lexicon.js';
import { tokenizeRows } from '../../text/tokenize.js';
import type { WordCount, WordProfile } from './details.js';
import { sampleByClass } from './sample.js';

/** How much text is read. Dictionary segmentation is far slower than splitting. */
const BYTES = { word: 2e6, segment: 3e5 };
const MAX_TEXT_LENGTH = 20_000;
const WORDS_PER_CLASS = 12;
const CLOUD_WORDS = 100;
/** A word leans to a class whose texts hold it this many times as often as the other texts do. */
const LEANING = 1.5;

function leaning(counts: readonly number[], sampled: readonly number[]): number | null {
  if (counts.length < 2) return null;
  const share = (label: number): number => counts[label] / (sampled[label] || 1);
  const label = largestBy([...counts.keys()], share);
  const elsewhere = (total(counts) - counts[label]) / (total(sampled) - sampled[label]);
  return share(label) >= LEANING * elsewhere ? label : null;
}

/** The words that most texts hold, as they are written: whatever the trials do, these are not stemmed or hashed. */
export function profileWords(data: LabelledRows, features: FeatureOptions | undefined): WordProfile {
  const { language, unspaced } = detectLanguage(data.texts);
  const stopwords = features && features.stopwords !== 'none' ? features.stopwords : language;
  const ignored = new Set([...(stopwords ? stopwordsOf(stopwords) : []), ...(features?.extraStopwords ?? [])]);
  // The tokenizer cuts "didn't" at the apostrophe.
  for (const word of [...ignored]) for (const part of word.split(/['’]/)) ignored.add(part);
  const tokenizer = unspaced ? 'segment' : 'word';
  const rows = sampleByClass(data, BYTES[tokenizer]);
  const texts = toStrings(rows.map((row) => stringAt(data.texts, row).slice(0, MAX_TEXT_LENGTH)));
  const cleaning = {
    stripHtml: true,
    stripMail: features?.stripMail ?? false,
    stripUrls: true,
    lowercase: true,
    replace: [],
  };
  const tokens = tokenizeRows(texts, 0, rows.length, { ...cleaning, tokenizer, tokenPattern: 'none' });
  const { ids, starts } = tokens;
  const words = Array.from({ length: countOf(tokens.words) }, (_, id) => stringAt(tokens.words, id));

  const letters = unspaced ? /\p{L}/u : /\p{L}.*[\p{L}\p{M}]/u;
  const isWanted = words.map((word) => !ignored.has(word) && letters.test(word) && word.length <= 40);
  const byClass = data.classes.map(() => new Map<number, number>());
  const overall = new Map<number, number>();
  const sampled = data.classes.map(() => 0);
  rows.forEach((row, index) => {
    const counts = byClass[data.labels[row]];
    sampled[data.labels[row]]++;
    for (const id of new Set(ids.subarray(starts[index], starts[index + 1]))) {
      if (isWanted[id]) counts.set(id, (counts.get(id) ?? 0) + 1);
    }
  });
  for (const counts of byClass) for (const [id, found] of counts) overall.set(id, (overall.get(id) ?? 0) + found);

  const top = (counts: Map<number, number>, size: number) => [...counts].sort((a, b) => b[1] - a[1]).slice(0, size);
  const named = ([id, found]: [number, number]): WordCount => ({ word: words[id], texts: found });
  return {
    sampled,
    stopwords,
    byClass: byClass.map((counts) => top(counts, WORDS_PER_CLASS).map(named)),
    overall: top(overall, CLOUD_WORDS).map((entry) => ({
      ...named(entry),
      leansTo: leaning(
        byClass.map((counts) => counts.get(entry[0]) ?? 0),
        sampled,
      ),
    })),
  };
}
