import { expect, test } from 'vitest';
import { countFits, runSearch } from '../../src/sweep/search.js';

const HALVING = { method: 'halving', factor: 3 };
const trials = Array.from({ length: 90 }, (_, id) => ({ id, entries: [id < 10 ? 0 : 1], params: { model: {} } }));

async function search(strategy, scoreOf, metric = 'accuracy') {
  const asked = [];
  const eliminated = [];
  const ranked = await runSearch({
    ...{ trials, folds: 5, search: strategy, metric },
    score: async (proposals) => asked.push(...proposals) && proposals.map(({ trial, fold }) => scoreOf(trial.id, fold)),
    eliminate: (dropped) => eliminated.push(...dropped),
  });
  const perFold = [0, 1, 2, 3, 4].map((fold) => asked.filter((proposal) => proposal.fold === fold).length);
  return { ids: ranked.map(({ id }) => id), perFold, eliminated };
}

test('a grid scores every trial on every fold, and ranks them', async () => {
  const { ids, perFold } = await search({ method: 'grid' }, (id) => id);
  expect(perFold).toEqual([90, 90, 90, 90, 90]);
  expect(ids.slice(0, 3)).toEqual([89, 88, 87]);
});

test('halving keeps a third each round, and always the leader of each entry', async () => {
  const { ids, perFold, eliminated } = await search(HALVING, (id) => id);
  expect(perFold).toEqual([90, 30, 10, 10, 3]);
  expect(countFits(HALVING, trials, 5)).toBe(143);
  expect(ids).toEqual([89, 88, 9]);
  expect(eliminated).toHaveLength(87);
});

test('halving judges by all the folds so far', async () => {
  const { ids } = await search(HALVING, (id, fold) => (id === 70 && fold === 1 ? 1000 : id));
  expect(ids[0]).toBe(70);
});

test('a lower log loss is better, no score is worst, and a failed trial drops out', async () => {
  const scoreOf = (id, fold) => (id === 0 ? null : id === 1 && fold === 2 ? 'failed' : id);
  const { ids } = await search({ method: 'grid' }, scoreOf, 'logLoss');
  expect([ids[0], ids.at(-1), ids.length]).toEqual([2, 0, 89]);
});

test('halving drops no trial on a fold that the metric could not score', async () => {
  const { ids, perFold } = await search(HALVING, (id, fold) => (fold === 0 ? null : id), 'rocAuc');
  expect([ids[0], perFold[1]]).toEqual([89, 90]);
});
