import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addressOf, allocate, inArena, scoped } from '../../src/kernels/arena.js';

test('living arrays never overlap, however scopes nest', () => {
  const { steps } = fc.letrec((tie) => ({
    steps: fc.array(
      fc.oneof(
        { maxDepth: 3 },
        { weight: 4, arbitrary: fc.record({ bytes: fc.nat(30_000) }) },
        { weight: 1, arbitrary: fc.record({ inner: tie('steps') }) },
      ),
      { maxLength: 15, size: 'max' },
    ),
  }));
  const overlaps = (a, b) =>
    Math.max(a.byteOffset, b.byteOffset) < Math.min(a.byteOffset + a.length, b.byteOffset + b.length);
  const follow = (list, living) =>
    scoped(() => {
      const own = [];
      for (const step of list) {
        if (step.inner) follow(step.inner, living);
        else {
          const array = allocate(Uint8Array, step.bytes);
          expect([...living].filter((other) => overlaps(array, other)).length).toBe(0);
          own.push(array);
          living.add(array);
        }
      }
      for (const array of own) living.delete(array);
    });
  fc.assert(fc.property(steps, (list) => follow(list, new Set())));
});

test('an array from elsewhere is copied in, and one that is there stays', () => {
  scoped(() => {
    const copy = inArena(Uint16Array.of(1, 2, 3, 60_000).subarray(1));
    expect([...copy]).toEqual([2, 3, 60_000]);
    expect(addressOf(copy.subarray(1))).toBe(copy.byteOffset + 2);
  });
});
