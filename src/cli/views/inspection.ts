import { type Inspection, wordsFor } from '../../api/stored/results.js';
import { capitalised, counted, formatCount } from '../../support/wording.js';
import { type Block, factsTable, tableOf } from './table.js';

const MAX_CLASSES_SHOWN = 30;
const MAX_EXAMPLE_LENGTH = 60;

function shortened(text: string): string {
  const characters = [
    ...text
      .slice(0, 4 * MAX_EXAMPLE_LENGTH)
      .replace(/\s+/g, ' ')
      .trim(),
  ];
  return characters.length > MAX_EXAMPLE_LENGTH
    ? `${characters.slice(0, MAX_EXAMPLE_LENGTH - 1).join('')}…`
    : characters.join('');
}

function facts({ format, encoding, layout = {}, rows, dropped, duplicates, language, unspaced }: Inspection): Block {
  const settings = Object.entries(layout).map(
    ([name, value]) => `${name} ${/^\w+$/.test(String(value)) ? value : value === '"' ? `'"'` : JSON.stringify(value)}`,
  );
  const drops = [
    dropped.noLabel > 0 && `${formatCount(dropped.noLabel)} with no label`,
    dropped.noText > 0 && `${formatCount(dropped.noText)} with no text`,
  ];
  const copies = duplicates?.rows
    ? `${counted(duplicates.rows, 'repeated row')}; ${counted(duplicates.conflictingTexts, 'text')} with conflicting labels`
    : 'none';
  return factsTable([
    ['Format', format + (settings.length > 0 ? ` (${settings.join(', ')})` : '')],
    ['Encoding', encoding],
    ['Rows', formatCount(rows)],
    ['Dropped', drops.filter(Boolean).join(', ')],
    ['Duplicates', duplicates ? copies : ''],
    ['Language', [language, unspaced && 'no spaces between words'].filter(Boolean).join(', ')],
  ]);
}

function columnsTable({ columns, text, label, labelColumns = [], id, empty, preview }: Inspection): Block {
  const roleOf = (name: string): string =>
    text.includes(name) ? 'text' : name === label || labelColumns.includes(name) ? 'label' : name === id ? 'id' : '';
  return tableOf(
    [...columns.entries()],
    [
      { title: '#', align: 'right', of: ([index]) => String(index + 1) },
      { title: 'Column', of: ([, name]) => shortened(name) },
      { title: 'Role', of: ([, name]) => roleOf(name) },
      {
        title: 'Empty',
        align: 'right',
        of: ([, name]) => (Object.hasOwn(empty, name) ? formatCount(empty[name]) : 'not read'),
      },
      { title: 'Example', wraps: true, of: ([index]) => shortened(preview.find((row) => row[index])?.[index] ?? '') },
    ],
  );
}

function classBlocks(inspection: Inspection): Block[] {
  const { classes, classNames, rows, positive } = inspection;
  const { noun, plural } = wordsFor(inspection);
  const all = Object.entries(classes);
  if (all.length === 0) return [];
  const shown =
    all.length > MAX_CLASSES_SHOWN ? all.toSorted((one, other) => other[1] - one[1]).slice(0, MAX_CLASSES_SHOWN) : all;
  const table = tableOf(shown, [
    { title: capitalised(noun), of: ([name]) => shortened(name) },
    { title: 'Name', of: ([name]) => shortened(classNames?.[name] ?? '') },
    { title: 'Rows', align: 'right', of: ([, count]) => formatCount(count) },
    { title: 'Share', align: 'right', of: ([, count]) => `${((100 * count) / rows).toFixed(1)}%` },
    { title: '', of: ([name]) => (name === positive ? 'positive class' : '') },
  ]);
  const more = `These are the largest of ${formatCount(all.length)} ${plural}; --json lists them all.`;
  return [table, { lines: shown.length < all.length ? [more] : [] }];
}

export function inspectionBlocks(inspection: Inspection): Block[] {
  const { path, notes } = inspection;
  return [{ heading: path }, facts(inspection), columnsTable(inspection), ...classBlocks(inspection), { lines: notes }];
}
