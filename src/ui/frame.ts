// What is around every page: the navigation, the running sweeps, and the scripts.

import type { Activity } from '../api/stored/browse.js';
import { browserBuild, built, CHART_PACKAGES, type Frame, type Page, pageStyles } from '../report/page/document.js';
import { type Content, html } from '../report/page/html.js';
import { count } from '../report/text/format.js';
import { packageVersion } from '../support/package.js';
import { address, runLink, type View } from './pages/view.js';

const RUN_PAGES = { '/run': 'Overview', '/report': 'Report', '/trials': 'Trials', '/rows': 'Rows' };

export const ASSETS = new Map<string, () => string>([
  ['/ui.css', () => pageStyles() + built('ui.css')],
  ['/ui.js', () => built('ui.js')],
  ...CHART_PACKAGES.map((name) => [`/${name}.js`, () => browserBuild(name)] as const),
]);

export function activityBars({ state, running }: Activity): Content {
  const bars = running.map(({ id, progress }) => {
    const amount = progress && html` value="${progress.done}" max="${progress.total}"`;
    const words = progress ? `${count(progress.done)} of ${count(progress.total)} fits` : 'starting';
    return html`<p>${runLink(id, { id })} <progress aria-label="Fits of ${id}"${amount}></progress> ${words}</p>`;
  });
  return html`<div id="activity" data-state="${state}">${bars}</div>`;
}

export function frameFor(view: View, { figures }: Page, activity: Activity): Frame {
  const runs = view.query.getAll('run');
  const here = view.path === '/try' ? '/run' : view.path;
  const tab = (path: string, text: string, run?: string[]): Content =>
    html`<a href="${address(path, { run })}"${path === here && html` aria-current="page"`}>${text}</a>`;
  const pages = runs.length > 1 ? { '/compare': 'Comparison', '/trials': 'Trials' } : RUN_PAGES;
  const tabs = here in pages && runs.length > 0 && Object.entries(pages).map(([path, text]) => tab(path, text, runs));
  return {
    head: html`<link rel="stylesheet" href="/ui.css">`,
    top: html`<nav class="tabs" aria-label="Pages">${tab('/', 'All runs')}${tabs}</nav>${activityBars(activity)}`,
    footer: `textsweep ${packageVersion()}, on this machine only.`,
    scripts: [...(figures?.specs.size ? CHART_PACKAGES : []), 'ui'].map(
      (name) => html`<script src="/${name}.js"></script>`,
    ),
  };
}
