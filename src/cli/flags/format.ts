import { InputError } from '../../support/errors.js';
import { print, printableLines, printJson } from '../terminal/output.js';
import { formatLatex, LATEX_CHARACTERS } from '../views/latex.js';
import type { ColumnViews, Views } from '../views/table.js';
import { formatMarkdown, formatText, terminalWidth } from '../views/table.js';
import { jsonFlag, stringFlag } from './flags.js';

const FORMATS = ['table', 'csv', 'markdown', 'latex', 'json'] as const;

export const formatFlags = {
  ...jsonFlag,
  format: { ...stringFlag('How to print the result'), choices: FORMATS, defaultDescription: 'table' },
  columns: stringFlag('Print the main table alone, with these columns, as a,b,c'),
};

interface FormatArguments {
  readonly json: boolean;
  readonly format?: string | undefined;
  readonly columns?: string | undefined;
}

function chosen(views: Views, columns: string): ColumnViews {
  if (!views.choose) throw new InputError('--columns needs a table to choose from, and this has none. Leave it out.');
  const names = columns
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);
  return views.choose(names.length > 0 ? names : [columns]);
}

export function printAs({ json, format = json ? 'json' : 'table', columns }: FormatArguments, views: Views): void {
  if (json && format !== 'json') throw new InputError(`Give --json or --format ${format}, not both.`);
  if (format === 'json' && columns !== undefined) {
    throw new InputError('JSON always has every field. Leave out --columns, or use --format csv.');
  }
  const shown = columns === undefined ? views : chosen(views, columns);
  if (format === 'json') printJson(views.json);
  else if (format === 'csv') print(printableLines(shown.csv()));
  else if (format === 'markdown') print(formatMarkdown(shown.blocks(Infinity)));
  else if (format === 'latex') print(formatLatex(shown.blocks(LATEX_CHARACTERS)));
  else print(formatText(shown.blocks(terminalWidth())));
}
