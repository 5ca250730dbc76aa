import { DataOptionError, type OptionPath } from '../../data/errors.js';
import type { ReaderOptions } from '../../data/options.js';
import type { Messages } from '../../support/messages.js';
import { isMissing, mayBeMissing } from '../../support/missing.js';
import { quoted } from '../../support/wording.js';
import type { Table } from '../read/tables/table.js';

type Mark = NonNullable<ReaderOptions['decimal']>;

const FORMS: Record<Mark, RegExp> = {
  '.': /^[+-]?((\d+|[1-9]\d{0,2}(,\d{2,3})*,\d{3})(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  ',': /^[+-]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};

const tidy = (cell: string): string =>
  cell
    .normalize('NFKC')
    .trim()
    .replace('\u2212', '-')
    .replace(/(?<=\d)[\s'’](?=\d{3})/g, '');

function read(value: string, mark: Mark): string | undefined {
  if (!FORMS[mark].test(value)) return undefined;
  const plain = mark === '.' ? value.replaceAll(',', '') : value.replaceAll('.', '').replace(',', '.');
  return Number.isFinite(Number(plain)) ? plain : undefined;
}

/** The mark shown by the first value that can be read only one way. */
function evidentMark(cells: Iterable<string>): Mark | undefined {
  for (const cell of cells) {
    const value = tidy(cell);
    if (FORMS['.'].test(value) !== FORMS[','].test(value)) return FORMS['.'].test(value) ? '.' : ',';
  }
  return undefined;
}

/** Rewrites a column's numbers as Number() reads them, and what is missing as ''. */
export class NumberColumn {
  private mark: Mark | undefined;

  constructor(
    private readonly table: Table,
    private readonly column: number,
    private readonly options: ReaderOptions,
    private readonly option: OptionPath,
  ) {
    this.mark = options.decimal ?? evidentMark(table.preview.map((row) => row[column]));
  }

  normalise(cells: readonly string[], place: (row: number) => string): string[] {
    this.mark ??= evidentMark(cells);
    return cells.map((cell, row) => {
      const value = tidy(cell);
      if (value === '' || isMissing(value) || mayBeMissing(value)) return '';
      if (/^(true|false)$/i.test(value)) return /^t/i.test(value) ? '1' : '0';
      const where = (): string =>
        `${place(row)}: ${quoted(cell)} in the numeric column ${quoted(this.table.columns[this.column])}`;
      // With nothing to go by, 1.234 is what it seems, except in the semicolon files of decimal-comma countries.
      const isAmbiguous =
        !this.mark && (value.includes(',') || (value.includes('.') && this.table.layout.delimiter === ';'));
      const number = read(value, this.mark ?? '.');
      if (number !== undefined && !isAmbiguous) return number;
      if (!FORMS['.'].test(value) && !FORMS[','].test(value))
        throw new DataOptionError(this.option, `${where()} is not a number.`);
      const problem = isAmbiguous
        ? 'can be read in two ways'
        : `is not a number with ${quoted(this.mark ?? '.')} as its decimal mark`;
      throw new DataOptionError(['data', 'decimal'], `${where()} ${problem}. Set data.decimal to "." or ",".`);
    });
  }

  report(messages: Messages): void {
    if (this.mark !== ',' || this.options.decimal) return;
    messages.note(
      `Read ${quoted(this.table.columns[this.column])} with decimal commas. To change that, set data.decimal.`,
    );
  }
}
