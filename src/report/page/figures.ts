import type { TopLevelSpec } from 'vega-lite';
import { emsOf } from '../../support/text-width.js';
import type { Chart } from '../charts/spec.js';
import { CHART_CONFIG, SUBTITLE_SIZE, TITLE_SIZE } from '../charts/theme.js';
import { type Content, type Html, html } from './html.js';

const WIDTHS = { full: 840, half: 400, third: 270 };
/** How much wider than its estimate a title may be. */
const BOLD = 1.15;

export interface Figure {
  /** It names the chart's files, once made safe. Without source text it must hold nothing from the data's cells. */
  readonly name: string;
  readonly title: string;
  /** The title in the chart's own files, where `title` leans on the page around it. */
  readonly fullTitle?: string;
  /** For those files too: what the chart was measured on, or how to read it. */
  readonly subtitle?: string;
  readonly caption?: Content;
  /** Its plain name among the few figures that a paper needs. It must hold no source text. */
  readonly paper?: string | false;
  readonly width?: keyof typeof WIDTHS;
}

/** Vega keys plain objects by value, which a label such as `__proto__` breaks. An unseen character sets it apart. */
function guarded(spec: TopLevelSpec): TopLevelSpec {
  const guard = (_: string, value: unknown): unknown =>
    typeof value === 'string' && value in Object.prototype ? `${value}\u2060` : value;
  return JSON.parse(JSON.stringify(spec, guard)) as TopLevelSpec;
}

function fileName(name: string): string {
  const unaccented = name.normalize('NFKD').replace(/\p{M}/gu, '');
  return unaccented.replace(/\W+/g, '-').slice(0, 80).replace(/-$/, '');
}

/** Vega does not wrap a title. A word that is too long for a line is cut. */
function linesOf(text: string, ems: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/).filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && emsOf(longer) <= ems) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** Collects a page's charts as its sections are written. */
export class Figures {
  readonly specs = new Map<string, TopLevelSpec>();
  /** The few for a paper, by their plain names. */
  readonly forPaper = new Map<string, TopLevelSpec>();

  /** `subject` names the run or the data under each title, in the charts' own files. */
  constructor(private readonly subject = '') {}

  add(
    { name, title, fullTitle = title, subtitle, caption, paper, width = 'full' }: Figure,
    { rows, height, layers, params, ...fitting }: Chart,
  ): Html {
    const safe = fileName(name);
    // Some file systems ignore case.
    const taken = new Set(Array.from(this.specs.keys(), (key) => key.toLowerCase()));
    let id = safe;
    for (let copy = 2; taken.has(id.toLowerCase()); copy++) id = `${safe}-${copy}`;
    const room = WIDTHS[width] - 10;
    const spec: TopLevelSpec = {
      $schema: 'https://vega.github.io/schema/vega-lite/v6.json',
      title: {
        text: linesOf(fullTitle, room / (TITLE_SIZE * BOLD)),
        subtitle: linesOf([this.subject, subtitle].filter(Boolean).join(': '), room / (SUBTITLE_SIZE * BOLD)),
        limit: room,
      },
      width: WIDTHS[width],
      height,
      autosize: { type: fitting.fixed ? 'pad' : 'fit-x', contains: 'padding' },
      padding: 3,
      data: { values: [...rows] },
      ...(params && { params: [...params] }),
      layer: [...layers],
      config: CHART_CONFIG,
      usermeta: fitting,
    };
    this.specs.set(id, guarded(spec));
    if (paper) this.forPaper.set(paper, guarded(spec));
    return html`<figure class="${width}"><figcaption><b>${title}</b>${caption && html` <span>${caption}</span>`}</figcaption>
      <div class="chart" data-chart="${id}" role="img" aria-label="${fullTitle}" style="--height:${fitting.fixed ? 0 : height}px"></div></figure>`;
  }
}

/** Figures side by side where there is room. */
export function beside(...figures: Content[]): Html {
  return html`<div class="beside">${figures}</div>`;
}
