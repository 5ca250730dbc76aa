// The pages work without this script. It draws the charts, links them to the tables, and follows running sweeps.

import type { ChartView } from '../../report/browser/charts.js';
import { startPage } from '../../report/browser/start.js';

const POLL_MILLISECONDS = 1000;

const trialCharts = new Map<HTMLElement, ChartView>();

function changeAddress(change: (query: URLSearchParams) => void, from = location.href): URL {
  const address = new URL(from);
  change(address.searchParams);
  return address;
}

function onDrawn(place: HTMLElement, view: ChartView): void {
  if (location.pathname === '/trials') trialCharts.set(place, view);
  view.addEventListener('click', (_, item) => {
    const { key, run } = (item?.datum ?? {}) as { key?: number; run?: string };
    if (location.pathname === '/' && run) location.assign(`/run?${new URLSearchParams({ run })}`);
    if (!trialCharts.has(place) || key === undefined) return;
    const address = changeAddress((query) => {
      query.set('picked', String(key));
      query.delete('page');
    });
    address.hash = 'picked';
    location.assign(address);
  });
}

function followRows(): void {
  for (const type of ['pointerover', 'focusin']) {
    addEventListener(type, ({ target }) => {
      const row = (target as Element).closest?.<HTMLElement>('tr[data-key]');
      if (row) for (const view of trialCharts.values()) void view.signal('picked', Number(row.dataset.key)).runAsync();
    });
  }
}

/** Ticks go into the address and the table's links, so that they last through sorting and paging. */
function followTicks(form: HTMLFormElement): void {
  form.addEventListener('change', () => {
    const ticked = new FormData(form).getAll('run');
    const tick = (query: URLSearchParams): void => {
      query.delete('run');
      for (const id of ticked) query.append('run', String(id));
    };
    history.replaceState(null, '', changeAddress(tick));
    for (const link of form.querySelectorAll<HTMLAnchorElement>('th a, .pager a'))
      link.href = changeAddress(tick, link.href).href;
  });
  // The filter of runs is no filter of trials.
  form.addEventListener('submit', (event) => {
    const path = event.submitter?.getAttribute('formaction');
    if (!path) return;
    event.preventDefault();
    location.assign(
      `${path}?${new URLSearchParams(new FormData(form).getAll('run').map((id) => ['run', String(id)]))}`,
    );
  });
}

/** A page that lists runs, or shows a running one, is loaded again when that changes, unless it holds typing. */
function followSweeps(): void {
  const bars = (): HTMLElement => document.getElementById('activity') as HTMLElement;
  const first = bars().dataset.state ?? '';
  const own = new URLSearchParams(location.search).get('run') ?? '';
  const isOutdated = (state = ''): boolean =>
    location.pathname === '/' ? state !== first : first.split(',').includes(own) && !state.split(',').includes(own);
  let isTyping = false;
  addEventListener('input', ({ target }) => {
    isTyping ||= (target as HTMLInputElement).name !== 'run';
  });
  const poll = async (): Promise<void> => {
    const response = document.hidden ? null : await fetch('/activity').catch(() => null);
    if (response?.ok) {
      if (!bars().contains(document.activeElement)) bars().outerHTML = await response.text();
      if (isOutdated(bars().dataset.state) && !isTyping) return location.reload();
    }
    setTimeout(poll, POLL_MILLISECONDS);
  };
  setTimeout(poll, POLL_MILLISECONDS);
}

startPage(onDrawn);
followRows();
document.querySelectorAll<HTMLFormElement>('#runs-form').forEach(followTicks);
followSweeps();
