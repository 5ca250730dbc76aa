import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { codeOf, messageOf } from '../../src/support/errors.js';

test("an error from another realm, as Node's are under Jest, keeps its code and message", () => {
  const error = runInNewContext("Object.assign(new Error('no such file'), { code: 'ENOENT' })");
  expect(error).not.toBeInstanceOf(Error);
  expect([codeOf(error), messageOf(error)]).toEqual(['ENOENT', 'no such file']);
  expect([codeOf(null), messageOf('plain')]).toEqual([undefined, 'plain']);
});
