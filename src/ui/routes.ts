// From an address to its page.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readyModel } from '../api/models/serve.js';
import { folderOf, quotesData, runWithId, shownRun } from '../api/stored/browse.js';
import type { RunSummary } from '../api/stored/results.js';
import { type RowTexts, rowTexts } from '../api/stored/rows.js';
import { compareSummaries, findRuns, openSuite } from '../api/stored/runs.js';
import { tagRun } from '../api/stored/tag.js';
import { comparisonPage } from '../report/comparison-page.js';
import type { Page } from '../report/page/document.js';
import { notice } from '../report/sections/answer.js';
import { suitePage } from '../report/suite-page.js';
import { storedRunPage } from '../report/write-report.js';
import { InputError, messageOf } from '../support/errors.js';
import { Messages } from '../support/messages.js';
import { type RowSources, rowsPage } from './pages/rows.js';
import { overviewPage, tagForm, tried, tryForm } from './pages/run.js';
import { runsPage } from './pages/runs.js';
import { trialsPage } from './pages/trials.js';
import { address, runLink, type View } from './pages/view.js';

const MAX_RIVALS = 20;

export interface Folders {
  readonly results: string;
  /** Where the runs' data is, if it has moved. */
  readonly dataDir?: string;
}

/** A page, or the address to go to. */
export type Route = (view: View, form: URLSearchParams) => Page | string | Promise<Page>;

/** Keeps what was made for the last run, since data and models are large and slow to make. */
function forLastRun<T>(
  make: (run: RunSummary) => Promise<T>,
  drop?: (made: T) => Promise<void>,
): (run: RunSummary) => Promise<T> {
  let last: { dir: string; made: T } | undefined;
  return async (run) => {
    if (last?.dir === run.dir) return last.made;
    const made = await make(run);
    const before = last;
    last = { dir: run.dir, made };
    if (before) await drop?.(before.made);
    return made;
  };
}

export function routesFor(folders: Folders): { readonly GET: Map<string, Route>; readonly POST: Map<string, Route> } {
  const { results } = folders;
  const textsOf = forLastRun((run) => rowTexts(run, folders));
  const winnerOf = forLastRun(
    (run) => readyModel(run.dir, folders, new Messages()),
    ({ encoders }) => encoders.close(),
  );
  const runOf = (view: View): RunSummary => runWithId(results, view.get('run'));

  function ticked(view: View, least: number): RunSummary[] {
    const ids = [...new Set(view.query.getAll('run'))];
    if (ids.length < least) throw new InputError(`Go back, and tick ${least > 1 ? 'two runs or more' : 'a run'}.`);
    return ids.map((id) => runWithId(results, id)).sort((a, b) => a.startedAt.localeCompare(b.startedAt));
  }

  async function rowSources(run: RunSummary): Promise<RowSources> {
    const texts: RowTexts | string = quotesData(run)
      ? await textsOf(run).catch(messageOf)
      : 'This run was made with report.sourceText: false.';
    const same = findRuns({ results, filters: [`dataHash=${run.data.hash}`] }).runs.filter(
      ({ id, best }) => id !== run.id && best !== null,
    );
    return {
      run: shownRun(run),
      texts,
      rivals: same.slice(0, MAX_RIVALS).map(({ id }) => ({ id, open: () => runWithId(results, id) })),
    };
  }

  function suite(view: View): Page {
    const found = openSuite(results, folderOf(results, view.get('run')));
    if (!found) throw new InputError(`${view.get('run')} is not a suite.`);
    const isThere = (id: string | null): boolean => id !== null && existsSync(join(results, id));
    const page = suitePage(found, (text, run) => (isThere(run.id) ? runLink(text, run) : text));
    return {
      ...page,
      sections: [...page.sections, { id: 'tags', title: 'Tags and note', body: tagForm(view, found) }],
    };
  }

  function compare(view: View): Page {
    const runs = ticked(view, 2);
    return comparisonPage(runs, compareSummaries(runs), runLink);
  }

  function tag(view: View, form: URLSearchParams): string {
    const folder = folderOf(results, view.get('run'));
    const textOf = (name: string): string => (form.get(name) ?? '').replaceAll('\r\n', '\n').trim();
    const [tags, shown] = ['tags', 'shownTags'].map((name) =>
      textOf(name)
        .split('\n')
        .flatMap((line) => line.trim() || []),
    );
    // Only what was edited is saved, since the run may have been tagged elsewhere while the page was open.
    const { id } = tagRun(folder, {
      results,
      add: tags.filter((own) => !shown.includes(own)),
      remove: shown.filter((own) => !tags.includes(own)),
      note: textOf('note') === textOf('shownNote') ? undefined : textOf('note'),
    });
    return `${address(openSuite(results, folder) ? '/suite' : '/run', { run: id, saved: 1 })}#tags`;
  }

  async function tryWinner(view: View, form: URLSearchParams): Promise<Page> {
    const stored = runOf(view);
    const run = shownRun(stored);
    try {
      const winner = await winnerOf(stored);
      return overviewPage(view, run, await winner.encoders.awaiting(() => tried(run, winner, form)));
    } catch (error) {
      // A reader's error may quote the data.
      const reason = quotesData(stored) ? messageOf(error) : `textsweep export ${run.id} says why.`;
      return overviewPage(view, run, [tryForm(run, form), notice('It cannot be tried', [reason])]);
    }
  }

  return {
    GET: new Map<string, Route>([
      ['/', (view) => runsPage(view, results)],
      ['/run', (view) => overviewPage(view, shownRun(runOf(view)))],
      ['/try', (view) => address('/run', { run: view.get('run') })],
      ['/report', (view) => storedRunPage(runOf(view), { warn: () => {} }).page],
      ['/trials', (view) => trialsPage(view, ticked(view, 1))],
      ['/rows', async (view) => rowsPage(view, await rowSources(runOf(view)))],
      ['/compare', compare],
      ['/suite', suite],
    ]),
    POST: new Map<string, Route>([
      ['/tag', tag],
      ['/try', tryWinner],
    ]),
  };
}
