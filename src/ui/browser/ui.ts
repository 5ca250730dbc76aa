// The pages work without this script. It draws the charts, links them to the tables, and follows running sweeps.

import type { ChartView } from '../../report/browser/charts.js';
import { startPage } from '../../report/browser/start.js';

const POLL_MILLISECONDS = 1000;

const PAUSE_MILLISECONDS = 1500;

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

const typedFields = (): HTMLInputElement[] => [
  ...document.querySelectorAll<HTMLInputElement>('textarea, [type=search], .stacked input'),
];
const keyOf = (field: HTMLInputElement): string => field.name || `${field.ariaLabel}`;

/** Keeps what was typed for the next page, except in the form that is being sent. */
function keepDrafts(sent?: Element): void {
  const inUse = (field: HTMLInputElement): boolean =>
    field.value !== field.defaultValue || field.name === 'text' || field === document.activeElement;
  // A whole form is kept, since Save tells what was edited by the form's hidden fields.
  const forms = new Set(typedFields().flatMap((field) => (inUse(field) ? [field.form] : [])));
  const kept = typedFields().filter(({ form }) => form !== sent && forms.has(form));
  const drafts = kept.map((field) => [keyOf(field), field.value, field === document.activeElement]);
  sessionStorage.setItem('drafts', JSON.stringify(drafts));
}

function followDrafts(): void {
  const drafts: [string, string, boolean][] = JSON.parse(sessionStorage.getItem('drafts') ?? '[]');
  sessionStorage.removeItem('drafts');
  for (const [key, value, hadFocus] of drafts) {
    const field = typedFields().find((own) => keyOf(own) === key);
    if (!field) continue;
    field.value = value;
    field.dispatchEvent(new Event('input', { bubbles: true }));
    if (hadFocus) field.focus();
  }
  for (const form of document.querySelectorAll('form.stacked')) {
    form.addEventListener('submit', () => keepDrafts(form));
    form.addEventListener('input', () => form.querySelector('output')?.remove());
  }
  history.replaceState(
    null,
    '',
    changeAddress((query) => query.delete('saved')),
  );
}

/** A page is loaded again when what it shows has changed, once any typing has paused. */
function followSweeps(): void {
  const bars = document.getElementById('activity') as HTMLElement;
  let typedAt = 0;
  addEventListener('input', () => {
    typedAt = Date.now();
  });
  const poll = async (): Promise<void> => {
    const address = location.pathname === '/' ? '/activity' : `/activity${location.search}`;
    const response = document.hidden ? null : await fetch(address).catch(() => null);
    if (response?.ok) {
      const now = document.createRange().createContextualFragment(await response.text()).firstChild as HTMLElement;
      // Loading the answer to a form again would send the form again.
      const isOutdated = now.dataset.state !== bars.dataset.state && !['/try', '/tag'].includes(location.pathname);
      if (isOutdated && Date.now() - typedAt > PAUSE_MILLISECONDS) {
        keepDrafts();
        return location.reload();
      }
      if (!bars.contains(document.activeElement)) bars.replaceChildren(...now.childNodes);
    }
    setTimeout(poll, POLL_MILLISECONDS);
  };
  setTimeout(poll, POLL_MILLISECONDS);
}

startPage(onDrawn);
followRows();
document.querySelectorAll<HTMLFormElement>('#runs-form').forEach(followTicks);
followDrafts();
followSweeps();
