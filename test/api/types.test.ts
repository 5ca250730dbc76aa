import { expect, test } from 'vitest';
import { installPacked } from '../support/packed.js';
import { typeErrors } from '../support/typescript.js';

const PROGRAM = `
import { exportModel, InputError, loadModel, run, RunError } from 'textsweep';
import type {
  ExperimentInput, ExportedModel, Metric, Model, ModelChoice, Prediction, Progress, Row, RunOptions, RunSummary, Trial,
  SuiteInput, SuiteSummary,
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

// A path may name a run or a suite.
const opened = await run('reviews.yaml');
export const asRun: [RunSummary, number, number] = [opened, opened.trials.length, opened.seconds.total];
export const dataset: string | undefined = 'runs' in opened ? opened.runs[0].dataset : undefined;
declare const suite: SuiteInput;
export const suites: SuiteSummary[] = [await run<SuiteSummary>('many.yaml'), await run(suite)];
const either = await run<RunSummary | SuiteSummary>('reviews.yaml');
export const size: number = 'runs' in either ? either.runs.length : either.trials.length;
// @ts-expect-error
either.trials;
// @ts-expect-error
export const unchecked: SuiteSummary = opened;

// A kind's own fields can be read with or without narrowing.
export interface Noted extends RunSummary { readonly mine: string }
const { data } = summary;
export const perRow: [number | undefined, number] = [data.multiLabel?.labelsPerRow, data.kind === 'multiLabel' ? data.multiLabel.labelsPerRow : 1];
const breakdown = best?.status === 'completed' ? best.breakdown.cv : null;
export const counts: (number | undefined)[] = [
  breakdown?.exactMatches, breakdown?.confusion[0][0], summary.labelBlind?.labels?.length,
  ...(breakdown?.perClass.filter(({ rows }) => rows > 0).map(({ predicted }) => predicted) ?? []),
];
// @ts-expect-error
summary.split.folds = 2;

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
