import { type Messages, safe } from '../support/messages.js';
import { counted, quoted } from '../support/wording.js';
import type { LabelledRows } from './dataset.js';
import { classRowCounts } from './labels.js';
import type { SplitOptions } from './split-options.js';
import type { ClassWords } from './stratify.js';
import { NO_PART } from './stratify.js';

const MAX_CLASSES_NAMED = 10;
/** With fewer, the 95% interval of a class's recall can span more than 0.6. */
const MIN_ROWS_TO_JUDGE = 10;
/** Below this share of the rows, near copies cannot move a score by a point. */
const MANY_NEAR_COPIES = 0.01;

export function warnOfSmallClasses(
  data: LabelledRows,
  { one, many, whenRare: fix }: ClassWords,
  test: Int16Array,
  folds: number,
  { warn }: Messages,
): void {
  const say = (sizes: Int32Array, isSmall: (label: number) => boolean, problem: string): void => {
    const small = data.classes.flatMap((name, label) => (isSmall(label) ? `${quoted(name)} (${sizes[label]})` : []));
    const others = small.length - MAX_CLASSES_NAMED;
    const named = small.slice(0, MAX_CLASSES_NAMED).join(', ') + (others > 0 ? ` and ${others} more` : '');
    if (small.length > 0)
      warn(safe(`${small.length === 1 ? `The ${one} ${named} has` : `The ${many} ${named} have`} ${problem}`));
  };
  const trained = classRowCounts(data, test, 0);
  const isUntrained = (label: number): boolean => trained[label] < Math.max(folds, 1);
  say(
    trained,
    isUntrained,
    folds === 0
      ? 'no training rows, so no model can learn to predict that.'
      : `fewer training rows than the ${folds} folds: too few to learn or to judge. ${fix}`,
  );
  const hasTest = test.includes(1);
  const scored = hasTest ? classRowCounts(data, test, 1) : trained;
  say(
    scored,
    (label) => scored[label] < MIN_ROWS_TO_JUDGE && !isUntrained(label),
    `too few ${hasTest ? 'test ' : ''}rows to judge. ${fix}`,
  );
}

/** The groups that have rows in more than one part. */
function crossing(groups: Int32Array, parts: Int16Array): Set<number> {
  const seenIn = new Int16Array(groups.length).fill(NO_PART);
  const found = new Set<number>();
  for (let row = 0; row < groups.length; row++) {
    if (parts[row] === NO_PART) continue;
    if (seenIn[groups[row]] === NO_PART) seenIn[groups[row]] = parts[row];
    else if (seenIn[groups[row]] !== parts[row]) found.add(groups[row]);
  }
  return found;
}

/** The rows that have a near copy in another part, and no exact one. */
function countNearCopies({ equalTexts, similarTexts }: Groupings, parts: Int16Array): number {
  const [equal, similar] = [crossing(equalTexts, parts), crossing(similarTexts, parts)];
  let count = 0;
  for (let row = 0; row < parts.length && similar.size > 0; row++) {
    if (parts[row] !== NO_PART && similar.has(similarTexts[row]) && !equal.has(equalTexts[row])) count++;
  }
  return count;
}

/** For each row, the first row with the same text, a similar text, and the same value of `split.group`. */
export interface Groupings {
  readonly equalTexts: Int32Array;
  readonly similarTexts: Int32Array;
  readonly columnGroups: Int32Array | null;
}

export function warnOfCrossings(
  { test, folds }: { readonly test: Int16Array; readonly folds: Int16Array | undefined },
  groupings: Groupings,
  options: SplitOptions,
  { note, warn }: Messages,
): void {
  const byTime = options.strategy === 'time';
  const splits = [
    {
      parts: test,
      place: 'both the training rows and the test set',
      isGiven: byTime || typeof options.test === 'object',
    },
    {
      parts: folds,
      place: 'more than one fold',
      isGiven: byTime || typeof options.folds === 'object' || options.strategy === 'interleaved',
    },
  ];
  const obeyed = byTime ? 'A split by time cannot keep them together' : 'The split is obeyed as given';
  for (const { parts, place, isGiven } of splits) {
    if (!parts) continue;
    const occur = (count: number, noun: string): string =>
      `${counted(count, noun)} occur${count === 1 ? 's' : ''} in ${place}`;
    const equal = crossing(groupings.equalTexts, parts).size;
    if (equal > 0) {
      const fix = isGiven
        ? `${obeyed}; split.duplicates: drop leaves the copies out.`
        : 'split.duplicates: group keeps equal texts together.';
      warn(safe(`${occur(equal, 'text')}, which can flatter the scores. ${fix}`));
    }
    const groups = groupings.columnGroups ? crossing(groupings.columnGroups, parts).size : 0;
    if (groups > 0) warn(safe(`${occur(groups, `"${options.group}" group`)}. ${obeyed}.`));
  }
  const near = splits.flatMap(({ parts, ...split }) => {
    const rows = parts ? countNearCopies(groupings, parts) : 0;
    return rows > 0 ? { ...split, rows } : [];
  });
  if (near.length === 0) return;
  const counts = near.map(({ rows, place }) => `${counted(rows, 'row')} in ${place}`).join('; ');
  const fix = near.every(({ isGiven }) => isGiven) ? `${obeyed}.` : 'split.duplicates: similar keeps them together.';
  const message =
    `Near copies, which differ only in case, spacing, punctuation, URLs or mentions, cross the split: ${counts}. ` +
    `That can flatter the scores. ${fix}`;
  if (near.some(({ rows }) => rows >= MANY_NEAR_COPIES * test.length)) warn(safe(message));
  else note(message);
}
