// What a front end needs to read the verbs' results.
export type { Change } from '../../analysis/changes.js';
export type { Comparison, RunDifference } from '../../analysis/comparison.js';
export { decidingTest, hasOwnRows, OWN_ROWS, settingName } from '../../analysis/comparison.js';
export { embeddingGain } from '../../analysis/embedding-gain.js';
export { filterableRuns, filterableTrials, filterTrials } from '../../analysis/query.js';
export type { Reproduction } from '../../analysis/reproduction.js';
export type { RunHeader } from '../../analysis/run/header.js';
export {
  bestTrial,
  distinctResults,
  findTrial,
  isRanked,
  metricsOfRun,
  rankedTrials,
} from '../../analysis/run/scores.js';
export { type Slicing, sliceFindings } from '../../analysis/run/slices.js';
export type { CompletedTrial, FoldScores, PublishedFigure, RunSummary, Trial } from '../../analysis/run/summary.js';
export {
  flatOptions,
  formatOptions,
  formatValue,
  modelName,
  shortOption,
  trialName,
  trialOptions,
  varyingOptions,
} from '../../analysis/run/trial-names.js';
export type { SuiteModel, SuiteSummary } from '../../analysis/suite-summary.js';
export { stateIn } from '../../analysis/suite-summary.js';
export { choiceName, choiceVerdict, completedOf, suiteCautions, suiteVerdict } from '../../analysis/suite-verdict.js';
export { blindName, labelBlindOf } from '../../analysis/winner.js';
export type { TargetKind } from '../../data/summary.js';
export { distinctPipelines } from '../../experiment/identity.js';
export { familyOf } from '../../experiment/trial.js';
export type { Inspection } from '../../io/inspect.js';
export { direction, isBetter } from '../../metrics/direction.js';
export { METRICS } from '../../metrics/table.js';
export type { Difference, Interval, Metric } from '../../metrics/types.js';
export { wordsFor } from '../../report/text/kinds.js';
export { rivalTable, rivalVerdicts } from '../../report/text/rivals.js';
export type { RunBench, TrialCost } from '../../store/bench.js';
export { withClassNames } from '../../store/class-names.js';
export { trialsCsv, trialsTable } from '../../store/trials-csv.js';
export type { PreparedRun } from '../../sweep/prepare.js';
export type { Progress } from '../../sweep/run.js';
