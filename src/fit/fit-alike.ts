import { marginsKey } from '../models/registry.js';
import { groupBy } from '../support/arrays.js';
import { canonicalJson } from '../support/hash.js';
import type { FitJob, FitRequest, FoldModel } from '../targets/common/target.js';
import type { FitContext, Fold } from './fold.js';

/** Requests that differ only in how their margins become predictions share one fit. Gives each group's places. */
export const alikeRequests = (requests: readonly FitRequest[]): number[][] => [
  ...groupBy(
    [...requests.keys()],
    (at) => canonicalJson(requests[at].resampling) + marginsKey(requests[at].model),
  ).values(),
];

/** Fits each group of alike requests once, and hands `use` the fit with the group's places. */
export function fitAlike(
  { target, seed }: FitContext,
  { training, present }: Fold,
  requests: readonly FitRequest[],
  wanted: Pick<FitJob, 'matrices' | 'strongest' | 'keepsModels'>,
  use: (fitted: FoldModel, places: readonly number[]) => void,
): void {
  const groups = alikeRequests(requests);
  const distinct = groups.map((places) => ({
    ...requests[places[0]],
    explain: places.some((at) => requests[at].explain),
  }));
  target.fit({ training, present, seed, requests: distinct, ...wanted }, (fitted, group) => use(fitted, groups[group]));
}
