import { afterEach, expect, test, vi } from 'vitest';
import { formatDuration, progressDisplay } from '../../src/cli/terminal/progress.js';
import { project, runProject } from '../support/experiments.js';

afterEach(() => vi.unstubAllEnvs());

/** What is written for updates given as [seconds, done, cached, slow], out of 100 fits. */
function shown(stream, updates) {
  const written = [];
  let clock = 0;
  const display = progressDisplay({ ...stream, write: (text) => written.push(text) }, () => clock * 1000);
  for (const [seconds, done, cached = 0, slow] of updates) {
    clock = seconds;
    display.update({ done, cached, total: 100, slow });
  }
  display.clear();
  return written;
}

test('a pipe gets a few plain lines, and the time left counts only computed fits', () => {
  expect(
    shown({}, [
      [0, 40, 40],
      [1, 45, 40],
      [10, 60, 40],
      [11, 100, 40],
      [12, 100, 40],
    ]),
  ).toEqual(['40/100 fits (40 cached)\n', '60/100 fits (40 cached), about 20 s left\n', '100/100 fits (40 cached)\n']);
});

const slow = (done) => ({ done, cached: 0, total: 4 });

test('slow fits that come first do not set the pace of the quick ones', () => {
  // 4 slow fits take 10 s each, and 96 quick ones 0.25 s each.
  const updates = [
    [0, 0, 0, slow(0)],
    [20, 2, 0, slow(2)],
    [32, 50, 0, slow(2)],
    [52, 52, 0, slow(4)],
  ];
  expect(shown({}, updates).slice(1)).toEqual([
    '2/100 fits, at least 20 s left\n',
    '50/100 fits, about 32 s left\n',
    '52/100 fits, about 12 s left\n',
  ]);
});

test('no time is given while slow fits remain and none has been timed', () => {
  const updates = [
    [0, 0, 0, slow(0)],
    [5, 90, 0, slow(0)],
  ];
  expect(shown({}, updates).at(-1)).toBe('90/100 fits\n');
});

test('a run counts the fits of slow models apart, cached or not', async () => {
  const folder = project({ models: ['decisionTree', 'naiveBayes'], split: { test: 'none', folds: 3 } });
  for (const cached of [0, 3]) {
    const onProgress = vi.fn();
    await runProject(folder, { onProgress });
    expect(onProgress.mock.lastCall[0]).toMatchObject({ done: 6, slow: { done: 3, cached, total: 3 } });
  }
});

test('a terminal gets one bar, cut to its width and erased at the end', () => {
  vi.stubEnv('TERM', 'xterm');
  expect(
    shown({ isTTY: true, columns: 39 }, [
      [0, 0],
      [5, 50],
    ]),
  ).toEqual([
    '\r\u001b[K[------------------------] 0/100 fits',
    '\r\u001b[K[############------------] 50/100 fits',
    '\r\u001b[K',
  ]);
});

test('durations are rounded as they grow', () => {
  expect([0.2, 59.6, 125, 900, 3599, 7500].map(formatDuration)).toEqual([
    '1 s',
    '1 min 0 s',
    '2 min 5 s',
    '15 min',
    '1 h 0 min',
    '2 h 5 min',
  ]);
});
