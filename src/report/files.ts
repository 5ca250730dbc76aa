// The reports folder: pages, each page's charts beside it, and the index.

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { TopLevelSpec } from 'vega-lite';
import { jsonText, namesIn, readIfThere, reasonOf, writeAtomically } from '../store/files.js';
import { listRuns } from '../store/runs.js';
import { codeOf, RunError } from '../support/errors.js';
import type { Warn } from '../support/messages.js';
import { indexPage } from './index-page.js';
import { GENERATOR, type Page, renderPage } from './page/document.js';

export function reportPath(reports: string, name: string): string {
  return resolve(reports, `${name}.html`);
}

async function toSvg(spec: TopLevelSpec): Promise<string> {
  const [{ parse, View }, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  // With no canvas to measure text, Vega guesses it too wide, and would cut labels that fit.
  const config = { ...spec.config, axisY: { labelLimit: 400 }, legend: { ...spec.config?.legend, labelLimit: 280 } };
  const svg = await new View(parse(compile({ ...spec, config }).spec), { renderer: 'none' }).toSVG();
  // XML has no way to write these, not even as entities.
  return svg.replace(/(?![\t\n\r])[\p{Cc}\ufffe\uffff]/gu, '\ufffd');
}

async function writeCharts(folder: string, specs: ReadonlyMap<string, TopLevelSpec>, svg: boolean): Promise<void> {
  // An earlier report's charts may hold text that this one leaves out.
  for (const name of namesIn(folder)) if (/\.(vl\.json|svg)$/.test(name)) rmSync(join(folder, name));
  if (specs.size > 0) mkdirSync(folder, { recursive: true });
  for (const [name, spec] of specs) {
    writeFileSync(join(folder, `${name}.vl.json`), jsonText(spec));
    if (svg) writeFileSync(join(folder, `${name}.svg`), await toSvg(spec));
  }
}

/** Writes `<name>.html`, and its charts under `<name>-charts/`. */
export async function writePage(path: string, page: Page, svg = false): Promise<void> {
  const text = renderPage(page);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeAtomically(path, text);
    if (page.figures) await writeCharts(path.replace(/\.html$/, '-charts'), page.figures.specs, svg);
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    throw new RunError(`Cannot write ${path}: ${reasonOf(error)}. Run textsweep report with another --reports folder.`);
  }
}

/** Lists all runs in `index.html`, unless a page of the user's own has that name. */
export async function writeIndex(reports: string, results: string, warn: Warn): Promise<void> {
  const path = reportPath(reports, 'index');
  if (readIfThere(path)?.includes(GENERATOR) === false) {
    warn(`${path} was not written by textsweep, so it is left alone and does not list the runs.`);
    return;
  }
  await writePage(path, indexPage(listRuns(results, warn), dirname(path)));
}
