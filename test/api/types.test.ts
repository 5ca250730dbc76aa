import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { extract } from 'tar';
import { expect, test } from 'vitest';
import { scratch } from '../support/cli.js';
import { projectRoot } from '../support/requirements.js';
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
  const folder = scratch({ 'program.mts': PROGRAM, 'node_modules/textsweep/.keep': '' });
  // From a copy without scripts: some versions of npm run `prepare` whatever they are told, and other tests read dist/.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
  const source = scratch({ 'package.json': JSON.stringify(manifest) });
  cpSync(join(projectRoot, 'dist'), join(source, 'dist'), { recursive: true });
  const [{ filename, files }] = JSON.parse(execSync('npm pack --json', { cwd: source, encoding: 'utf8' }));
  expect(files.map(({ path }) => path)).toEqual(expect.arrayContaining(['dist/index.js.map', 'dist/thread.js.map']));
  extract({ file: join(source, filename), cwd: join(folder, 'node_modules/textsweep'), strip: 1, sync: true });
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(dirname(join(folder, 'node_modules', name)), { recursive: true });
    symlinkSync(join(projectRoot, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  }
  expect(typeErrors(folder, 'program.mts')).toEqual([]);
});
