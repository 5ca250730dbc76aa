import { join } from 'node:path';
import { create } from 'tar';
import { expect, test } from 'vitest';
import { scratch, textsweep } from '../support/cli.js';
import { needShared, projectRoot, sharedData } from '../support/requirements.js';

const fileOf = (study) => join(projectRoot, `experiments/${study}.yaml`);

async function run(study, dataDir, ...changes) {
  const overrides = changes.flatMap((change) => ['--set', change]);
  const { status, stdout, stderr } = await textsweep(
    ['run', fileOf(study), '--data-dir', dataDir, '--no-report', '--json', ...overrides],
    scratch(),
  );
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test.each(['netflix', 'tweets', 'imdb', 'imdb-ideas', 'amazon'])('%s says where to get its data', async (study) => {
  const { status, stderr } = await textsweep(['run', fileOf(study)], scratch());
  expect(status).toBe(2);
  expect(stderr).toMatch(/Cannot find the data.*https:\/\//s);
});

test.each(['imdb', 'imdb-ideas'])("%s reads Stanford's archive, less its unlabelled reviews", async (study) => {
  const reviews = ['train/pos', 'train/neg', 'train/unsup', 'test/pos', 'test/neg'].flatMap((folder) =>
    [1, 2, 3, 4, 5].map((number) => [`aclImdb/${folder}/${number}_7.txt`, `film ${number} of ${folder}`]),
  );
  const folder = scratch({
    ...Object.fromEntries(reviews),
    'aclImdb/train/urls_pos.txt': 'addresses',
    'imdb/.keep': '',
  });
  create({ cwd: folder, file: join(folder, 'imdb/aclImdb_v1.tar.gz'), gzip: true, sync: true }, ['aclImdb']);
  expect((await run(study, folder)).data.classes).toEqual({ negative: 10, positive: 10 });
});

// The ranges are those of the same recipes in scikit-learn and SciPy, over ten seeds.
test.for([
  [
    'netflix',
    '[naiveBayes, decisionTree]',
    [
      [0.7, 0.725],
      [0.71, 0.738],
    ],
  ],
  ['tweets', '[{ type: logisticRegression, regParam: 1.5 }]', [[0.738, 0.777]]],
  ['amazon', '[naiveBayes]', [[0.385, 0.407]]],
])('%s lands in the range of its recipe', async ([study, models, ranges], context) => {
  needShared(context);
  const { trials } = await run(study, sharedData, 'split.folds=none', `models=${models}`);
  ranges.forEach(([least, most], index) => {
    expect(trials[index].test.accuracy).toBeGreaterThanOrEqual(least);
    expect(trials[index].test.accuracy).toBeLessThanOrEqual(most);
  });
});
