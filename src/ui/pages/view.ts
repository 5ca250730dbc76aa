// A view is its address: every choice on a page is a field of the query, so links and the Back button just work.

import { type Content, type Html, html } from '../../report/page/html.js';
import { count, counted } from '../../report/text/format.js';
import { InputError } from '../../support/errors.js';
import { type Filterable, filtered } from '../../support/filter.js';

type Fields = Readonly<Record<string, string | number | readonly string[] | null | undefined>>;

export function address(path: string, fields: Fields = {}, from = new URLSearchParams()): string {
  const query = new URLSearchParams(from);
  for (const [name, value] of Object.entries(fields)) {
    query.delete(name);
    for (const item of [value ?? []].flat()) query.append(name, String(item));
  }
  return query.size > 0 ? `${path}?${query}` : path;
}

export const link = (to: string, text: Content): Html => html`<a href="${to}">${text}</a>`;

export const runLink = (text: string, { id }: { readonly id: string | null }): Content =>
  id === null ? text : link(address('/run', { run: id }), text);

export class View {
  constructor(
    readonly path: string,
    readonly query: URLSearchParams,
  ) {}

  get(name: string): string {
    return this.query.get(name) ?? '';
  }

  /** This view with some fields changed, from its first page. */
  with(fields: Fields): string {
    return address(this.path, { page: null, ...fields }, this.query);
  }

  /** Fields that a form should carry along. */
  keep(...names: string[]): Content {
    return names.flatMap((name) =>
      this.query.getAll(name).map((value) => html`<input type="hidden" name="${name}" value="${value}">`),
    );
  }

  search(label: string, placeholder: string): Html {
    return html`<input type="search" name="q" value="${this.get('q')}" aria-label="${label}" placeholder="${placeholder}">`;
  }

  select(
    label: string,
    name: string,
    choices: readonly (readonly [value: string, text: string])[],
    chosen = this.get(name),
  ): Html {
    const options = choices.map(
      ([value, text]) => html`<option value="${value}"${value === chosen && ' selected'}>${text}</option>`,
    );
    return html`<label>${label} <select name="${name}">${options}</select></label>`;
  }

  /** One page of the items, and links to the others. Without a page in the address, it is that of `wanted`. */
  paged<T>(items: readonly T[], noun: string, wanted = 0, size = 50): { shown: T[]; pager: Html } {
    const last = Math.max(1, Math.ceil(items.length / size));
    const page = Math.min(last, Math.max(1, Math.floor(Number(this.get('page')) || wanted / size + 1)));
    const shown = items.slice((page - 1) * size, page * size);
    const first = (page - 1) * size + 1;
    const to = (other: number, text: string): Content =>
      other >= 1 && other <= last && link(`${this.with({ page: other })}#table`, text);
    const words =
      shown.length > 0
        ? `${count(first)} to ${count(first + shown.length - 1)} of ${count(items.length)} ${noun}.`
        : `No ${noun} match.`;
    return {
      shown,
      pager: html`<p class="status pager"><span>${words}</span> ${to(page - 1, 'Previous')} ${to(page + 1, 'Next')}</p>`,
    };
  }

  /** The items that meet the filter box, or what is wrong with the filter. */
  filter<T>(among: Filterable<T>): { found: T[]; mistakes: string[] } {
    try {
      return { found: filtered(among, this.get('q')), mistakes: [] };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { found: [], mistakes: [error.message] };
    }
  }

  /** Says how much the search box hides. */
  matches(found: number, all: number, noun: string): Content {
    const clear = link(this.with({ q: null }), 'Clear it');
    return (
      this.get('q').trim() !== '' &&
      html`<p class="status matches">The search keeps ${count(found)} of ${counted(all, noun)}. ${clear}</p>`
    );
  }
}
