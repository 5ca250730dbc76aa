import { range } from '../text/format.js';
import { type SortKey, sortedByKey } from '../text/sorting.js';

function sortKey(cell: HTMLTableCellElement): SortKey {
  const text = (cell.dataset.key ?? cell.textContent ?? '').trim();
  if (text === '') return null;
  const number = Number(text.replaceAll(',', ''));
  return Number.isNaN(number) ? text : number;
}

/** A word matches the start of a word of the row; one that ends in a digit, the whole, so that C=1 is not C=10. */
function matcher(query: string): (text: string) => boolean {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const patterns = words.map((word) => {
    const literal = word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    return new RegExp(/=.*\d$/.test(word) ? `${literal}(?![\\d.-])` : literal);
  });
  return (text) => patterns.every((pattern) => pattern.test(text));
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
  const texts = new Map(
    rows.map((row) => [
      row,
      Array.from(row.cells, (cell) => cell.textContent)
        .join(' ')
        .toLowerCase(),
    ]),
  );
  const limit = Number(root.dataset.limit);
  let expanded = false;

  function update(): void {
    const matches = matcher(search.value);
    let found = 0;
    for (const row of body.rows) {
      const wanted = matches(texts.get(row) ?? '') && (!markedOnly?.checked || row.classList.contains('marked'));
      if (wanted) found++;
      row.hidden = !wanted || (!expanded && found > limit);
    }
    fitSpreads(root);
    const shown = expanded ? found : Math.min(found, limit);
    find('output').textContent =
      shown === rows.length ? '' : `Showing ${shown} of ${rows.length.toLocaleString('en')} ${root.dataset.noun}.`;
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
