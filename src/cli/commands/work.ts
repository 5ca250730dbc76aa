// What the handlers load once they run, so that --help loads none of it. Each module that is loaded apart splits the
// bundle into more files, which slows the others. So only the commands that must start at once have their own.
export { fetchSource, initExperiment, inspect } from '../../api/data.js';
export { publishRuns } from '../../api/mlflow/publish.js';
export { benchRun } from '../../api/models/bench.js';
export { evaluateModel } from '../../api/models/evaluate.js';
export { exportRun } from '../../api/models/export.js';
export { auditRun } from '../../api/stored/audit.js';
export { methodOf } from '../../api/stored/paper.js';
export { reportRuns } from '../../api/stored/report.js';
export { filterTrials, findTrial } from '../../api/stored/results.js';
export {
  checkGate,
  clearCache,
  compareSummaries,
  measureCache,
  openSuite,
  openSummary,
  removeRuns,
  showRun,
  updatingIndexes,
} from '../../api/stored/runs.js';
export { tagRun } from '../../api/stored/tag.js';
export { dryRun } from '../../api/sweeps/dry-run.js';
export { rerunExperiment } from '../../api/sweeps/run.js';
export { writeSplits } from '../../api/sweeps/splits.js';
export { forEachDataset, runExperimentOrSuite, suiteRequests } from '../../api/sweeps/suite.js';
export { joinQueue } from '../../api/worker.js';
export { printRun, watchRun } from '../running/watch-run.js';
export { auditViews } from '../views/audit.js';
export { benchBlocks } from '../views/bench.js';
export { comparisonViews } from '../views/comparison.js';
export { formatDryRun } from '../views/dry-run.js';
export { evaluationViews } from '../views/evaluation.js';
export { inspectionBlocks } from '../views/inspection.js';
export { finalistViews, methodViews } from '../views/paper.js';
export { matchingViews, runViews } from '../views/run.js';
export { suiteViews } from '../views/suite.js';
export { trialViews } from '../views/trial.js';
