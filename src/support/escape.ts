/** Users' text made safe for one terminal line: control and direction characters are shown, not obeyed. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** For a word that may hold a URL. */
export function withoutPasswords(word: string): string {
  return word.replace(/([a-z][a-z0-9+.-]*:\/\/[^:/@]*:).*@/is, '$1***@').replace(/([?&]password=)[^&]*/gi, '$1***');
}

const PLAIN_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export type CsvCell = string | number | boolean | null;

function csvCell(value: CsvCell): string {
  if (typeof value !== 'string') return value === null ? '' : String(value);
  // A spreadsheet runs a cell that starts like a formula. Numbers such as -1, and a lone sign, are not formulas.
  const isFormula = /^[=+\-@\t\r]./s.test(value) && !PLAIN_NUMBER.test(value);
  const text = isFormula ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One CSV line, with its line break, that is safe to open in a spreadsheet. */
export function csvLine(cells: readonly CsvCell[]): string {
  return `${cells.map(csvCell).join(',')}\n`;
}
