// Each kernel against its plain form, or against doing without it, on generated text. Run it as `npm run bench:kernels`.

import { Bench } from 'tinybench';
import { rowsWith, TRAINING } from '../src/data/partition.js';
import { countBlocks } from '../src/features/counts.js';
import { resolveFeatures } from '../src/features/options.js';
import { weightRows } from '../src/features/weighting.js';
import { prepareFold } from '../src/fit/fold.js';
import { scoped } from '../src/kernels/arena.js';
import { pendingLinearFit, resolveLinear } from '../src/models/linear.js';
import { marginsOf } from '../src/models/margins.js';
import { solvePrimal } from '../src/models/solvers/primal.js';
import { solveLinear } from '../src/models/solvers/solve.js';
import { blockPlans } from '../src/predict/features/block-plan.js';
import { weightRowsPlainly } from '../src/predict/features/weighting.js';
import { marginsOfOne } from '../src/predict/scoring/margins.js';
import { toStrings } from '../src/support/strings.js';
import { targetOf } from '../src/targets/kinds.js';
import { tokenizeRows } from '../src/text/tokenize.js';
import { madeUpRows } from '../test/support/texts.js';

const ROWS = 10_000;
const classes = ['neg', 'pos'];
const rows = madeUpRows({ rows: ROWS, classes, words: 100, signal: 0.02 });
const data = {
  texts: toStrings(rows.map(({ text }) => text)),
  labels: Int32Array.from(rows, ({ label }) => classes.indexOf(label)),
  classes,
  positive: 1,
  columns: [],
};
const features = resolveFeatures({ ngrams: '1-2' }, 'sklearn');
const plans = blockPlans(features);
const blocks = countBlocks(plans, data.texts);
const everyRow = new Uint8Array(ROWS).fill(TRAINING);
const { training, vocabulary } = prepareFold(
  { data, target: targetOf({ ...data, testOnly: [] }), blocks, features, seed: 1 },
  everyRow,
);
const problems = [0.1, 0.3, 1, 3].flatMap((C) =>
  (['logistic', 'squaredHinge'] as const).flatMap(
    (loss) => pendingLinearFit(training, resolveLinear({ C }, 'sklearn'), loss, 'free', 1).problems,
  ),
);
const models = solveLinear(problems).map(
  (solution) => ({ kind: 'linear', probabilistic: false, ...solution }) as const,
);
const { tokenizer } = plans[0].text;

const races: [name: string, fast: () => unknown, slow: () => unknown][] = [
  [
    'tokens: byte scanner / regular expression',
    () => tokenizeRows(data.texts, 0, ROWS, tokenizer),
    () => tokenizeRows(data.texts, 0, ROWS, { ...tokenizer, tokenPattern: '[\\p{L}\\p{M}\\p{N}_]{2,}' }),
  ],
  [
    'weighting: kernel / plain',
    () => weightRows(blocks, [], rowsWith(everyRow, TRAINING), vocabulary, features),
    () => weightRowsPlainly(blocks, [], ROWS, vocabulary, features),
  ],
  [
    'eight fits: side by side / one by one',
    () => solveLinear(problems),
    () => problems.map((problem) => solveLinear([problem])),
  ],
  [
    'eight fits: side by side / plain Newton',
    () => solveLinear(problems),
    () => problems.map((problem) => solvePrimal(problem)),
  ],
  [
    'scoring eight models: kernel / plain',
    () => marginsOf(models, [training.matrix]),
    () => models.map((model) => marginsOfOne(model, training.matrix)),
  ],
];

console.log(`${ROWS} rows, ${training.matrix.indices.length} entries, ${training.matrix.columns} columns; medians`);
for (const [name, ...contenders] of races) {
  const bench = new Bench({ time: 500, iterations: 3, warmupIterations: 1, throws: true });
  for (const [index, work] of contenders.entries()) bench.add(String(index), () => void scoped(work), { async: false });
  const [fast, slow] = bench
    .runSync()
    .map(({ result }) => (result.state === 'completed' ? result.latency.p50 : Number.NaN));
  console.log(
    `${name.padEnd(44)}${fast.toFixed(1).padStart(8)} ms${slow.toFixed(1).padStart(9)} ms${(slow / fast).toFixed(1).padStart(7)}x`,
  );
}
