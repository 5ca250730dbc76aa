// Apart from the other verbs on stored runs, so that listing loads little.
import { queryRuns, type RunQuery } from '../../analysis/query.js';
import type { RunHeader } from '../../analysis/run/header.js';
import { listRunHeaders } from '../../store/runs.js';
import { type Listeners, Messages } from '../../support/messages.js';

export { RUN_FIELDS } from '../../analysis/query.js';
export { listSuites } from '../../store/suite.js';

/** `stored` counts the runs before the query. */
export function findRuns(request: RunQuery & Listeners & { readonly results: string }): {
  runs: RunHeader[];
  stored: number;
} {
  const stored = listRunHeaders(request.results, new Messages(request).warn);
  return { runs: queryRuns(stored, request), stored: stored.length };
}
