import type { LabelledRows } from './dataset.js';
import type { SplitOptions } from './split-options.js';
import { NO_PART } from './stratify.js';

const MAX_CLASSES_NAMED = 10;

export function classSizes(
  { labels, classes }: Pick<LabelledRows, 'labels' | 'classes'>,
  parts: ArrayLike<number>,
  part: number,
): Int32Array {
  const sizes = new Int32Array(classes.length);
  for (let row = 0; row < parts.length; row++) if (parts[row] === part) sizes[labels[row]]++;
  return sizes;
}

export function smallClassWarnings(data: LabelledRows, test: Int16Array, folds: number): string[] {
  const sizes = classSizes(data, test, 0);
  const small = data.classes.flatMap((name, label) =>
    sizes[label] < Math.max(folds, 1) ? `"${name}" (${sizes[label]})` : [],
  );
  if (small.length === 0) return [];
  const others = small.length - MAX_CLASSES_NAMED;
  const named = small.slice(0, MAX_CLASSES_NAMED).join(', ') + (others > 0 ? ` and ${others} more` : '');
  const subject = small.length === 1 ? `The class ${named} has` : `The classes ${named} have`;
  return [
    folds === 0
      ? `${subject} no training rows, so no model can learn to predict that.`
      : `${subject} fewer training rows than the ${folds} folds, so some folds hold out none of them.`,
  ];
}

/** How many groups have rows in more than one part. */
function countCrossing(groups: Int32Array, parts: Int16Array): number {
  const COUNTED = -2;
  const seenIn = new Int16Array(groups.length).fill(NO_PART);
  let crossing = 0;
  for (let row = 0; row < groups.length; row++) {
    const seen = seenIn[groups[row]];
    if (parts[row] === NO_PART || seen === COUNTED || seen === parts[row]) continue;
    seenIn[groups[row]] = seen === NO_PART ? parts[row] : COUNTED;
    if (seen !== NO_PART) crossing++;
  }
  return crossing;
}

interface SplitParts {
  readonly test: Int16Array;
  readonly folds: Int16Array | undefined;
  readonly equalTexts: Int32Array;
  readonly columnGroups: Int32Array | null;
}

export function crossingWarnings(
  { test, folds, equalTexts, columnGroups }: SplitParts,
  options: SplitOptions,
): string[] {
  const splits = [
    { parts: test, place: 'both the training rows and the test set', isGiven: typeof options.test === 'object' },
    {
      parts: folds,
      place: 'more than one fold',
      isGiven: typeof options.folds === 'object' || options.strategy === 'interleaved',
    },
  ];
  return splits.flatMap(({ parts, place, isGiven }) => {
    if (!parts) return [];
    const say = (count: number, noun: string, advice: string): string[] =>
      count === 0 ? [] : [`${count} ${noun}${count === 1 ? ' occurs' : 's occur'} in ${place}${advice}`];
    const fix = isGiven
      ? 'The split is obeyed as given; split.duplicates: drop leaves the copies out.'
      : 'split.duplicates: group keeps equal texts together.';
    return [
      ...say(countCrossing(equalTexts, parts), 'text', `, which can flatter the scores. ${fix}`),
      ...(columnGroups
        ? say(countCrossing(columnGroups, parts), `"${options.group}" group`, '. The split is obeyed as given.')
        : []),
    ];
  });
}
