import { messageOf } from '../../support/errors.js';
import { type Field, type FieldValue, type Filterable, filtered } from '../../support/filter.js';
import { range } from '../text/format.js';
import { type SortKey, sortedByKey } from '../text/sorting.js';

function sortKey(cell: HTMLTableCellElement): SortKey {
  const text = (cell.dataset.key ?? cell.textContent ?? '').trim();
  if (text === '') return null;
  const number = Number(text.replaceAll(',', ''));
  return Number.isNaN(number) ? text : number;
}

interface FieldData {
  readonly noun?: string;
  readonly columns?: readonly [string, Field<number>['kind'], FieldValue[][]][];
  readonly texts?: readonly string[];
}

/** Rows go by their first places. */
function filterableRows(root: HTMLElement, rows: readonly HTMLTableRowElement[]): Filterable<number> {
  const { noun = 'row', columns = [], texts = [] }: FieldData = JSON.parse(root.dataset.fields ?? '{}');
  const shown = rows.map((row, at) => [texts[at], ...Array.from(row.cells, (cell) => cell.textContent)].join(' '));
  return {
    noun,
    items: [...rows.keys()],
    fields: new Map(columns.map(([name, kind, all]) => [name, { kind, values: (at) => all[at] ?? all[0] ?? [] }])),
    textOf: (at) => shown[at],
  };
}

/** A narrow screen leaves out a table's `wide` columns, so a button says so and brings them back. */
export function offerColumns(table: HTMLElement): void {
  const names = Array.from(table.querySelectorAll('th.wide'), (heading) => heading.textContent?.split(/ \d/)[0]);
  if (names.length === 0) return;
  const offer = `Show more columns: ${names.join(', ')}`;
  const button = Object.assign(document.createElement('button'), { type: 'button', textContent: offer });
  button.className = 'narrow more-columns';
  button.addEventListener('click', () => {
    button.textContent = table.classList.toggle('folded') ? offer : 'Show fewer columns';
  });
  table.classList.add('folded');
  table.before(button);
}

/** One scale for the folds of the rows in view, so that a few bad trials out of view do not squeeze them. */
function fitSpreads(root: HTMLElement): void {
  const strips = [...root.querySelectorAll('tr:not([hidden]) .spread')];
  const ticks = strips
    .flatMap((strip) => Array.from(strip.innerHTML.matchAll(/M(\S+)/g), ([, place]) => Number(place)))
    .sort((a, b) => a - b);
  const [low, high] = [ticks[0], ticks[ticks.length - 1]];
  for (const strip of strips) strip.setAttribute('viewBox', `${low} 0 ${high - low || 1} 2`);
  const scale = root.querySelector('.spread-scale');
  if (scale && strips.length > 0) scale.textContent = range([low / 1000, high / 1000]);
}

/** Adds sorting, filtering and "show all" to the markup of page/data-table.ts. */
export function enhanceTable(root: HTMLElement): void {
  const find = <T extends Element>(selector: string): T => root.querySelector(selector) as T;
  const body = find<HTMLTableSectionElement>('tbody');
  const search = find<HTMLInputElement>('input[type=search]');
  const markedOnly = root.querySelector<HTMLInputElement>('input[type=checkbox]');
  const more = find<HTMLButtonElement>('.status button');
  const headings = [...root.querySelectorAll('th')];
  const rows = [...body.rows];
  const among = filterableRows(root, rows);
  const limit = Number(root.dataset.limit);
  let expanded = false;

  function update(): void {
    let [matches, mistake] = [new Set<HTMLElement>(), ''];
    try {
      matches = new Set(filtered(among, search.value, true).map((at) => rows[at]));
    } catch (error) {
      mistake = messageOf(error);
    }
    let found = 0;
    for (const row of body.rows) {
      const wanted = matches.has(row) && (!markedOnly?.checked || row.classList.contains('marked'));
      if (wanted) found++;
      row.hidden = !wanted || (!expanded && found > limit);
    }
    fitSpreads(root);
    const shown = expanded ? found : Math.min(found, limit);
    find('output').textContent =
      mistake ||
      (shown === rows.length ? '' : `Showing ${shown} of ${rows.length.toLocaleString('en')} ${root.dataset.noun}.`);
    more.hidden = found <= limit;
    more.textContent = expanded ? `Show the first ${limit}` : `Show all ${found.toLocaleString('en')}`;
  }

  headings.forEach((heading, column) => {
    heading.addEventListener('click', () => {
      const current = heading.getAttribute('aria-sort');
      const descending = current ? current === 'ascending' : 'descending' in heading.dataset;
      for (const other of headings) other.removeAttribute('aria-sort');
      heading.setAttribute('aria-sort', descending ? 'descending' : 'ascending');
      body.append(...sortedByKey(rows, (row) => sortKey(row.cells[column]), descending));
      update();
    });
  });
  more.addEventListener('click', () => {
    expanded = !expanded;
    update();
  });
  root.addEventListener('input', update);
  update();
}
