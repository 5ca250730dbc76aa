import { InputError } from '../support/errors.js';
import { jsonFlag, stringFlag } from './flags.js';
import { print, printJson } from './output.js';
import type { Block } from './views/table.js';

const FORMATS = ['table', 'csv', 'markdown', 'json'] as const;

export const formatFlags = {
  ...jsonFlag,
  format: { ...stringFlag('How to print the result'), choices: FORMATS, defaultDescription: 'table' },
};

export interface FormatArguments {
  readonly json: boolean;
  readonly format?: string | undefined;
}

/** One result, in each of its forms. */
export interface Views {
  readonly json: unknown;
  csv(): string;
  /** To fit a width, which may be Infinity. */
  blocks(width: number): readonly Block[];
}

export async function printAs(
  { json, format = json ? 'json' : 'table' }: FormatArguments,
  views: Views,
): Promise<void> {
  if (json && format !== 'json') throw new InputError(`Give --json or --format ${format}, not both.`);
  if (format === 'json') return printJson(views.json);
  if (format === 'csv') return print(views.csv());
  const { formatMarkdown, formatText, terminalWidth } = await import('./views/table.js');
  print(format === 'markdown' ? formatMarkdown(views.blocks(Infinity)) : formatText(views.blocks(terminalWidth())));
}
