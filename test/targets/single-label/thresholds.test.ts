import { expect, test } from 'vitest';
import { classScoring } from '../../../src/targets/single-label/scoring.js';
import { tuneOffsets } from '../../../src/targets/single-label/thresholds.js';

test.each([0, 1])('the threshold of a class of 20 rows in 20,000 is found, when it is class %i', (rare) => {
  const labels = Int32Array.from({ length: 20_000 }, (_, row) => (row < 20 ? rare : 1 - rare));
  // The rare rows rank first, but no margin is on their side of 0.
  const margins = Float32Array.from(labels, (_, row) => (rare === 1 ? -1 : 1) * (row + 1));
  const [, offset] = tuneOffsets({ margins }, labels, classScoring({ count: 2, positive: rare }), 'f1');
  expect(Math.abs(Math.abs(offset) - 20.5)).toBeLessThanOrEqual(1);
});
