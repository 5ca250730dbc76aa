import type { Task } from '../../fit/task.js';
import { definitionOf } from '../../models/registry.js';
import { blockPlans } from '../../predict/features/block-plan.js';
import { groupBy } from '../../support/arrays.js';
import { canonicalJson } from '../../support/hash.js';

function effortOf({ features, fits }: Task): number {
  const slow = fits.some(({ model }) => definitionOf(model.type).slow);
  const lengths = blockPlans(features).flatMap((plan) => plan.lengths);
  return (slow ? 100 : 0) + lengths.length + (features.norm === 'none' ? 0.5 : 0);
}

/**
 * One text setting at a time, so that few are in memory at once and none is tokenised twice.
 * Within a setting long tasks go first, so that short ones fill the gaps at the end.
 */
export function inWorkingOrder<Item extends { readonly task: Task }>(items: readonly Item[]): Item[] {
  const rated = items.map((item) => ({ item, effort: effortOf(item.task) }));
  const bySetting = groupBy(rated, ({ item }) => canonicalJson(blockPlans(item.task.features)[0]?.text ?? null));
  return [...bySetting.values()].flatMap((alike) => alike.sort((a, b) => b.effort - a.effort).map(({ item }) => item));
}
