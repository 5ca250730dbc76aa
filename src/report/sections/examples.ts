// Tables of classes and of confused pairs, in which a name opens examples of the winner's mistakes.

import type { Example } from '../../analysis/details/details.js';
import { EXAMPLES_OF_PAIR, examplesOfClass, faultsOf } from '../../analysis/details/examples.js';
import { confusedPairs } from '../../analysis/run/breakdown.js';
import type { Breakdown, CompletedTrial } from '../../analysis/run/summary.js';
import { breakable, type Content, code, type Html, html, joined, quotedHtml, table } from '../page/html.js';
import { count, percent } from '../text/format.js';
import type { RunView } from './view.js';

type Wrong = Example & ReturnType<typeof faultsOf>;

export function tableFigure(title: string, caption: Content, body: Content, width = 'full'): Html {
  return html`<figure class="${width}"><figcaption><b>${title}</b> <span>${caption}</span></figcaption>${body}</figure>`;
}

/** Each label of a row as right, missed or extra, in words as well as in colour. */
export function markedLabels(row: Pick<Example, 'labels' | 'given'>, classes: readonly string[]): Html {
  const { missed, extra } = faultsOf(row);
  const right = row.labels.filter((label) => row.given.includes(label));
  const groups = Object.entries({ right, missed, extra }).map(
    ([mark, labels]) =>
      labels.length > 0 &&
      html`<span class="${mark}-labels">${mark}: ${joined(
        labels.map((label) => quotedHtml(classes[label])),
        ' ',
      )}</span>`,
  );
  return joined(groups, ' · ');
}

/** The examples behind one table. Only the winner has any, and only in a report that may quote the data. */
export class Examples {
  private readonly rows: readonly Wrong[];
  private readonly panels: Html[] = [];

  constructor(
    private readonly view: RunView,
    private readonly trial: CompletedTrial,
  ) {
    this.rows = ((trial === view.best && view.details?.examples) || []).map((row) => ({ ...row, ...faultsOf(row) }));
  }

  ofClass(label: number): Content {
    const { classes } = this.view.run;
    const first = (fault: 'missed' | 'extra'): Wrong[] =>
      this.rows.filter((row) => row[fault].includes(label)).slice(0, examplesOfClass(classes.length));
    const title = html`Mistakes on ${quotedHtml(classes[label])}`;
    return this.opener(`class-${label}`, classes[label], title, [...first('missed'), ...first('extra')]);
  }

  ofPair(label: number, given: number): Content {
    const { classes } = this.view.run;
    const rows = this.rows.filter(({ missed, extra }) => missed.includes(label) && extra.includes(given));
    const title = html`${quotedHtml(classes[label])} taken for ${quotedHtml(classes[given])}`;
    return this.opener(`pair-${label}-${given}`, classes[label], title, rows.slice(0, EXAMPLES_OF_PAIR));
  }

  /** The table as a figure, with the panels that its names open. */
  around(title: string, caption: Content, body: Html, width?: string): Html {
    const { best, details, sourceText } = this.view;
    const hint =
      this.panels.length > 0
        ? ' Click a name for examples.'
        : this.trial === best && sourceText && !details?.examples && html` ${code('textsweep ui')} lists the rows.`;
    return tableFigure(title, [caption, hint && html`<span class="screen">${hint}</span>`], [body, this.panels], width);
  }

  private opener(id: string, name: string, title: Html, rows: readonly Wrong[]): Content {
    if (rows.length === 0) return breakable(name);
    const { run, words } = this.view;
    const cards = rows.map((row) => {
      const [label, given] = [row.labels[0], row.given[0]].map((own) => quotedHtml(run.classes[own]));
      const line = words.isExclusive ? html`Labelled ${label}, predicted ${given}` : markedLabels(row, run.classes);
      return html`<div class="example"><p class="aside">${line} · id&nbsp;<bdi>${row.id}</bdi></p><p dir="auto">${row.text}</p></div>`;
    });
    this.panels.push(
      html`<div popover id="${id}"><button popovertarget="${id}">Close</button><h3>${title}</h3>${cards}</div>`,
    );
    return html`<button popovertarget="${id}">${breakable(name)}</button>`;
  }
}

export function pairsFigure(
  view: RunView,
  trial: CompletedTrial,
  breakdown: Breakdown,
  { headings, caption, width }: { headings: readonly string[]; caption: string; width?: string },
): Content {
  const examples = new Examples(view, trial);
  const rows = confusedPairs(breakdown).map(([label, given, size]) => [
    examples.ofPair(label, given),
    breakable(view.run.classes[given]),
    count(size),
    percent(size / breakdown.perClass[label].rows),
  ]);
  const body = table([...headings, 'Rows', 'Share'], rows, 2);
  return rows.length > 0 && examples.around('Most confused pairs', caption, body, width);
}
