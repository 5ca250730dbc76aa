// Will the winner's score hold, and where does it fail? docs/checks.md describes each check and slice.

import { type Check, checkOf, type Finding } from '../analysis/run/checks.js';
import type { SliceRows } from '../analysis/run/predictions.js';
import { rankedTrials } from '../analysis/run/scores.js';
import type { Slicing } from '../analysis/run/slices.js';
import type { SweepSummary } from '../analysis/summarise.js';
import type { SweepFits } from '../analysis/trial-fits.js';
import { winnerWarnings } from '../analysis/warnings.js';
import { blindName } from '../analysis/winner.js';
import type { Dataset } from '../data/dataset.js';
import { firstEqualRows } from '../data/equal-rows.js';
import { meaningOf } from '../data/labels.js';
import { TRAINING } from '../data/partition.js';
import { firstSimilarRows } from '../data/similar-rows.js';
import type { Split } from '../data/split.js';
import type { Experiment } from '../experiment/experiment.js';
import { slicedColumns } from '../experiment/report-options.js';
import { type Messages, safe } from '../support/messages.js';
import { quoted } from '../support/wording.js';
import { byColumn, byLength, byNovelty, type Division } from './divisions.js';
import { type Evidence, heldOutRowsOf } from './evidence.js';
import { leakCheck, tellingColumns } from './leak.js';
import { shiftCheck } from './shift.js';
import { scoreSlices } from './slices.js';
import { testGapCheck } from './test-gap.js';
import { noveltyOf, sampleTexts } from './text-sample.js';

/** A column that nobody named is sliced if it has from two to this many values, and this many rows for each. */
const [MOST_CATEGORIES, ROWS_PER_CATEGORY] = [20, 10];

function copiesCheck({ crossings: { warnings, notes } }: Split): Finding {
  if (warnings.length > 0) return ['warning', safe(warnings[0])];
  return [
    'passed',
    safe(
      notes[0]?.replace(/ That can flatter the scores\..*/, ' They are too few to matter.') ??
        'No text, and no near copy of one, is on both sides of the split.',
    ),
  ];
}

function baselineCheck(
  { best }: Evidence,
  { labelBlind, correctedScore = null }: SweepSummary,
  sweep: SweepFits,
): Finding {
  if (!labelBlind?.verdict) return ['skipped', safe('The best trial has no score to compare with a baseline.')];
  const [warning] = winnerWarnings(best, { labelBlind, correctedScore }, sweep);
  return warning
    ? ['warning', safe(warning)]
    : ['passed', safe(`The best trial beats ${blindName(labelBlind)}, by more than chance.`)];
}

function isCategorical({ name, values }: Dataset['columns'][number]): boolean {
  const firsts = firstEqualRows(values);
  const count = new Set(firsts).size;
  const isFew = count >= 2 && count <= Math.min(MOST_CATEGORIES, firsts.length / ROWS_PER_CATEGORY);
  return isFew && slicedColumns([name]).length > 0;
}

function divisionsOf(
  { dataset, split, sample, heldOut: { rows } }: Evidence,
  experiment: Experiment,
  unfit: readonly string[],
): Division[] {
  const named = slicedColumns(experiment.slices).flatMap((options) => {
    const column = dataset.columns.find(({ name }) => name === String(options.column));
    if (!column) return [];
    // Each group would be a single unit, of which nothing can be said.
    const similar = String(experiment.split.group) === column.name && firstSimilarRows(dataset.texts);
    return { ...byColumn(column.values, rows, options), ...(similar && { units: rows.map((row) => similar[row]) }) };
  });
  const found = (dataset.otherColumns ?? [])
    .filter((column) => !unfit.includes(column.name) && isCategorical(column))
    .map(({ name, values }) => byColumn(values, rows, { column: name, as: 'categories' }));
  const novelty = new Float64Array(dataset.labels.length).fill(Number.NaN);
  noveltyOf(sample, split).forEach((share, at) => {
    novelty[sample.rows[at]] = share;
  });
  const all = [
    ...named,
    ...found,
    byLength(dataset.texts, rows),
    byNovelty(new Float64Array(rows).map((row) => novelty[row])),
  ];
  return all.filter(({ by }, at) => all.findIndex((other) => other.by === by) === at);
}

/** Undefined for a run with no winner. Each check that warns does so through `messages` too. */
export function checkRun(
  { experiment, dataset, split }: { experiment: Experiment; dataset: Dataset; split: Split },
  fits: SweepFits,
  found: SweepSummary,
  messages: Messages,
): { checks: Check[]; slices: Slicing[]; rows: SliceRows } | undefined {
  const sweep = { ...fits, foldsPerRepeat: split.foldsPerRepeat };
  const ranked = rankedTrials(found.trials);
  const best = ranked.find(({ id }) => id === found.best);
  if (!best) return undefined;
  const rivals = ranked.filter(
    (own) => own !== best && found.finalists.includes(own.id) && own.params.model.type !== 'majority',
  );
  const ids = [best, ...rivals].map(({ id }) => id);
  const heldOut = heldOutRowsOf(sweep, ids, 'both') ?? heldOutRowsOf(sweep, ids, 'test');
  if (!heldOut) return undefined;
  const cleaning =
    best.params.features ?? ranked.find(({ id }) => best.kind === 'ensemble' && id !== best.id)?.params.features;
  const sample = sampleTexts(dataset, split, cleaning ?? null, experiment.seed);
  const evidence = { dataset, split, run: { ...found, metric: experiment.metric }, best, sample, heldOut };

  const telling = tellingColumns(evidence);
  for (const { name, isRead } of telling)
    if (!isRead) messages.note(`The column ${quoted(name)} would give the label away. No model reads it.`);
  const findings = {
    leak: leakCheck(evidence, telling),
    shift: shiftCheck(evidence),
    testGap: testGapCheck(evidence, split.test ? heldOutRowsOf(sweep, [best.id], 'folds') : undefined),
    copies: copiesCheck(split),
    baseline: baselineCheck(evidence, found, sweep),
  };
  for (const [status, message] of Object.values(findings)) if (status === 'warning') messages.warn(message);

  // The folds' rows can stand in for more test rows only if they are of the same kind, and their models as well trained.
  const isUnlike = experiment.split.time !== undefined || [findings.shift[0], findings.testGap[0]].includes('warning');
  const sliced = (isUnlike && heldOutRowsOf(sweep, ids, 'test')) || heldOut;
  const unfit = [...telling.map(({ name }) => name), ...dataset.summary.text];
  const divisions = divisionsOf({ ...evidence, heldOut: sliced }, experiment, unfit);
  const { rows, scored, predictions } = sliced;
  return {
    checks: Object.entries(findings).map(([name, finding]) => checkOf(name as Check['name'], finding)),
    slices: scoreSlices(sliced, divisions),
    rows: {
      ...{ trial: best.id, rows, labels: scored.labels, ...meaningOf(dataset), predictions },
      source: rows.some((row) => split.training[row] === TRAINING) ? 'folds' : 'test',
      places: divisions.map(({ groups }) => groups.map(({ places }) => new Int32Array(places))),
    },
  };
}
