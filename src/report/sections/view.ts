import type { RunDetails } from '../../analysis/details/details.js';
import type { TrialPredictions } from '../../analysis/run/predictions.js';
import { distinctResults, rankedTrials, rankingScore } from '../../analysis/run/scores.js';
import type { Breakdown, CompletedTrial, RunSummary, Trial } from '../../analysis/run/summary.js';
import { trialOptions, type VaryingOptions, varyingOptions } from '../../analysis/run/trial-names.js';
import { familyOf } from '../../experiment/trial.js';
import type { RunBench } from '../../store/bench.js';
import { Figures } from '../page/figures.js';
import { finalistsOf } from '../text/finalists.js';
import { counted, metricName } from '../text/format.js';
import { type KindWords, wordsFor } from '../text/kinds.js';

/** All that is stored of a run. Any part but the summary may be missing. */
export interface StoredRun {
  readonly run: RunSummary;
  readonly experiment?: Readonly<Record<string, unknown>>;
  readonly details?: RunDetails;
  readonly bench?: RunBench;
  readonly sourceText: boolean;
  readonly predictions: ReadonlyMap<string, TrialPredictions>;
  /** Why parts are missing, as sentences. */
  readonly gaps: readonly string[];
}

/** A stored run, with what every section asks of it. */
export interface RunView extends StoredRun {
  readonly figures: Figures;
  readonly words: KindWords;
  readonly ranked: readonly CompletedTrial[];
  /** The ranked trials, each with those that only repeat its predictions. */
  readonly results: ReadonlyMap<CompletedTrial, readonly CompletedTrial[]>;
  readonly best: CompletedTrial | undefined;
  /** Best first, the ensemble among them. */
  readonly finalists: readonly CompletedTrial[];
  readonly varying: VaryingOptions;
  /** The ranking metric's name, for sentences and for axes. */
  readonly metric: string;
  readonly axis: string;
  /** The score that ranks it. */
  scoreOf(trial: Trial): number | null;
  /** Its model, told apart from the other finalists. */
  nameOf(trial: Trial): string;
  /** Its options that vary in this run, such as `C=1 ngrams=1-2`. */
  optionsOf(trial: Trial): string;
}

export function viewOf(stored: StoredRun): RunView {
  const { run } = stored;
  const ranked = rankedTrials(run.trials);
  const varying = varyingOptions(run.trials);
  const metric = metricName(run.metric, run);
  return {
    ...stored,
    figures: new Figures(run.name),
    words: wordsFor(run.data),
    ranked,
    results: distinctResults(run),
    best: ranked.find(({ id }) => id === run.best),
    ...finalistsOf(run),
    varying,
    metric,
    axis: `${run.rankedBy === 'cv' ? 'Cross-validated' : 'Test'} ${metric}`,
    scoreOf: (trial) => rankingScore(trial, run.metric),
    optionsOf: (trial) => trialOptions(trial, varying),
  };
}

/** A trial's predictions for the test rows, or failing those for the folds; and what to call those rows. */
export function heldOutOf({ breakdown }: CompletedTrial): { breakdown: Breakdown | null; rows: string } {
  return { breakdown: breakdown.test ?? breakdown.cv, rows: breakdown.test ? 'test rows' : 'held-out predictions' };
}

/** A finalist in the names of its charts' files, such as `linearSvc (tuned)`. */
export function fileNameOf({ nameOf }: RunView, trial: Trial): string {
  return familyOf(trial.params) + (nameOf(trial).match(/ \((tuned|untuned|entry \d+)\)$/)?.[0] ?? '');
}

export const classCount = ({ classes, data }: RunSummary): string =>
  counted(classes.length, wordsFor(data).noun, wordsFor(data).plural);

/** The classes by which the data's lengths, words and other columns were counted. */
export const chartedClasses = ({ classes, data }: RunSummary): readonly string[] =>
  wordsFor(data).isExclusive ? classes : ['All texts'];
