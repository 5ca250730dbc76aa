// Vitest's global setup. Threads, kernels, pages' scripts and the command run from dist/, so it must match src/.
import { execFileSync } from 'node:child_process';
import { isStale } from '../../scripts/build-stamp.mjs';
import { projectRoot } from './requirements.js';

function buildIfStale() {
  if (!isStale(projectRoot)) return;
  console.log('Building dist/, which is missing or out of date.');
  execFileSync(process.execPath, ['scripts/build.mjs'], { cwd: projectRoot, stdio: 'inherit' });
}

export function setup(project) {
  buildIfStale();
  project.onTestsRerun(buildIfStale);
}
