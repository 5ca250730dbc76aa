// The default sweep against a much wider one, on every data set at hand.
import type { RunSummary } from '../../src/analysis/run/summary.js';
import { winnerName } from './gains.js';
import { score, table } from './markdown.js';
import { completed, type Options, type Runner } from './runner.js';

const DATA_SETS = [
  { name: 'Netflix', path: 'netflix/netflix_titles.csv', flags: ['--text', 'description', '--label', 'type'] },
  { name: 'Tweets', path: 'tweets/train.csv' },
  { name: 'SMS spam', path: 'other/SMSSpamCollection' },
  { name: 'Take-away reviews, Chinese', path: 'other/waimai_10k.csv', unspaced: true },
  { name: 'IMDb', path: 'imdb/imdb.csv.gz', flags: ['--label', 'sentiment', '--set', 'split.test=0.2'], isLarge: true },
  {
    name: 'Amazon',
    path: 'amazon/reviews.jsonl.gz',
    flags: ['--label', 'overall', '--set', 'data.ordered=false'],
    isLarge: true,
  },
];

function wideSweep(unspaced: boolean, isLarge: boolean): Options {
  const tokenizer = unspaced ? 'segment' : ['word', 'punctuation'];
  const classWeight = ['none', 'balanced'];
  const charNgrams = unspaced ? ['1-2', '1-3'] : ['3-4', '2-5'];
  return {
    search: isLarge ? 'halving' : 'grid',
    features: [
      { tokenizer, ngrams: [1, '1-2'], sublinearTf: true, minDf: [1, 2] },
      { tokenizer, ngrams: '1-2', weighting: 'binary' },
      ...(isLarge ? [] : [{ tokenizer, ngrams: '1-2', charNgrams, sublinearTf: true, minDf: 2 }]),
    ],
    models: [
      { type: 'naiveBayes', smoothing: [0.03, 0.1, 0.3, 1] },
      { type: 'complementNaiveBayes', smoothing: [0.1, 0.3, 1, 3] },
      { type: 'logisticRegression', C: [1, 3, 10], classWeight },
      { type: 'linearSvc', C: [0.1, 0.3, 1], classWeight },
      { type: 'nbsvm', C: [0.1, 1], beta: [0.25, 1], classWeight },
    ],
  };
}

function describe(summary: RunSummary): string[] {
  const [{ cv, test }] = completed(summary);
  return [
    `${score(cv?.f1Macro?.mean, 3)} / ${score(test?.f1Macro, 3)}`,
    `${summary.trials.length} in ${summary.seconds.total.toFixed(0)} s`,
  ];
}

export function defaults(runner: Runner): string {
  const rows = DATA_SETS.map(({ name, path, flags = [], unspaced = false, isLarge = false }) => {
    const plain = runner.runData(path, flags);
    const wide = runner.runData(path, flags, wideSweep(unspaced, isLarge));
    return [name, ...describe(plain), ...describe(wide), winnerName(completed(plain)[0])];
  });
  return table(['Data', 'Default', 'Trials', 'Wide', 'Trials', "The default's winner"], rows);
}
