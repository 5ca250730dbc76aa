import type { TopLevelSpec } from 'vega-lite';
import type { Chart } from '../charts/spec.js';
import { CHART_CONFIG } from '../charts/theme.js';
import { type Content, type Html, html } from './html.js';

const WIDTHS = { full: 840, half: 400, third: 270 };

export interface Figure {
  /** Ours, never a user's: it names the chart's files. */
  readonly name: string;
  readonly title: string;
  readonly caption?: Content;
  readonly width?: keyof typeof WIDTHS;
}

/** Vega keys plain objects by value, which a label such as `__proto__` breaks. An unseen character sets it apart. */
function guarded(spec: TopLevelSpec): TopLevelSpec {
  const guard = (_: string, value: unknown): unknown =>
    typeof value === 'string' && value in Object.prototype ? `${value}\u2060` : value;
  return JSON.parse(JSON.stringify(spec, guard)) as TopLevelSpec;
}

/** Collects a page's charts as its sections are written. */
export class Figures {
  readonly specs = new Map<string, TopLevelSpec>();

  add({ name, title, caption, width = 'full' }: Figure, { rows, height, layers, ...fitting }: Chart): Html {
    // It names a file, and may hold the name of an outside model or of its option.
    const safe = name.replace(/[^\w-]+/g, '-').slice(0, 80);
    let id = safe;
    for (let copy = 2; this.specs.has(id); copy++) id = `${safe}-${copy}`;
    const spec: TopLevelSpec = {
      $schema: 'https://vega.github.io/schema/vega-lite/v6.json',
      title,
      width: WIDTHS[width],
      height,
      autosize: { type: fitting.fixed ? 'pad' : 'fit-x', contains: 'padding' },
      padding: 3,
      data: { values: [...rows] },
      layer: [...layers],
      config: CHART_CONFIG,
      usermeta: fitting,
    };
    this.specs.set(id, guarded(spec));
    return html`<figure class="${width}"><figcaption><b>${title}</b>${caption && html` <span>${caption}</span>`}</figcaption>
      <div class="chart" data-chart="${id}" role="img" aria-label="${title}" style="--height:${fitting.fixed ? 0 : height}px"></div></figure>`;
  }
}

/** Figures side by side where there is room. */
export function beside(...figures: Content[]): Html {
  return html`<div class="beside">${figures}</div>`;
}
