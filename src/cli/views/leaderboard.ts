import type { CompletedTrial, RunSummary } from '../../api/results.js';
import {
  flatOptions,
  formatOptions,
  formatValue,
  modelName,
  rankedTrials,
  shortOption,
  trialName,
  varyingOptions,
} from '../../api/results.js';
import { counted, formatCount } from '../../support/wording.js';
import { formatDifference, formatFolds, formatInterval, formatScore } from './numbers.js';
import {
  type Block,
  factsTable,
  fittingTable,
  formatText,
  type TextField,
  type TextTable,
  terminalWidth,
} from './table.js';

const DEFAULT_TOP = 10;
/** Even when piped, a column for each of many options is too much to read. */
const MAX_WIDTH = 160;
const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
/** Fewer than these are quicker to read in place than to look up. */
const MIN_KEYED_OPTIONS = 3;

const WITHOUT_RANKING: Record<RunSummary['status'], string> = {
  running: 'The run is still going. Its trials are ranked when it ends.',
  interrupted: 'The run stopped before any trial was ranked. The same command resumes from its cached fits.',
  failed: 'No trial completed.',
  completed: 'No trial completed.',
};

function markOf(trial: CompletedTrial, run: RunSummary): string {
  if (trial.id === run.best) return '*';
  return trial.versusBest?.tied ? '=' : ' ';
}

/** The fullest layout that fits; failing all, one whose names wrap, with a key to the options that rows share. */
function rankingTables(run: RunSummary, shown: readonly CompletedTrial[], width: number): TextTable[] {
  const { metric } = run;
  const varying = varyingOptions(run.trials);
  const identity: TextField<CompletedTrial>[] = [
    { title: 'rank', align: 'right', of: (trial) => `${trial.rank} ${markOf(trial, run)}` },
    { title: 'trial', of: (trial) => trial.id },
  ];
  const apart: TextField<CompletedTrial>[] = [
    { title: 'model', of: (trial) => modelName(trial, varying) },
    ...varying.shared.map((path) => ({
      title: shortOption(path),
      of: (trial: CompletedTrial) => formatValue(flatOptions(trial.params).get(path) ?? ''),
    })),
  ];
  const together: TextField<CompletedTrial> = { title: 'model', wraps: true, of: (trial) => trialName(trial, varying) };
  const scores: TextField<CompletedTrial>[] = [
    { title: 'cv ±std', align: 'right', of: (trial) => formatFolds(trial.cv?.[metric]) || (trial.cv ? 'n/a' : '') },
    { title: 'test', align: 'right', of: (trial) => formatScore(trial.test?.[metric]) || (trial.test ? 'n/a' : '') },
  ];
  const versus: TextField<CompletedTrial> = {
    title: 'against the best (95%)',
    of: (trial) => (trial.id === run.best ? '' : formatDifference(trial.versusBest)),
  };
  const setOf = ({ params }: CompletedTrial): string => formatOptions(params, varying.shared);
  const sets = [...new Set(shown.map(setOf))].filter(Boolean);
  const letterOf = (set: string): string => LETTERS[sets.indexOf(set)] ?? '';
  const hasKey =
    varying.shared.length >= MIN_KEYED_OPTIONS && sets.length <= Math.min(shown.length / 2, LETTERS.length);
  const keyed: TextField<CompletedTrial>[] = [
    { ...apart[0], wraps: true },
    { title: 'with', of: (trial) => letterOf(setOf(trial)) },
  ];
  const layouts = [
    [...identity, ...apart, ...scores, versus],
    [...identity, ...apart, ...scores],
    [...identity, ...(hasKey ? keyed : [together]), ...scores],
  ];
  const table = fittingTable(shown, layouts, Math.min(width, MAX_WIDTH));
  return table.columns.includes(keyed[1]) ? [table, factsTable(sets.map((set) => [letterOf(set), set]))] : [table];
}

function footnotes(run: RunSummary, ranked: readonly CompletedTrial[], shown: number): string[] {
  const [best] = ranked;
  const { baseline, metric } = run;
  const tied = ranked.filter((trial) => markOf(trial, run) === '=').length;
  const lines = [tied > 0 ? `* best   = cannot be told from the best (${counted(tied, 'trial')})` : '* best'];
  if (best.testInterval) {
    const interval = formatInterval(best.testInterval);
    lines.push(`Its test ${metric} is ${formatScore(best.test?.[metric])} (95% interval ${interval}).`);
  }
  const floors = Object.entries({ cv: baseline.cv?.mean, test: baseline.test }).flatMap(([source, score]) =>
    typeof score === 'number' ? `${formatScore(score)} (${source})` : [],
  );
  if (floors.length > 0) lines.push(`Always predicting "${baseline.label}" scores ${floors.join(', ')}.`);
  if (shown < ranked.length) {
    lines.push(`${formatCount(ranked.length - shown)} more: textsweep show ${run.id} --all`);
  }
  return lines;
}

function unrankedLines({ trials }: RunSummary): string[] {
  const counts = (['failed', 'eliminated', 'interrupted'] as const).flatMap((status) => {
    const count = trials.filter((trial) => trial.status === status).length;
    return count > 0 ? `${formatCount(count)} ${status}` : [];
  });
  return counts.length > 0 ? [`Not ranked: ${counts.join(', ')}.`] : [];
}

/** The `top` trials, and the best of each model wherever it ranks. */
export function leaderboardBlocks(
  run: RunSummary,
  top: number = DEFAULT_TOP,
  width: number = terminalWidth(),
): Block[] {
  const ranked = rankedTrials(run.trials);
  if (ranked.length === 0) return [{ lines: [WITHOUT_RANKING[run.status], ...unrankedLines(run)] }];
  const shown = ranked.filter((trial, place) => place < top || run.finalists.includes(trial.id));
  const basis = run.rankedBy === 'cv' ? `over ${counted(run.split.folds, 'fold')}` : 'on the test set';
  return [
    { heading: `${counted(ranked.length, 'trial')} ranked by ${run.metric} ${basis}` },
    ...rankingTables(run, shown, width),
    { lines: [...footnotes(run, ranked, shown.length), ...unrankedLines(run)] },
  ];
}

export function formatLeaderboard(run: RunSummary, width: number = terminalWidth()): string {
  return formatText(leaderboardBlocks(run, DEFAULT_TOP, width), width);
}
