import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { run } from '../../dist/index.js';
import { reopenRun } from '../../src/api/stored/reopen.js';
import { stringAt } from '../../src/support/strings.js';
import { scratch } from '../support/cli.js';
import { needShared, projectRoot, sharedData } from '../support/requirements.js';
import { sparkFixture, sparkTokenReader } from '../support/spark.js';

const TOLERANCES = {
  naiveBayes: 0.0005,
  complementNaiveBayes: 0.0005,
  logisticRegression: 0.003,
  linearSvc: 0.01,
  decisionTree: 0.0005,
  gradientBoosting: 0.0005,
};

test.for(['netflix', 'netflix-svc', 'netflix-trees', 'tweets', 'tweets-hashed', 'imdb', 'amazon'])(
  "%s has Spark's tokens and scores",
  async (name, context) => {
    needShared(context);
    const spark = sparkFixture(name);
    const file = join(projectRoot, `experiments/${spark.study}.yaml`);
    const features = { ...parse(readFileSync(file, 'utf8'), { merge: true }).features[spark.recipe], ...spark.changed };
    const models = spark.trials.map(({ model }) => model);
    const changes = { ...spark.set, features: [features], resampling: 'none', models, published: null, explore: [] };
    const summary = await run(file, {
      dataDir: sharedData,
      results: scratch(),
      report: false,
      cache: false,
      set: Object.entries(changes).map(([path, value]) => `${path}=${JSON.stringify(value)}`),
    });

    const { dataset } = await reopenRun(summary);
    const tokensOf = sparkTokenReader(features);
    const tokens = { count: 0, checksum: 0 };
    for (let row = 0; row < dataset.labels.length; row++) {
      const words = tokensOf(stringAt(dataset.texts, row));
      tokens.count += words.length;
      tokens.checksum += crc32(words.join(' '));
    }
    expect.soft(tokens).toEqual(spark.tokens);

    for (const { model, scores } of spark.trials) {
      const trial = summary.trials.find(({ params }) =>
        Object.entries(model).every(([option, value]) => params.model[option] === value),
      );
      for (const [metric, score] of Object.entries(scores)) {
        const ours = trial.cv ? trial.cv[metric].mean : trial.test[metric];
        expect
          .soft(Math.abs(ours - score), `${metric} of ${JSON.stringify(model)}`)
          .toBeLessThanOrEqual(TOLERANCES[model.type]);
      }
    }
  },
);
