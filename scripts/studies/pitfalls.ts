// Two problems of the Netflix study, made again on purpose so as to measure them.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { reopenRun } from '../../src/api/stored/reopen.js';
import { HELD_OUT } from '../../src/data/partition.js';
import { areas } from '../../src/metrics/areas.js';
import { randomStream } from '../../src/support/random.js';
import { stringAt } from '../../src/support/strings.js';
import { stopwordsOf } from '../../src/text/lexicon.js';
import { score, table } from './markdown.js';
import { bestWith, type Runner } from './runner.js';

interface Row {
  readonly text: string;
  readonly label: number;
  readonly test: boolean;
}

const NAIVE_BAYES = { type: 'naiveBayes', smoothing: 1 };

/** The study's rows, and random copies of the training rows' minority that bring it up to the majority. */
async function netflixRows(runner: Runner): Promise<{ training: Row[]; copies: Row[]; test: Row[] }> {
  const { dataset, split, experiment } = await reopenRun(runner.run('netflix', { models: [NAIVE_BAYES] }));
  const rows = Array.from(dataset.labels, (label, row) => ({
    text: stringAt(dataset.texts, row),
    label,
    test: split.test?.[row] === HELD_OUT,
  }));
  const training = rows.filter((row) => !row.test);
  const [minority, majority] = [0, 1]
    .map((label) => training.filter((row) => row.label === label))
    .sort((a, b) => a.length - b.length);
  const random = randomStream(experiment.seed, 'copies');
  const copies = majority.slice(minority.length).map(() => minority[Math.floor(random() * minority.length)]);
  return { training, copies, test: rows.filter((row) => row.test) };
}

export async function leak(runner: Runner): Promise<string> {
  const { training, copies, test } = await netflixRows(runner);
  const path = join(runner.folder, 'oversampled.jsonl');
  writeFileSync(path, [...training, ...copies, ...test].map((row) => JSON.stringify(row)).join('\n'));
  const oversampledFirst = {
    data: { path, text: 'text', label: 'label' },
    split: { test: { column: 'test', value: true }, folds: 10, duplicates: 'keep' },
    resampling: 'none',
    explore: [],
  };
  const variants = { 'Before cutting the folds, as the study did': oversampledFirst, 'Inside each fold': {} };
  const rows = Object.entries(variants).map(([name, changes]) => {
    const trial = bestWith(runner.run('netflix', { ...changes, models: [NAIVE_BAYES] }), NAIVE_BAYES);
    return [name, score(trial.cv?.accuracy?.mean), score(trial.test?.accuracy)];
  });
  return table(['Naive Bayes, oversampled', 'Cross-validated accuracy', 'Test accuracy'], rows);
}

/** textsweep keeps only the margin between two classes, so each class's own score is worked out here. */
function jointLogLikelihood(training: readonly Row[], copies: readonly Row[]): (text: string, label: number) => number {
  const stopwords = stopwordsOf('english');
  const wordsOf = (text: string): string[] =>
    text
      .toLowerCase()
      .replace(/[^a-z0-9 ]/g, '')
      .split(' ')
      .filter((word) => !stopwords.has(word));
  const frequencies = new Map<string, number>();
  for (const word of training.flatMap(({ text }) => [...new Set(wordsOf(text))])) {
    frequencies.set(word, (frequencies.get(word) ?? 0) + 1);
  }
  const idf = new Map([...frequencies].map(([word, rows]) => [word, Math.log((training.length + 1) / (rows + 1))]));
  const classes = [0, 1].map(() => ({ sums: new Map<string, number>(), total: idf.size }));
  for (const { text, label } of [...training, ...copies]) {
    for (const word of wordsOf(text)) {
      const value = idf.get(word) ?? 0;
      classes[label].sums.set(word, (classes[label].sums.get(word) ?? 0) + value);
      classes[label].total += value;
    }
  }
  // Oversampling made the priors equal, so they are left out.
  return (text, label) => {
    const { sums, total } = classes[label];
    return wordsOf(text).reduce(
      (sum, word) => sum + (idf.get(word) ?? 0) * Math.log(((sums.get(word) ?? 0) + 1) / total),
      0,
    );
  };
}

export async function auc(runner: Runner): Promise<string> {
  const { training, copies, test } = await netflixRows(runner);
  const joint = jointLogLikelihood(training, copies);
  const rankings: Record<string, (text: string) => number> = {
    "The joint log-likelihood of TV Show, as Spark's evaluator does": (text) => joint(text, 1),
    "That less Movie's, as textsweep does": (text) => joint(text, 1) - joint(text, 0),
  };
  const labels = Int32Array.from(test, (row) => row.label);
  const rows = Object.entries(rankings).map(([name, rank]) => [
    name,
    score(
      areas(
        labels,
        1,
        Float32Array.from(test, (row) => rank(row.text)),
      )?.rocAuc,
    ),
  ]);
  return table(['One naive Bayes model, with the test rows ranked by', 'AUC'], rows);
}
