/** Markup that is safe to write out. Only `html` and `trusted` make it, so users' text cannot become markup. */
class Markup {
  constructor(readonly source: string) {}
}

export type Html = Markup;
export type Content = Html | string | number | false | null | undefined | readonly Content[];

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join('');
  if (content === false || content === null || content === undefined) return '';
  // Direction overrides would reach past the text that holds them, and reorder the sentence around it.
  return String(content)
    .replace(/[&<>"']/g, (character) => ENTITIES[character])
    .replace(/[\0\u202a-\u202e\u2066-\u2069]/g, '\ufffd');
}

/** A template whose values are escaped. Lists are joined; false, null and undefined leave nothing. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Markup(parts.map((part, index) => part.replace(/\n\s*/g, '\n') + sourceOf(values[index])).join(''));
}

/** For the project's own scripts and styles. */
export function trusted(source: string): Html {
  return new Markup(source);
}

export function joined(items: readonly Content[], separator: string): Html {
  return html`${items.filter(Boolean).map((item, index) => [index > 0 && separator, item])}`;
}

/** "a, b and c", with a count in place of those past `most`. */
export function listedHtml(items: readonly Content[], most = 6): Html {
  const shown = items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return html`${joined(shown.slice(0, -1), ', ')}${shown.length > 1 && ' and '}${shown.at(-1)}`;
}

/** The sentences that apply, as one paragraph. */
export function paragraph(...sentences: Content[]): Html {
  return html`${sentences.some(Boolean) && html`<p>${joined(sentences, ' ')}</p>`}`;
}

/** A class label or other value from the data, set off from the sentence around it. */
export function quotedHtml(value: string): Html {
  return html`<bdi class="value">${value}</bdi>`;
}

export function code(text: string): Html {
  return html`<code>${text}</code>`;
}

export function folded(summary: Content, body: Content, open = false): Html {
  return html`<details${open && ' open'}><summary>${summary}</summary>${body}</details>`;
}

/** Each row's first cell heads it. Columns from `firstNumber` on are aligned as numbers. */
export function table(headings: readonly Content[], rows: readonly (readonly Content[])[], firstNumber = 1): Html {
  const align = (column: number): Content => column >= firstNumber && html` class="number"`;
  const cell = (content: Content, column: number): Html =>
    column === 0 ? html`<th scope="row">${content}</th>` : html`<td${align(column)}>${content}</td>`;
  const head = headings.map((heading, column) => html`<th scope="col"${align(column)}>${heading}</th>`);
  return html`<div class="scroll"><table>${head.length > 0 && html`<thead><tr>${head}</tr></thead>`}
    <tbody>${rows.map((row) => html`<tr>${row.map(cell)}</tr>`)}</tbody></table></div>`;
}

/** Options such as `C=1 ngrams=1-2`, which break between options and not inside one. */
export function unbrokenOptions(options: string): Html {
  const each = options.split(/ (?=\w+=)/).filter(Boolean);
  return html`${each.map((option) => html`<span class="setting"${option.length > 24 && html` title="${option}"`}>${option}</span> `)}`;
}

/** A name such as `card_not_working` may wrap between its words, so that a phone has room for the numbers. */
export const breakable = (name: string): Content =>
  name.split(/(?<=_)/).map((part, at) => [at > 0 && html`<wbr>`, part]);
