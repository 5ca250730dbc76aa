import { expect, test } from 'vitest';
import { installPacked } from '../support/packed.js';
import { typeErrors } from '../support/typescript.js';

const PROGRAM = `
import { exportModel, InputError, loadModel, run, RunError } from 'textsweep';
import type {
  ExperimentInput, ExportedModel, Metric, Model, ModelChoice, Prediction, Progress, Row, RunOptions, RunSummary, Trial,
} from 'textsweep';

const metric: Metric = 'f1Macro';
const experiment: ExperimentInput = {
  metric,
  data: { path: 'reviews.csv', text: 'text', label: 'label' },
  features: { ngrams: [1, '1-2'], minDf: { from: 1, to: 5 } },
  models: ['naiveBayes', { type: 'linearSvc', C: [0.1, 1] }],
};
const options: RunOptions = {
  signal: AbortSignal.timeout(1000),
  onProgress: ({ done, total }: Progress) => done / total,
  onNote: (message) => message.length,
};
const summary: RunSummary = await run(experiment, options);
const best: Trial | undefined = summary.trials.find(({ id }) => id === summary.best);
export const score: number | undefined = best?.status === 'completed' ? best.cv?.[metric]?.mean : undefined;

const choice: ModelChoice = { allRows: true };
const exported: ExportedModel = await exportModel(summary.id, 'best.model', choice);
const model: Model = await loadModel(exported.path);
const rows: Row[] = ['a text', { text: 'another', price: null }];
export const predictions: Prediction[] = model.predict(rows);
export const errors: Error[] = [new InputError('a'), new RunError('b')];

// @ts-expect-error
await run('reviews.csv', { worker: 2 });
// @ts-expect-error
await run({ data: 'reviews.csv', metric: 'f2' });
// @ts-expect-error
await run({ data: 'reviews.csv', features: { weighting: 'bm25' } });
`;

test('a strict program compiles against the packed types, with only the dependencies beside them', () => {
  const { folder, files } = installPacked({ 'program.mts': PROGRAM });
  expect(files).toEqual(expect.arrayContaining(['dist/index.js.map', 'dist/thread.js.map']));
  expect(typeErrors(folder, 'program.mts')).toEqual([]);
});
