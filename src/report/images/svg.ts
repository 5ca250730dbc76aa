import type { TopLevelSpec } from 'vega-lite';
import { total } from '../../support/arrays.js';
import { emsOf } from '../../support/text-width.js';
import type { ChartSizing } from '../charts/spec.js';

interface TextMetrics {
  width(item: { fontSize?: number; limit?: number }, text: unknown): number;
}

/** Leaves room for a viewer's font that is wider than ours. */
const SLACK = 1.08;
const MAX_LEGEND_LABEL = 280;
const LEGEND_SYMBOL = 31;
const AXIS_ROOM = 60;

const widthOf: TextMetrics['width'] = ({ limit, fontSize = 11 }, text) =>
  Math.min(limit || Infinity, emsOf(String(text ?? '')) * fontSize * SLACK);

/** Vega lets a legend's row run off the image. 0 keeps it on one row. */
function legendColumns(spec: TopLevelSpec): number {
  const { legend = [] } = (spec.usermeta ?? {}) as ChartSizing;
  const room = Number('width' in spec ? spec.width : 0) - AXIS_ROOM;
  const widths = legend.map((label) => widthOf({ limit: MAX_LEGEND_LABEL, fontSize: 12 }, label) + LEGEND_SYMBOL);
  return total(widths) <= room ? 0 : Math.max(1, Math.floor(room / Math.max(...widths)));
}

let drawing = 0;
let vegasWidth: TextMetrics['width'];

export async function toSvg(spec: TopLevelSpec): Promise<string> {
  const [vega, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const config = {
    ...spec.config,
    axisY: { labelLimit: 400 },
    legend: { ...spec.config?.legend, labelLimit: MAX_LEGEND_LABEL, columns: legendColumns(spec) },
  };
  const view = new vega.View(vega.parse(compile({ ...spec, config }).spec), { renderer: 'none' });
  // With no canvas to measure text, Vega guesses it far too wide, and would squeeze a plot under its title.
  // Its measure is global, so it is put back for any other user of Vega in this process.
  const { textMetrics } = vega as unknown as { textMetrics: TextMetrics };
  if (drawing++ === 0) [vegasWidth, textMetrics.width] = [textMetrics.width, widthOf];
  const svg = await view.toSVG().finally(() => {
    if (--drawing === 0) textMetrics.width = vegasWidth;
  });
  // XML has no way to write these, not even as entities.
  return svg.replace(/(?![\t\n\r])[\p{Cc}\ufffe\uffff]/gu, '\ufffd');
}
