// Whether data is multi-label, and its labels once they are read.

import { DataOptionError } from '../../data/errors.js';
import { type LabelSets, SetNumbers } from '../../data/labels.js';
import type { FileOptions } from '../../data/options.js';
import type { DataSummary } from '../../data/summary.js';
import type { Messages } from '../../support/messages.js';
import { isMissing } from '../../support/missing.js';
import { sharedArray } from '../../support/shared-arrays.js';
import { counted, listed, quoted } from '../../support/wording.js';
import type { Batch } from '../read/tables/table.js';
import type { LabelCodes } from './codes.js';
import { LEFT_OUT, NO_LABEL } from './codes.js';
import { guessLists, type ListGuess, likeliestMark, splitLabels } from './lists.js';

/** How the label cells are cut. Only a guess has an example. */
export type ListReading = Pick<ListGuess, 'separator'> & Partial<ListGuess>;

const MAX_LIST_LENGTH = 200;

/** From the cells as they were read whole. Undefined if each is one label. */
export function listsIn(cells: LabelCodes, { multiLabel }: FileOptions): ListReading | undefined {
  if (multiLabel === false) return undefined;
  const { all, unnamed } = cells.found();
  const guess = guessLists(all, unnamed);
  const length = all.reduce((sum, cell) => sum + cell.length, 0) / all.length;
  if (multiLabel) return guess ?? { separator: likeliestMark(all) };
  // Sentences have commas too.
  return guess?.separator === null || length <= MAX_LIST_LENGTH ? guess : undefined;
}

export function refuseOptions(options: FileOptions, isMultiLabel: boolean): void {
  const refuse = (option: keyof FileOptions, isGiven: boolean, problem: string): void => {
    if (isGiven) throw new DataOptionError(['data', option], `data.${option} ${problem}`);
  };
  if (isMultiLabel) {
    refuse('positive', options.positive !== undefined, 'names one class, and the data is multi-label. Leave it out.');
    const isPerClass = typeof options.sample === 'object';
    refuse('sample', isPerClass, 'cannot draw per class where rows have several. Give a fraction or a number of rows.');
    refuse('multiLabel', options.multiLabel === false, 'is false, but a row has several labels. Leave it out.');
    return;
  }
  for (const option of ['emptyLabels', 'minLabelRows'] as const) {
    const fix = 'Set data.multiLabel to true, or leave a class out by renaming it to null in data.labels.';
    refuse(
      option,
      options[option] !== undefined && options[option] !== 'drop',
      `is for multi-label data, and each row has one label. ${fix}`,
    );
  }
}

export interface SetTargets {
  readonly labels: Int32Array;
  readonly labelSets: LabelSets;
  /** The codes of the classes, in order. */
  readonly order: readonly number[];
}

/** Numbers the labels that are kept, and each row's set. Only the first `countedRows` decide which are rare. */
export function setTargets(
  {
    codes,
    sets,
    names,
    countedRows,
  }: { codes: readonly number[]; sets: LabelSets; names: LabelCodes; countedRows: number },
  { minLabelRows }: FileOptions,
  messages: Messages,
): SetTargets {
  const sizes = new Map<number, number>();
  codes.forEach((set, row) => {
    for (const code of sets[set]) sizes.set(code, (sizes.get(code) ?? 0) + Number(row < countedRows));
  });
  const all = names.sorted([...sizes.keys()]);
  const order = all.filter((code) => Number(sizes.get(code)) >= (minLabelRows ?? 0));
  const places = new Map(order.map((code, label) => [code, label]));
  if (order.length < all.length) {
    const spelt = names.names();
    const rare = all.filter((code) => !places.has(code)).map((code) => spelt[code]);
    messages.note(
      `Left out ${counted(rare.length, 'label')} with under ${counted(Number(minLabelRows), 'row')}: ${listed(rare, 8)}. Their rows stay.`,
    );
  }
  const numbers = new SetNumbers();
  const renumbered: number[] = [];
  const labels = sharedArray(Int32Array, codes.length);
  codes.forEach((set, row) => {
    renumbered[set] ??= numbers.of(sets[set].flatMap((code) => places.get(code) ?? []));
    labels[row] = renumbered[set];
  });
  return { labels, labelSets: numbers.sets, order };
}

/** Says how the labels were read, and gives the figures for the data's summary. */
export function describeSets(
  { labels, labelSets, order }: SetTargets,
  { separator, example, isDoubtful, hasFlags }: ListReading,
  messages: Messages,
): NonNullable<DataSummary['multiLabel']> {
  const labelsPerRow = labels.reduce((sum, set) => sum + labelSets[set].length, 0) / labels.length;
  const rowsWithoutLabels = labels.reduce((sum, set) => sum + Number(labelSets[set].length === 0), 0);
  const guess =
    example === undefined
      ? ''
      : ` Cells such as ${quoted(example)} were read as ${hasFlags ? 'a 0 or 1 for each label' : 'lists'}${separator === null ? '' : `, cut at ${quoted(separator)}`}; ` +
        'if each is one label, set data.multiLabel to false.';
  (isDoubtful ? messages.warn : messages.note)(
    `The data is multi-label: ${counted(order.length, 'label')}, and ${labelsPerRow.toFixed(2)} a row.${guess}`,
  );
  if (rowsWithoutLabels > 0) {
    messages.note(
      `Kept ${counted(rowsWithoutLabels, 'row')} as having no label at all. If such rows are not labelled yet, set data.emptyLabels to drop.`,
    );
  }
  return { labelsPerRow, rowsWithoutLabels };
}

/** Numbers the sets of labels in multi-label cells. Each label goes through `labels`, as a lone one would. */
export class SetCodes {
  readonly numbers = new SetNumbers();

  constructor(
    private readonly labels: LabelCodes,
    readonly lists: ListReading,
    private readonly emptyLabels: FileOptions['emptyLabels'],
  ) {}

  /** By a set's code, its labels' codes. */
  get sets(): LabelSets {
    return this.numbers.sets;
  }

  /** A set's code, or NO_LABEL. */
  codeOf(written: string, batch: Batch, row: number): number {
    const parts = this.labels.isRenamed(written)
      ? [written]
      : isMissing(written.trim()) && written.trim() !== ''
        ? null
        : splitLabels(written, this.lists.separator, this.lists.hasFlags);
    const codes = parts?.map((part) => this.labels.codeOf(part.trim(), batch, row)) ?? [NO_LABEL];
    const isEmpty = codes.every((code) => code === NO_LABEL);
    const isKept = this.emptyLabels === undefined ? codes.length === 0 : this.emptyLabels === 'keep';
    return isEmpty && !isKept
      ? NO_LABEL
      : this.numbers.of(codes.filter((code) => code !== NO_LABEL && code !== LEFT_OUT));
  }
}

export const LISTS_OPTION = 'data.multiLabel';

/** Undefined where the user has not said. */
export const asksForLists = (options: FileOptions): boolean | undefined => options.multiLabel;

/** Reads each cell as one label, as textsweep 0.1 did. */
export const ONE_LABEL_A_CELL = { multiLabel: false } as const;
