import { join } from 'node:path';
import { parseDocument } from '../../src/experiment/document.js';
import { parseOverride, withOverrides } from '../../src/experiment/overrides.js';
import { planTrials } from '../../src/experiment/plan.js';
import { resolveExperiment } from '../../src/experiment/resolve.js';
import { scratch } from './cli.js';
import { madeUpRows, toCsv } from './texts.js';

/** Checks and expands the text of an experiment file called x.yaml. */
export function planOf(text, ...overrides) {
  const resolved = resolveExperiment(withOverrides(parseDocument(text, 'x.yaml'), overrides.map(parseOverride)), 'x');
  const { trials, notes } = planTrials(resolved);
  return { experiment: resolved.experiment, trials, notes, params: trials.map(({ params }) => params) };
}

export const DATA = { path: 'data.csv', text: 'text', label: 'label' };

/** A folder with data.csv and sweep.json. */
export function project(experiment = {}, rows = madeUpRows()) {
  const whole = { data: DATA, models: [{ type: 'naiveBayes', smoothing: [0.5, 1] }, 'linearSvc'], ...experiment };
  return scratch({ 'data.csv': toCsv(rows), 'sweep.json': JSON.stringify(whole, null, 2) });
}

/** Runs a project's sweep through the library. */
export async function runProject(folder, options = {}) {
  const { run } = await import('../../src/api/index.js');
  const places = { results: join(folder, 'results'), reports: join(folder, 'reports') };
  return run(join(folder, 'sweep.json'), { ...places, report: false, workers: 1, ...options });
}

/** What must be the same however a trial came to be fitted. */
export const numbersOf = ({ trials }) => trials.map(({ id, status, cv, test }) => ({ id, status, cv, test }));
