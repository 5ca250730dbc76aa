// Which labelled rows an LLM is shown. Only `training` is ever read, so no held-out label can reach a prompt.

import type { Dataset } from '../../data/dataset.js';
import { frequencies, groupBy, highest } from '../../support/arrays.js';
import { randomStream, shuffle } from '../../support/random.js';
import { stringAt } from '../../support/strings.js';
import { targetOf } from '../../targets/kinds.js';

/** From a text to the rows to show before it. */
export type ExamplePicker = (text: string) => readonly number[];

/** The same for every text. The classes take turns, so that rare ones are shown too. */
export function randomExamples(dataset: Dataset, training: Int32Array, count: number, seed: number): ExamplePicker {
  const random = randomStream(seed, 'examples');
  const strata = targetOf(dataset).coarseStrata(training.map((row) => dataset.labels[row]));
  const byClass = groupBy(shuffle([...training.keys()], random), (at) => strata[at]);
  const turns = [...byClass.values()].flatMap((own) => own.map((at, turn) => ({ row: training[at], turn })));
  const first = turns.sort((a, b) => a.turn - b.turn).slice(0, count);
  const rows = shuffle(first, random).map(({ row }) => row);
  return () => rows;
}

/** In scripts that are written without spaces, each character is a word. */
const wordsOf = (text: string): string[] =>
  text.toLowerCase().match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|[\p{L}\p{M}\p{N}]+/gu) ?? [];

/** By the cosine of TF-IDF vectors. The nearest comes last, next to the text. */
export function nearestExamples({ texts }: Dataset, training: Int32Array, count: number): ExamplePicker {
  const words = Array.from(training, (row) => [...new Set(wordsOf(stringAt(texts, row)))]);
  const rowsWithWord = frequencies(words.flat());
  const squareOf = (word: string): number => (1 + Math.log(training.length / (rowsWithWord.get(word) ?? 1))) ** 2;
  const lengths = words.map((own) => Math.sqrt(own.reduce((sum, word) => sum + squareOf(word), 0)) || 1);
  const places = new Map([...rowsWithWord.keys()].map((word) => [word, [] as number[]]));
  for (const [at, own] of words.entries()) for (const word of own) places.get(word)?.push(at);
  const all = [...training.keys()];
  return (text) => {
    const dots = new Float64Array(training.length);
    for (const word of new Set(wordsOf(text))) {
      const square = squareOf(word);
      for (const at of places.get(word) ?? []) dots[at] += square;
    }
    return highest(all, (at) => dots[at] / lengths[at], count)
      .map((at) => training[at])
      .reverse();
  };
}
