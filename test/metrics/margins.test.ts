import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scoped } from '../../src/kernels/arena.js';
import { logOddsOf } from '../../src/metrics/margins.js';
import { checkFinite } from '../../src/models/margins.js';
import { NEVER } from '../../src/predict/decisions/absent-classes.js';

const margin = fc.oneof(fc.float({ min: -60, max: 60, noNaN: true }), fc.constantFrom(0, 1, NEVER));

test('the log-odds of each class are its margin less the log-sum-exp of the others', () => {
  fc.assert(
    fc.property(fc.array(margin, { minLength: 3, maxLength: 80, size: 'max' }), (row) => {
      const rows = [row, row.toReversed()].map((own) => own.map(Math.fround));
      const found = scoped(() => logOddsOf(Float32Array.from(rows.flat()), row.length).slice());
      const expected = rows.flatMap((own) =>
        own.map((value, label) => {
          const others = own.toSpliced(label, 1);
          const top = Math.max(...others);
          return value - top - Math.log(others.reduce((sum, other) => sum + Math.exp(other - top), 0));
        }),
      );
      for (const [at, value] of expected.entries()) {
        expect(Math.abs(found[at] - value)).toBeLessThan(1e-6 * (1 + Math.abs(value)));
      }
    }),
  );
});

test('a margin that is not finite is found wherever it stands', () => {
  expect(() => checkFinite(new Float32Array(11).fill(3e38))).not.toThrow();
  for (let at = 0; at < 11; at++) {
    for (const fault of [Number.NaN, -Infinity]) {
      expect(() => checkFinite(new Float32Array(11).with(at, fault))).toThrow(/not finite/);
    }
  }
});
