// test/fixtures/release-0.1 was made by commit 0c12478. Never regenerate it: it stands for what users already have.
import { cpSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './cli.js';
import { projectRoot } from './requirements.js';

const fixture = join(projectRoot, 'test/fixtures/release-0.1');

export const releasedText = (name) => readFileSync(join(fixture, name), 'utf8');
export const releasedRun = JSON.parse(releasedText('run/summary.json'));

/** A folder with the release's data, experiments and model, and its run as results/old. */
export function releasedProject() {
  const folder = scratch();
  cpSync(fixture, folder, { recursive: true });
  mkdirSync(join(folder, 'results'));
  renameSync(join(folder, 'run'), join(folder, 'results/old'));
  return folder;
}
