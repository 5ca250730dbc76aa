import type { Change } from '../analysis/changes.js';
import type { Comparison, RunDifference } from '../analysis/comparison.js';
import type { RunSummary } from '../store/run.js';
import { bestTrial } from '../store/scores.js';
import { formatValue, trialName, varyingOptions } from '../store/trial-names.js';
import { standingsChart } from './charts/scores.js';
import { reportLink } from './index-page.js';
import type { Page } from './page/document.js';
import { Figures } from './page/figures.js';
import { type Content, code, folded, type Html, html, listed, paragraph, table } from './page/html.js';
import { notice } from './sections/answer.js';
import { pipelineInWords, settings } from './sections/pipeline.js';
import { capitalised, count, counted, metricName, probability, range, score, signed } from './text/format.js';

const MAX_OPEN_CHANGES = 15;

const VERDICTS = {
  better: 'better than',
  worse: 'worse than',
  tied: 'not clearly different from',
  unpaired: 'not comparable with',
};

/** Runs often share a name, so each gets a letter: A to Z, then A2 and so on. */
const letter = (index: number): string =>
  String.fromCharCode(65 + (index % 26)) + (index < 26 ? '' : Math.floor(index / 26) + 1);

function headline(differences: readonly RunDifference[]): Html {
  const clauses = Object.entries(VERDICTS).flatMap(([verdict, words]) => {
    const letters = differences.flatMap((found, index) =>
      found.verdict === verdict ? html`<b>${letter(index + 1)}</b>` : [],
    );
    return letters.length > 0
      ? html`${listed(letters, 26)} ${letters.length > 1 ? 'are' : 'is'} ${words} <b>A</b>. `
      : [];
  });
  return html`<p class="verdict">${clauses}</p>`;
}

function evidence({ cv, test, mcNemar, sharedTrials, notes }: RunDifference, name: string, metric: string): Html {
  const tested = (where: string, found: RunDifference['cv']): Content =>
    found &&
    `${where}, its ${metric} differs by ${signed(found.difference)} (95% interval ${range(found.interval, signed)}, ${probability(found.holmPValue)}).`;
  const { count: shared, changed } = sharedTrials;
  return paragraph(
    html`<b>${name} against A.</b>`,
    tested('On the test rows', test),
    tested('Over the folds', cv),
    mcNemar &&
      `A alone gets ${counted(mcNemar.onlyFirst, 'test row')} right, and ${name} alone ${count(mcNemar.onlySecond)} (McNemar’s test, ${probability(mcNemar.holmPValue)}).`,
    shared > 0 &&
      `They share ${counted(shared, 'trial')}; ${changed > 0 ? `${count(changed)} changed in score` : 'no score changed'}.`,
    ...notes,
  );
}

function changeTable(heading: string, changes: readonly Change[]): Content {
  const rows = changes.map(({ path, values }) => [
    code(path),
    ...values.map((value) => (value === null ? '–' : code(formatValue(value)))),
  ]);
  const headings = ['Setting', ...(changes[0]?.values ?? []).map((_, index) => letter(index))];
  if (rows.length === 0) return html`<h3>${heading}</h3><p>No change.</p>`;
  const body = html`<div class="changes">${table(headings, rows, Infinity)}</div>`;
  return html`<h3>${heading}</h3>${rows.length > MAX_OPEN_CHANGES ? folded(`${rows.length} settings differ`, body) : body}`;
}

/** Each run's best trial against the first run's. */
export function comparisonPage(runs: readonly RunSummary[], comparison: Comparison, folder: string): Page {
  const { metric, differences, changes, warnings } = comparison;
  const figures = new Figures();
  const name = metricName(metric);
  const contenders = runs.map((run, index) => {
    const best = bestTrial(run);
    return {
      name: `${letter(index)}: ${run.name}`,
      detail: best ? trialName(best, varyingOptions(run.trials)) : '',
      folds: best?.cv?.[metric]?.folds ?? [],
      mean: best?.cv?.[metric]?.mean ?? null,
      test: best?.test?.[metric] ?? null,
      interval: run.metric === metric ? (best?.testInterval ?? null) : null,
    };
  });
  const rows = runs.map((run, index) => {
    const best = bestTrial(run);
    const { name: title, detail, mean, test } = contenders[index];
    const model =
      best &&
      html`${capitalised(pipelineInWords(best).model)}${pipelineInWords(best).rest} <small class="below">${settings(detail.replace(/^\S+ ?/, ''))}</small>`;
    return [
      html`${reportLink(title, run.report, folder)} <small class="below">${run.id}</small>`,
      model,
      score(mean),
      score(test),
    ];
  });
  const scored = contenders.filter(({ mean, test }) => (mean ?? test) !== null);
  const isPaired = differences.some(({ verdict }) => verdict !== 'unpaired');
  const caption =
    isPaired && 'Intervals that overlap can hide a real difference: the tests above compare the same rows.';
  const answer = [
    headline(differences),
    table(['Run', 'Best trial', 'CV', 'Test'], rows, 2),
    differences.map((difference, index) => evidence(difference, letter(index + 1), name)),
    isPaired &&
      html`<p class="aside">The p-values have Holm’s correction for the number of tests. The intervals do not.</p>`,
    scored.length > 0 &&
      figures.add(
        { name: 'runs', title: 'The best trial of each run', caption },
        standingsChart(scored, capitalised(name), null),
      ),
    notice('Warnings', warnings),
  ];
  const changed = [
    changeTable('The experiment', changes.experiment),
    changeTable('The data', changes.data),
    changeTable('The environment', changes.environment),
  ];
  return {
    kind: 'Comparison of runs',
    title: [...new Set(runs.map((run) => run.name))].join(' vs. '),
    facts: [counted(runs.length, 'run'), `compared by ${name}`],
    sections: [
      { id: 'answer', title: 'The answer', body: answer },
      { id: 'changes', title: 'What changed', body: changed },
    ],
    figures,
  };
}
