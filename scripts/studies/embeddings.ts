// What sentence embeddings gain over n-grams.
import { embeddingGain } from '../../src/analysis/embedding-gain.js';
import { compareSummaries } from '../../src/api/stored/runs.js';
import { DEFAULT_ENCODER } from '../../src/experiment/default-sweep.js';
import { gainOf, winnerName } from './gains.js';
import { score, table } from './markdown.js';
import { completed, featuresOf, type Runner } from './runner.js';

export function intents(runner: Runner): string {
  const rows = ['banking77', 'clinc150'].map((name) => {
    const summary = runner.run(name);
    const [best] = completed(summary);
    const tested = `${score(best.test?.accuracy)} (${best.testInterval?.map((end) => score(end)).join(' to ')})`;
    const gain = score(embeddingGain(summary)?.gain);
    return [`\`experiments/${name}.yaml\``, tested, score(summary.published?.[0].published), gain, winnerName(best)];
  });
  return table(['Experiment', 'Test (95%)', 'Fine-tuned BERT', 'Gain on the folds', 'Winner'], rows);
}

export function embeddings(runner: Runner): string {
  const rows = ['netflix', 'tweets'].map((study) => {
    const name = `${study}-best`;
    const [own] = featuresOf(name);
    const features = [
      { ...own, embedding: ['none', DEFAULT_ENCODER] },
      { ngrams: 'none', embedding: DEFAULT_ENCODER },
    ];
    const runs = [runner.run(name), runner.run(name, { features })];
    const [plain, embedded] = runs.map((run) => completed(run)[0]);
    const { metric } = runs[0];
    const scores = [plain, embedded].map(({ test }) => score(test?.[metric]));
    return [study, metric, ...scores, gainOf(compareSummaries(runs)), winnerName(embedded)];
  });
  return table(['Study', 'Metric', 'N-grams', 'With embeddings', 'Gain (95%)', 'Winner'], rows);
}
