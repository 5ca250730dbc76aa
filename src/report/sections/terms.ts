import { type Bar, bars } from '../charts/counts.js';
import { classTable } from '../page/data-table.js';
import { beside, type Figures } from '../page/figures.js';
import { breakable, type Content, html } from '../page/html.js';

interface TermLists {
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  /** A chart's title, which the class's name completes. */
  readonly heading: string;
  /** The model whose terms they are, if any. */
  readonly model?: string;
  readonly axis: { readonly title: string; readonly format: string };
  readonly byClass: readonly (readonly Bar[])[];
}

/** Two classes get a bar chart each. More get a table, which stays readable with dozens. */
export function termLists(figures: Figures, classes: readonly string[], lists: TermLists): Content {
  const { name, title, caption, heading, axis } = lists;
  const byClass = lists.byClass.map((terms) => terms.slice(0, classes.length > 10 ? 8 : 12));
  if (byClass.every((terms) => terms.length === 0)) return false;
  if (classes.length > 2 || byClass.some((terms) => terms.length === 0)) {
    const rows = byClass.map((terms, label) => [
      breakable(classes[label]),
      terms.length === 0
        ? 'none'
        : terms.map((term) => html`<bdi class="value" title="${term.text}">${term.name}</bdi> `),
    ]);
    return html`<figure class="terms"><figcaption><b>${title}</b> <span>${caption}</span></figcaption>${classTable(['Class', 'Terms'], rows, 2)}</figure>`;
  }
  const most = Math.max(...byClass.flat().map(({ value }) => value));
  const charts = byClass.map((terms, label) =>
    figures.add(
      {
        name: `${name}-${classes[label]}`,
        title: `${heading} “${classes[label]}”`,
        subtitle: lists.model,
        width: 'half',
      },
      bars(terms, label, { ...axis, most }),
    ),
  );
  return [beside(charts), html`<p class="aside">${caption}</p>`];
}
