import type { Change } from '../analysis/changes.js';
import {
  type Comparison,
  decidingTest,
  hasOwnRows,
  OWN_ROWS,
  type RunDifference,
  settingName,
} from '../analysis/comparison.js';
import { bestTrial } from '../analysis/run/scores.js';
import type { RunSummary } from '../analysis/run/summary.js';
import { formatValue, trialName, varyingOptions } from '../analysis/run/trial-names.js';
import { groupBy } from '../support/arrays.js';
import { standingsChart } from './charts/scores.js';
import type { RunLink } from './index-page.js';
import type { Page } from './page/document.js';
import { Figures } from './page/figures.js';
import { type Content, code, folded, type Html, html, listedHtml, table, unbrokenOptions } from './page/html.js';
import { notice } from './sections/answer.js';
import { finalistsOf } from './text/finalists.js';
import { capitalised, count, counted, metricName, probability, range, score, signed } from './text/format.js';
import { runLabels } from './text/run-labels.js';

const MAX_OPEN_CHANGES = 15;

const VERDICTS = {
  better: 'better than',
  worse: 'worse than',
  tied: 'not clearly different from',
  unpaired: 'not comparable with',
};

const SHORT_VERDICTS = { better: 'Better', worse: 'Worse', tied: 'No clear difference', unpaired: 'Not comparable' };

/** Runs often share a name, so each gets a letter: A to Z, then A2 and so on. */
const letter = (index: number): string =>
  String.fromCharCode(65 + (index % 26)) + (index < 26 ? '' : Math.floor(index / 26) + 1);

function headline(differences: readonly RunDifference[]): Html {
  const clauses = Object.entries(VERDICTS).flatMap(([verdict, words]) => {
    const letters = differences.flatMap((found, index) =>
      found.verdict === verdict ? html`<b>${letter(index + 1)}</b>` : [],
    );
    return letters.length > 0
      ? html`${listedHtml(letters, 26)} ${letters.length > 1 ? 'are' : 'is'} ${words} <b>A</b>. `
      : [];
  });
  return html`<p class="verdict">${clauses}</p>`;
}

function against(found: RunDifference | undefined): Content {
  if (!found) return '–';
  const test = decidingTest(found);
  return html`<b>${SHORT_VERDICTS[found.verdict]}</b>${
    test &&
    html` <small class="below">${signed(test.difference)} on the ${test === found.test ? 'test rows' : 'folds'}, ${probability(test.holmPValue)}</small>`
  }${found.rescored && html` <small class="below">on the later labels: ${score(found.rescored.other)}, and A ${score(found.rescored.first)}</small>`}`;
}

/** Each note once, after the letters of the runs that it is about. */
function cautions(differences: readonly RunDifference[]): Content {
  const all = differences.flatMap(({ notes }, index) => notes.map((note) => ({ note, run: letter(index + 1) })));
  const items = Array.from(
    groupBy(all, ({ note }) => note),
    ([note, own]) => html`<li><b>${own.map(({ run }) => run).join(', ')}:</b> ${note}</li>`,
  );
  return items.length > 0 && html`<ul class="aside">${items}</ul>`;
}

function everyTest(differences: readonly RunDifference[]): Html {
  const tested = (found: RunDifference['cv']): Content =>
    found
      ? html`${signed(found.difference)}, ${probability(found.holmPValue)} <small class="below">${range(found.interval, signed)}</small>`
      : '–';
  const rows = differences.map(({ cv, test, mcNemar, sharedTrials: { count: shared, changed } }, index) => [
    letter(index + 1),
    tested(test),
    tested(cv),
    mcNemar
      ? html`${probability(mcNemar.holmPValue)} <small class="below">${counted(mcNemar.onlySecond, 'row')} gained, ${count(mcNemar.onlyFirst)} lost</small>`
      : '–',
    html`${count(shared)}${shared > 0 && html` <small class="below">${count(changed)} changed score</small>`}`,
  ]);
  const headings = ['Run', 'Test rows', 'Folds', 'McNemar’s test', 'Shared trials'];
  return folded('Every test against A, with 95% intervals', table(headings, rows));
}

function changeTable(heading: string, changes: readonly Change[], comparison: Comparison): Content {
  const rows = changes.map((change) => [
    code(settingName(change, comparison)),
    ...change.values.map((value) => (value === null ? '–' : code(formatValue(value)))),
  ]);
  const headings = ['Setting', ...(changes[0]?.values ?? []).map((_, index) => letter(index))];
  if (rows.length === 0) return html`<h3>${heading}</h3><p>No change.</p>`;
  const body = html`<div class="changes">${table(headings, rows, Infinity)}</div>`;
  return html`<h3>${heading}</h3>${rows.length > MAX_OPEN_CHANGES ? folded(`${rows.length} settings differ`, body) : body}`;
}

/** Each run's best trial against the first run's. */
export function comparisonPage(runs: readonly RunSummary[], comparison: Comparison, link: RunLink): Page {
  const { metric, differences, changes, warnings } = comparison;
  const title = [...new Set(runs.map((run) => run.name))].join(' vs. ');
  const figures = new Figures(title);
  const name = metricName(metric);
  const labels = runLabels(runs, changes);
  const contenders = runs.map((run, index) => {
    const best = bestTrial(run);
    return {
      name: `${letter(index)}: ${labels[index].join(', ')}`,
      detail: best ? trialName(best, varyingOptions(run.trials)) : '',
      folds: best?.cv?.[metric]?.folds ?? [],
      mean: best?.cv?.[metric]?.mean ?? null,
      test: best?.test?.[metric] ?? null,
      interval: run.metric === metric ? (best?.testInterval ?? null) : null,
    };
  });
  const rows = runs.map((run, index) => {
    const best = bestTrial(run);
    const { detail, mean, test } = contenders[index];
    return [
      html`<span title="${run.id}">${link(contenders[index].name, run)}</span>${run.note && html` <small class="below">${run.note}</small>`}`,
      best &&
        html`${finalistsOf(run).nameOf(best)} <small class="below">${unbrokenOptions(detail.replace(/^\S+ ?/, ''))}</small>`,
      score(mean),
      score(test),
      against(differences[index - 1]),
    ];
  });
  // A chart would show a gap between scores on other rows as if it were a finding.
  const isCharted = (index: number): boolean =>
    index === 0 ? !differences.every(hasOwnRows) : !hasOwnRows(differences[index - 1]);
  const scored = contenders.filter(({ mean, test }, index) => (mean ?? test) !== null && isCharted(index));
  const isPaired = differences.some(({ verdict }) => verdict !== 'unpaired');
  const caption =
    isPaired && 'Intervals that overlap can hide a real difference: the tests above compare the same rows.';
  const answer = [
    headline(differences),
    table(['Run', 'Best trial', 'CV', 'Test', 'Against A'], rows, 2),
    differences.some(hasOwnRows) && html`<p class="aside">${OWN_ROWS}</p>`,
    cautions(differences),
    everyTest(differences),
    isPaired &&
      html`<p class="aside">The p-values have Holm’s correction for the number of tests. The intervals do not.</p>`,
    scored.length > 0 &&
      figures.add(
        { name: 'best-of-each-run', paper: 'run-comparison', title: 'The best trial of each run', caption },
        standingsChart(scored, capitalised(name), null),
      ),
    notice('Warnings', warnings),
  ];
  const changed = [
    folded(
      'The runs’ ids',
      table(
        [],
        runs.map(({ id }, index) => [letter(index), code(id)]),
        Infinity,
      ),
    ),
    changeTable('The experiment', changes.experiment, comparison),
    changeTable('The data', changes.data, comparison),
    changeTable('The environment', changes.environment, comparison),
  ];
  return {
    kind: 'Comparison of runs',
    title,
    facts: [counted(runs.length, 'run'), `compared by ${name}`],
    sections: [
      { id: 'answer', title: 'The answer', body: answer },
      { id: 'changes', title: 'What changed', body: changed },
    ],
    figures,
  };
}
