// The parts of a run's report that a paper needs, as plain data.

import type { RunSummary } from '../../analysis/run/summary.js';
import { methodParagraph } from '../../report/text/method.js';
import { readExperiment } from '../../store/runs.js';

export { finalistScores, finalistsOf } from '../../report/text/finalists.js';

export const methodOf = (run: RunSummary): string => methodParagraph(run, readExperiment(run.dir));
