import type { CompletedTrial, Interval, RunSummary, Trial } from '../../api/stored/results.js';
import {
  blindName,
  distinctResults,
  embeddingGain,
  flatOptions,
  formatOptions,
  formatValue,
  isRanked,
  labelBlindOf,
  modelName,
  rankedTrials,
  shortOption,
  trialName,
  varyingOptions,
  wordsFor,
} from '../../api/stored/results.js';
import { capitalised, counted, formatCount } from '../../support/wording.js';
import { bestAmong } from './best.js';
import { formatDifference, formatFolds, formatInterval, formatPValue, formatScore } from './numbers.js';
import { publishedBlocks } from './published.js';
import { rivalBlocks } from './rivals.js';
import { sliceLines } from './slices.js';
import {
  type Block,
  factsTable,
  fittingTable,
  formatText,
  type TextField,
  type TextTable,
  tableOf,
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

const MARKS = { close: '=', unclear: '?', worse: ' ' };
const AGAINST_BLIND = {
  better: '',
  unclear: " The best trial's lead could be chance.",
  notBetter: ' The best trial is no better.',
};

/** Each trial that has a row, and those that are folded into it. */
type Results = ReadonlyMap<CompletedTrial, readonly CompletedTrial[]>;

function markOf(trial: CompletedTrial, run: RunSummary): string {
  return trial.id === run.best ? '*' : MARKS[trial.versusBest?.verdict ?? 'worse'];
}

/** The fullest layout that fits; failing all, one whose names wrap, with a key to the options that rows share. */
function rankingTables(run: RunSummary, results: Results, width: number): TextTable[] {
  const shown = [...results.keys()];
  const { metric } = run;
  const varying = varyingOptions(run.trials);
  const identity: TextField<CompletedTrial>[] = [
    { title: 'rank', align: 'right', of: (trial) => `${trial.testOnly ? '-' : trial.rank} ${markOf(trial, run)}` },
    { title: 'trial', of: (trial) => trial.id + (results.get(trial)?.length ? ` +${results.get(trial)?.length}` : '') },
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
    {
      title: 'cv ±std',
      align: 'right',
      of: (trial) => formatFolds(trial.cv?.[metric]) || (trial.cv ? 'n/a' : ''),
      isBest: bestAmong(shown, metric, (trial) => trial.cv?.[metric]?.mean),
    },
    {
      title: 'test',
      align: 'right',
      of: (trial) => formatScore(trial.test?.[metric]) || (trial.test ? 'n/a' : ''),
      isBest: bestAmong(shown, metric, (trial) => trial.test?.[metric]),
    },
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

function keyToMarks(run: RunSummary, ranked: readonly CompletedTrial[], shown: Results): string[] {
  const explained = (mark: string, meaning: string): string[] => {
    const count = ranked.filter((trial) => markOf(trial, run) === mark).length;
    return count > 0 ? [`${mark} ${meaning} (${counted(count, 'trial')})`] : [];
  };
  const isFolded = [...shown.values()].some((repeats) => repeats.length > 0);
  return [
    ['* best', ...explained('=', 'close to it'), ...explained('?', 'too noisy to tell')].join('   '),
    ...(isFolded ? ['+n: that many more trials make the same predictions'] : []),
  ];
}

function winnerLines(run: RunSummary, [best, ...rivals]: readonly CompletedTrial[]): string[] {
  const { metric, correctedScore: corrected } = run;
  const within = (interval: Interval | null): string => (interval ? ` (95% interval ${formatInterval(interval)})` : '');
  const lines: string[] = [];
  if (corrected && rivals.length > 0) {
    const expected = `${formatScore(corrected.score)}${within(corrected.interval)}`;
    lines.push(`Corrected for its luck in being picked, its ${metric} is ${expected}.`);
  } else if (best.testInterval) {
    lines.push(`Its test ${metric} is ${formatScore(best.test?.[metric])}${within(best.testInterval)}.`);
  } else if (corrected) lines.push(`Its ${metric} is ${formatScore(corrected.score)}${within(corrected.interval)}.`);
  const others = wordsFor(run.data).alsoShown.filter((other) => other !== metric);
  const scores = others.map((other) => `${other} ${formatScore(best.test?.[other] ?? best.cv?.[other]?.mean)}`);
  if (scores.length > 0) lines.push(`On the same rows it has ${scores.join(', ')}.`);
  const blind = labelBlindOf(run);
  const floors = (['cv', 'test'] as const).flatMap((source) =>
    typeof blind?.[source] === 'number' ? `${formatScore(blind[source])} (${source})` : [],
  );
  if (blind && floors.length > 0) {
    lines.push(
      `${capitalised(blindName(blind))} scores ${floors.join(', ')}.${AGAINST_BLIND[blind.verdict ?? 'better']}`,
    );
  }
  return lines;
}

function embeddingLines(run: RunSummary): string[] {
  const test = embeddingGain(run)?.test;
  return test
    ? [`The best with embeddings against the best without: ${formatDifference(test)}, p ${formatPValue(test.pValue)}.`]
    : [];
}

function unrankedLines({ trials }: RunSummary): string[] {
  const counts = (['failed', 'eliminated', 'interrupted'] as const).flatMap((status) => {
    const count = trials.filter((trial) => trial.status === status).length;
    return count > 0 ? `${formatCount(count)} ${status}` : [];
  });
  return counts.length > 0 ? [`Not ranked: ${counts.join(', ')}.`] : [];
}

/** The `top` results, and the best of each model wherever it ranks. With no limit, every trial has a row. */
export function leaderboardBlocks(
  run: RunSummary,
  top: number = DEFAULT_TOP,
  width: number = terminalWidth(),
): Block[] {
  const ranked = rankedTrials(run.trials);
  if (ranked.length === 0) return [{ lines: [WITHOUT_RANKING[run.status], ...unrankedLines(run)] }];
  const results =
    top === Infinity ? ranked.map((trial): [CompletedTrial, []] => [trial, []]) : [...distinctResults(run)];
  const shown: Results = new Map(results.filter(([{ id }], place) => place < top || run.finalists.includes(id)));
  const hidden = ranked.length - [...shown].flat(2).length;
  const more = hidden > 0 ? [`${formatCount(hidden)} more: textsweep show ${run.id} --all`] : [];
  const basis = run.rankedBy === 'cv' ? `over ${counted(run.split.folds, 'fold')}` : 'on the test set';
  return [
    {
      heading: `${counted(ranked.filter(({ testOnly }) => !testOnly).length, 'trial')} ranked by ${run.metric} ${basis}`,
    },
    ...rankingTables(run, shown, width),
    {
      lines: [
        ...keyToMarks(run, ranked, shown),
        ...winnerLines(run, ranked),
        ...embeddingLines(run),
        ...sliceLines(run),
        ...more,
        ...unrankedLines(run),
      ],
    },
    ...rivalBlocks(run, width),
    ...publishedBlocks(run.published),
  ];
}

/** The first `top` of some of a run's trials, a row each. */
export function matchingBlocks(
  run: RunSummary,
  trials: readonly Trial[],
  top: number = DEFAULT_TOP,
  width: number = terminalWidth(),
): Block[] {
  if (trials.length === 0) return [{ lines: ['No trial matches.'] }];
  const shown = trials.slice(0, top);
  const ranked = rankedTrials(shown);
  const results: Results = new Map(ranked.map((trial) => [trial, []]));
  const varying = varyingOptions(run.trials);
  const unranked = tableOf(
    shown.filter((trial) => !isRanked(trial)),
    [
      { title: 'trial', of: ({ id }) => id },
      { title: 'model', wraps: true, of: (trial) => trialName(trial, varying) },
      { title: 'status', of: ({ status }) => status },
      { title: 'error', wraps: true, of: (trial) => (trial.status === 'failed' ? trial.error : '') },
    ],
  );
  const hidden = trials.length - shown.length;
  return [
    { heading: `${formatCount(trials.length)} of ${counted(run.trials.length, 'trial')}, ranked by ${run.metric}` },
    ...(ranked.length > 0
      ? [...rankingTables(run, results, width), { lines: keyToMarks(run, rankedTrials(trials), results) }]
      : []),
    ...(unranked.rows.length > 0 ? [unranked] : []),
    { lines: hidden > 0 ? [`${formatCount(hidden)} more: add --all`] : [] },
  ];
}

export function formatLeaderboard(run: RunSummary, width: number = terminalWidth()): string {
  return formatText(leaderboardBlocks(run, DEFAULT_TOP, width), width);
}
