// The reports folder: pages, each page's charts beside it, and the index.

import { mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { TopLevelSpec } from 'vega-lite';
import { listRunHeaders } from '../store/runs.js';
import { listSuites } from '../store/suite.js';
import { codeOf, RunError } from '../support/errors.js';
import { jsonText, namesIn, readIfThere, reasonOf, writeAtomically } from '../support/files.js';
import type { Warn } from '../support/messages.js';
import { pngRenderer } from './images/png.js';
import { toSvg } from './images/svg.js';
import { type IndexContents, indexPage } from './index-page.js';
import { GENERATOR, type Page, renderPage } from './page/document.js';
import { trusted } from './page/html.js';

export function reportPath(reports: string, name: string): string {
  return resolve(reports, `${name}.html`);
}

/** The images to save of each chart, beside its spec. */
export interface ImageOptions {
  readonly svg?: boolean;
  readonly png?: boolean;
  /** Saves the few charts that a paper needs in a folder of their own, as SVG and PNG. */
  readonly figures?: boolean;
  /** Told of characters that no font here can draw in a PNG. */
  readonly warn?: Warn;
}

async function writeCharts(
  folder: string,
  specs: ReadonlyMap<string, TopLevelSpec>,
  images: ImageOptions,
  withSpecs = true,
): Promise<void> {
  // An earlier report's charts may hold text that this one leaves out.
  for (const name of namesIn(folder)) if (/\.(vl\.json|svg|png)$/.test(name)) rmSync(join(folder, name));
  if (specs.size > 0) mkdirSync(folder, { recursive: true });
  const drawings = new Map<string, string>();
  for (const [name, spec] of specs) {
    if (withSpecs) writeFileSync(join(folder, `${name}.vl.json`), jsonText(spec));
    if (images.svg || images.png) drawings.set(name, await toSvg(spec));
  }
  const toPng = images.png && (await pngRenderer([...drawings.values()], images.warn));
  for (const [name, svg] of drawings) {
    if (images.svg) writeFileSync(join(folder, `${name}.svg`), svg);
    if (toPng) writeFileSync(join(folder, `${name}.png`), toPng(svg));
  }
}

/** Writes `<name>.html`, its charts under `<name>-charts/`, and any figures for a paper under `<name>-figures/`. */
export async function writePage(path: string, page: Page, images: ImageOptions = {}): Promise<void> {
  const text = renderPage(page);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeAtomically(path, text);
    if (page.figures) await writeCharts(path.replace(/\.html$/, '-charts'), page.figures.specs, images);
    if (page.figures && images.figures) {
      const both = { ...images, svg: true, png: true };
      await writeCharts(path.replace(/\.html$/, '-figures'), page.figures.forPaper, both, false);
    }
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    throw new RunError(`Cannot write ${path}: ${reasonOf(error)}. Run textsweep report with another --reports folder.`);
  }
}

/** A comparison is stored nowhere but in its page. The title there is escaped already, and holds no tag. */
function comparisonsIn(reports: string): IndexContents['comparisons'] {
  const found = namesIn(reports).flatMap((file) => {
    const path = join(reports, file);
    const title =
      /^compare-\w+\.html$/.test(file) && /<title>([^<]*) · textsweep</.exec(String(readIfThere(path)))?.[1];
    return title ? { file, title: trusted(title), writtenAt: statSync(path).mtime.toISOString() } : [];
  });
  return found.sort((a, b) => b.writtenAt.localeCompare(a.writtenAt));
}

/** Lists the runs, suites and comparisons in `index.html`, unless a page of the user's own has that name. */
export function writeIndex(reports: string, results: string, warn: Warn): void {
  const path = reportPath(reports, 'index');
  if (readIfThere(path)?.includes(GENERATOR) === false) {
    warn(`${path} was not written by textsweep, so it is left alone and does not list the runs.`);
    return;
  }
  const [runs, suites] = [listRunHeaders(results, warn), listSuites(results, warn)];
  try {
    writeAtomically(path, renderPage(indexPage({ runs, suites, comparisons: comparisonsIn(reports) }, dirname(path))));
  } catch (error) {
    warn(`${path} is out of date: ${reasonOf(error)}.`);
  }
}

/** Makes a change to stored runs, and then brings every index beside their reports up to date. */
export function updatingIndexes<T>(results: string, warn: Warn, change: () => T): T {
  const ignore: Warn = () => {};
  const records = [...listRunHeaders(results, ignore), ...listSuites(results, ignore)];
  const changed = change();
  for (const reports of new Set(records.flatMap(({ report }) => (report === null ? [] : dirname(report))))) {
    if (readIfThere(reportPath(reports, 'index'))?.includes(GENERATOR)) writeIndex(reports, results, warn);
  }
  return changed;
}
