// Formats with a row on each line and no delimiter.

import { InputError } from '../../../support/errors.js';
import { quoted } from '../../../support/wording.js';
import { PREVIEW_ROWS } from '../bytes/limits.js';
import { isColumnName } from '../tables/column-names.js';
import { batchOf, type OpenRequest, type Table } from '../tables/table.js';
import { firstLines, linesOf, type TextFile } from '../tables/text-file.js';
import { cellText } from '../tables/values.js';

const FASTTEXT_LABEL = /(?<!\S)__label__(\S+)/g;
/** As in TREC's questions: a class and its subclass. */
const TWO_LEVELS = /^[A-Z]+:\w+\s/;

type LineFormat = 'fasttext' | 'labelFirst' | 'lines';

/** doccano writes its lines as one column of CSV: in quotes where need be, and after a space where there is no label. */
const QUOTED_LINE = /^"(__label__| (?!.*__label__))/;
const isUnclosed = (line: string): boolean => QUOTED_LINE.test(line) && line.split('"').length % 2 === 0;
const MAX_QUOTED_LINES = 1000;

export function isFastText(lines: readonly string[]): boolean {
  const labelled = lines.filter((line) => /^\s*"?__label__[^\s,"]+,?\s|\s__label__\S+$/.test(line));
  const others = lines.filter((line) => !labelled.includes(line) && !/^"? .* "?$/.test(line));
  return labelled.length > others.length;
}

/** Whether every line opens with one of a few codes, and then a space. */
export function isLabelFirst(lines: readonly string[]): boolean {
  if (lines.length > 1 && lines.every((line) => TWO_LEVELS.test(line))) return true;
  const codes = new Set(lines.map((line) => /^([+-]?\d+) +[^\s,;|]/.exec(line)?.[1]));
  return !codes.has(undefined) && codes.size <= lines.length / 3;
}

function splitFastText(written: string): string[] {
  const isQuoted = QUOTED_LINE.test(written) && written.trimEnd().endsWith('"');
  const line = (isQuoted ? written.trimEnd().slice(1, -1).replaceAll('""', '"') : written).replace(
    / __comment__.*/s,
    '',
  );
  const labels = [...new Set(Array.from(line.matchAll(FASTTEXT_LABEL), (match) => match[1].replace(/,$/, '')))];
  return [
    labels.length > 0 ? cellText(labels) : '',
    line
      .replace(FASTTEXT_LABEL, '')
      .replace(/^\s*,\s/, '')
      .trim(),
  ];
}

function splitAtSpace(line: string): string[] {
  const [, label, text] = /^\s*(\S*)\s*(.*)$/s.exec(line) ?? [];
  return [label, text];
}

function splitTwoLevels(line: string): string[] {
  const [label, text] = splitAtSpace(line);
  return [label.split(':')[0], label, text];
}

export function openLines(file: TextFile, format: LineFormat, { options, expected }: OpenRequest): Table {
  const { name, encoding, size } = file;
  const skipLines = options.skipLines ?? 0;
  const first = firstLines(file, skipLines, PREVIEW_ROWS);
  let columns = ['label', 'text'];
  let split = format === 'fasttext' ? splitFastText : splitAtSpace;
  let header = options.header ?? false;
  if (format === 'lines') {
    header = options.header ?? isColumnName(first[0] ?? '', expected);
    columns = [header ? (first[0] ?? 'text').normalize('NFC').trim() : 'text'];
    split = (line) => [line];
  } else if (format === 'labelFirst' && first.every((line) => TWO_LEVELS.test(line))) {
    columns = ['label', 'fineLabel', 'text'];
    split = splitTwoLevels;
  }
  const unclosed = (line: string): InputError =>
    new InputError(`${name}: the quote that opens ${quoted(line)} is never closed.`);
  return {
    name,
    size,
    columns,
    layout: { format, encoding, header, skipLines },
    preview: first.slice(Number(header)).map(split),
    async *batches(wanted, messages) {
      let isHeaderDue = header;
      let held: string[] = [];
      for await (const { first, lines } of linesOf(file, skipLines, messages)) {
        const numbers: number[] = [];
        const rows: string[][] = [];
        for (const [index, own] of lines.entries()) {
          const line = held.length > 0 ? [...held, own].join('\n') : own;
          if (format === 'fasttext' && isUnclosed(line)) {
            if (held.push(own) > MAX_QUOTED_LINES) throw unclosed(line);
            continue;
          }
          held = [];
          const isBlank = line.trim() === '';
          // With only texts in the file, a blank line is an empty text: predictions must stay in step with the lines.
          if (isHeaderDue || (isBlank && format !== 'lines')) {
            isHeaderDue &&= isBlank;
            continue;
          }
          numbers.push(first + index);
          rows.push(split(line));
        }
        yield batchOf(rows, wanted, (row) => `${name}, line ${numbers[row]}`);
      }
      if (held.length > 0) throw unclosed(held[0]);
    },
  };
}
