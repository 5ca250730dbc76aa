import { expect, test, vi } from 'vitest';
import { Messages, safe, say } from '../../src/support/messages.js';

test('a private page gets only the words of a template and what is vouched for, also through another collector', () => {
  const inner = new Messages();
  inner.warn('Row 7 says hello');
  inner.warn(say`${safe('2 rows')} start\u0020with ${say`"${'hello'}"`}.`);
  const onWarning = vi.fn();
  const outer = new Messages({ onWarning });
  outer.add(inner.recorded());
  const warnings = ['Row 7 says hello', '2 rows start with "hello".'];
  expect(outer.recorded()).toEqual({ notes: [], warnings, privateWarnings: [null, '2 rows start with "…".'] });
  expect(onWarning.mock.calls.flat()).toEqual(warnings);
});
