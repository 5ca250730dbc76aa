import { drawCharts } from './charts.js';
import { enhanceTable, offerColumns } from './tables.js';

/** Paper cannot be clicked, so folded panels open for it. */
function unfoldForPrinting(): void {
  let closed: HTMLDetailsElement[] = [];
  addEventListener('beforeprint', () => {
    closed = [...document.querySelectorAll<HTMLDetailsElement>('details:not([open])')];
    for (const panel of closed) panel.open = true;
  });
  addEventListener('afterprint', () => {
    for (const panel of closed) panel.open = false;
  });
}

export function startPage(onDrawn?: Parameters<typeof drawCharts>[0]): void {
  document.documentElement.classList.add('scripted');
  document.querySelectorAll<HTMLElement>('.data-table').forEach(enhanceTable);
  document.querySelectorAll<HTMLElement>('.scroll').forEach(offerColumns);
  unfoldForPrinting();
  void drawCharts(onDrawn).then(() => document.documentElement.classList.add('drawn'));
}
