import { InputError } from '../support/errors.js';
import { jsonFlag, stringFlag } from './flags.js';
import { print, printableLines, printJson } from './output.js';
import type { Views } from './views/table.js';
import { formatMarkdown, formatText, terminalWidth } from './views/table.js';

const FORMATS = ['table', 'csv', 'markdown', 'json'] as const;

export const formatFlags = {
  ...jsonFlag,
  format: { ...stringFlag('How to print the result'), choices: FORMATS, defaultDescription: 'table' },
};

export interface FormatArguments {
  readonly json: boolean;
  readonly format?: string | undefined;
}

export function printAs({ json, format = json ? 'json' : 'table' }: FormatArguments, views: Views): void {
  if (json && format !== 'json') throw new InputError(`Give --json or --format ${format}, not both.`);
  if (format === 'json') printJson(views.json);
  else if (format === 'csv') print(printableLines(views.csv()));
  else
    print(format === 'markdown' ? formatMarkdown(views.blocks(Infinity)) : formatText(views.blocks(terminalWidth())));
}
