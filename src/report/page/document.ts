import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { packageRoot, packageVersion } from '../../support/package.js';
import { darkChartStyles } from '../charts/theme.js';
import type { Figures } from './figures.js';
import { type Content, html, joined, trusted } from './html.js';

interface Section {
  readonly id: string;
  readonly title: string;
  readonly body: Content;
}

export interface Page {
  readonly kind: string;
  readonly title: string;
  readonly facts: readonly Content[];
  readonly preface?: Content;
  /** Those without a body are left out. */
  readonly sections: readonly Section[];
  readonly figures?: Figures;
}

/** Marks a page as ours. */
export const GENERATOR = '<meta name="generator" content="textsweep">';

export const built = (name: string): string => readFileSync(join(packageRoot, 'dist/report', name), 'utf8');

/** A package's own browser build, under its licence. Reading it is far quicker than importing it. */
export function browserBuild(name: string): string {
  const folder = dirname(createRequire(import.meta.url).resolve(name));
  const script = readFileSync(join(folder, `${name}.min.js`), 'utf8').replace(/\/\/# sourceMappingURL=\S+\s*$/, '');
  return `/*! ${name}\n${readFileSync(join(folder, '../LICENSE'), 'utf8')}*/\n${script}`;
}

/** Browsers hash a script after they have changed its line ends. */
function allowed(script: string): string {
  return `'sha256-${createHash('sha256').update(script.replace(/\r\n?/g, '\n')).digest('base64')}'`;
}

/** What a page has around it, which depends on where it is shown. */
export interface Frame {
  readonly head: Content;
  readonly top?: Content;
  readonly footer: Content;
  readonly scripts: Content;
}

export const CHART_PACKAGES = ['vega', 'vega-lite', 'vega-embed'];

export const pageStyles = (): string => built('page.css') + darkChartStyles();

/** One file that holds all it needs. Its policy allows no request, and no script but its own. */
function standalone({ figures }: Page): Frame {
  const scripts = [...(figures?.specs.size ? CHART_PACKAGES : []).map(browserBuild), built('page.js')];
  const policy = `default-src 'none'; script-src ${scripts.map(allowed).join(' ')}; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`;
  return {
    head: html`<meta http-equiv="Content-Security-Policy" content="${trusted(policy)}">
      <style>${trusted(pageStyles())}</style>`,
    footer: `Written by textsweep ${packageVersion()}. This file is complete in itself and uses no network.`,
    scripts: scripts.map((script) => html`<script>${trusted(script)}</script>`),
  };
}

export function renderPage(page: Page, frame: Frame = standalone(page)): string {
  const { kind, title, facts, preface, sections, figures } = page;
  const shown = sections.filter(({ body }) => body);
  const specs = Object.fromEntries(figures?.specs ?? []);
  const contents = shown.map(({ id, title: heading }) => html`<a href="#${id}">${heading}</a>`);
  return html`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    ${trusted(GENERATOR)}
    <title>${title} · textsweep</title>
    <link rel="icon" href="data:,">
    ${frame.head}
    </head>
    <body>
    ${frame.top}
    <header>
      <p class="kind">${kind}</p>
      <h1>${title}</h1>
      <p class="facts">${joined(
        facts.map((fact) => fact && html`<span class="fact">${fact}</span>`),
        ' · ',
      )}</p>
      ${preface}
      ${shown.filter(({ title: heading }) => heading).length > 2 && html`<nav aria-label="Contents">${contents}</nav>`}
    </header>
    <main>
    ${figures && html`<noscript><p class="notice">The charts need JavaScript. The text and tables do not.</p></noscript>`}
    ${shown.map(({ id, title: heading, body }) => html`<section id="${id}">${heading && html`<h2>${heading}</h2>`}${body}</section>`)}
    </main>
    <footer>${frame.footer}</footer>
    <script type="application/json" id="charts">${trusted(JSON.stringify(specs).replaceAll('<', '\\u003c'))}</script>
    ${frame.scripts}
    </body>
    </html>
    `.source;
}
