import { DataOptionError } from '../../../data/errors.js';
import type { ReaderOptions } from '../../../data/options.js';
import type { Messages } from '../../../support/messages.js';
import { counted, Occurrences } from '../../../support/wording.js';

const MAX_SHARE = 0.01;
const MAX_UNCHECKED_ROWS = 1000;

/** Rows that do not fit their table. A few are left out with a warning; more mean that the file is being misread. */
export class BadRows {
  private readonly tally = new Occurrences();

  constructor(private readonly policy: ReaderOptions['badRows']) {}

  /** `problem` names the place and the cause. */
  add(problem: string, goodRows: number): void {
    this.tally.add(problem);
    if (this.policy === 'refuse') throw this.refusal();
    if (this.tally.count >= MAX_UNCHECKED_ROWS) this.check(goodRows);
  }

  report(goodRows: number, messages: Messages): void {
    if (this.tally.count === 0) return;
    this.check(goodRows);
    const { count, first } = this.tally;
    messages.warn(
      `Left out ${counted(count, 'row')} that could not be read. ${count > 1 ? 'The first: ' : ''}${first}`,
    );
  }

  private check(goodRows: number): void {
    if (this.policy !== 'skip' && this.tally.count > goodRows * MAX_SHARE) throw this.refusal();
  }

  private refusal(): DataOptionError {
    const { count, first } = this.tally;
    const others = count > 1 ? ` At least ${counted(count - 1, 'more row')} cannot be read.` : '';
    return new DataOptionError(
      ['data', 'badRows'],
      `${first}${others} To leave such rows out, set data.badRows to skip.`,
    );
  }
}
