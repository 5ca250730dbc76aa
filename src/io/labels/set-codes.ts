import { type LabelSets, SetNumbers } from '../../data/label-sets.js';
import type { FileOptions } from '../../data/options.js';
import { isMissing } from '../../support/missing.js';
import type { Batch } from '../read/tables/table.js';
import { type LabelCodes, LEFT_OUT, NO_LABEL } from './codes.js';
import { splitLabels } from './lists.js';

/** Numbers the sets of labels in multi-label cells. Each label goes through `labels`, as a lone one would. */
export class SetCodes {
  private readonly numbers = new SetNumbers();

  constructor(
    private readonly labels: LabelCodes,
    private readonly separator: string | null,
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
        : splitLabels(written, this.separator);
    const codes = parts?.map((part) => this.labels.codeOf(part.trim(), batch, row)) ?? [NO_LABEL];
    const isEmpty = codes.every((code) => code === NO_LABEL);
    const isKept = this.emptyLabels === undefined ? codes.length === 0 : this.emptyLabels === 'keep';
    return isEmpty && !isKept
      ? NO_LABEL
      : this.numbers.of(codes.filter((code) => code !== NO_LABEL && code !== LEFT_OUT));
  }
}
