// Times one run in this build and in another, in turn, and compares their scores.
// Usage: node bench/versions.mjs <the other build's dist/cli.js> <experiment or data> [flags of run]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { measure, median } from './measure.mjs';
import { largestDifferences } from './workload.mjs';

const REPEATS = 3;
const [other, ...args] = process.argv.slice(2);

async function run(cli) {
  const results = mkdtempSync(join(tmpdir(), 'textsweep-versions-'));
  try {
    return await measure(process.execPath, [cli, 'run', ...args, '--results', results, '--json']);
  } finally {
    rmSync(results, { recursive: true, force: true });
  }
}

const pairs = [];
for (let repeat = 0; repeat < REPEATS; repeat++) {
  pairs.push([await run(fileURLToPath(new URL('../dist/cli.js', import.meta.url))), await run(other)]);
}
const [ours, theirs] = [0, 1].map((side) => median(pairs.map((pair) => pair[side].seconds)));
const { plain } = largestDifferences(...pairs[0].map(({ stdout }) => JSON.parse(stdout)));
console.log(
  `This build ${ours.toFixed(1)} s, the other ${theirs.toFixed(1)} s: ${(theirs / ours).toFixed(2)}x. Largest score gap ${plain.toFixed(4)}.`,
);

const checking = median(pairs.map(([own]) => JSON.parse(own.stdout).seconds.checking));
console.log(
  `Checks and slices took ${checking.toFixed(2)} s, which adds ${((100 * checking) / (ours - checking)).toFixed(1)}% to the rest.`,
);
