import fc from 'fast-check';
import { expect, test } from 'vitest';
import { neighbourFinder } from '../../src/features/neighbour-finder.js';
import { scoped } from '../../src/kernels/arena.js';
import { randomStream, shuffle } from '../../src/support/random.js';
import { fromDense } from '../support/matrices.js';

test('finds the neighbours that sorting every distance finds, with ties to the earlier candidate', () => {
  const sizes = [fc.integer({ min: 1, max: 90 }), fc.integer({ min: 1, max: 7 }), fc.constantFrom(0, 4)];
  fc.assert(
    fc.property(fc.nat(), ...sizes, (seed, size, count, width) => {
      const random = randomStream(seed);
      const pick = (limit) => Math.floor(random() * limit);
      // Common columns and rare ones. Quarters add up exactly, and tie often.
      const sparse = Array.from({ length: size }, () =>
        Array.from({ length: 25 }, (_, column) => (pick(column + 1) === 0 ? pick(5) / 4 : 0)),
      );
      const dense = sparse.map(() => Array.from({ length: width }, () => pick(3) - 1));
      const matrix = {
        ...fromDense(sparse),
        ...(width && { dense: { width, values: Float32Array.from(dense.flat()) } }),
      };
      const rows = sparse.map((row, at) => [...row, ...dense[at]]);
      const candidates = shuffle([...rows.keys()], random).slice(0, 1 + pick(size));
      const distance = (a, b) => rows[a].reduce((sum, value, column) => sum + (value - rows[b][column]) ** 2, 0);
      const plain = (row) =>
        candidates
          .filter((other) => other !== row)
          .sort((a, b) => distance(row, a) - distance(row, b))
          .slice(0, count);
      const found = scoped(() => [...rows.keys()].map(neighbourFinder(matrix, Int32Array.from(candidates), count)));
      expect(found).toEqual([...rows.keys()].map(plain));
    }),
  );
});
