import { privateSuite } from '../analysis/private.js';
import { isBestOn, type SuiteSummary, stateIn } from '../analysis/suite-summary.js';
import {
  choiceName,
  choiceVerdict,
  completedOf,
  suiteCautions,
  suiteVerdict,
  undividedGroups,
} from '../analysis/suite-verdict.js';
import { direction } from '../metrics/direction.js';
import { heatChart } from './charts/grids.js';
import { criticalDifferenceChart } from './charts/ranks.js';
import type { RunLink } from './index-page.js';
import type { Page } from './page/document.js';
import { Figures } from './page/figures.js';
import { type Content, type Html, html, paragraph, quotedHtml, table } from './page/html.js';
import { notice } from './sections/answer.js';
import { publishedBesideRerun } from './sections/published.js';
import { capitalised, count, counted, metricName, modelTitle, moment, rounded, score, signed } from './text/format.js';

const BASES = { test: 'test rows', cv: 'folds', rankingTest: 'test rows, which also ranked' };

const titleOf = (model: string): string => capitalised(model.replace(/^\S+/, modelTitle));
const pValueText = (pValue: number): string => (pValue < 0.001 ? '<0.001' : String(rounded(pValue, 2)));

function scoreTable(suite: SuiteSummary, link: RunLink): Html {
  const { runs, models } = suite;
  const rows = runs.map(({ dataset, id, report, status }, at) => [
    link(dataset, { id, report }),
    ...models.map((model) => {
      const text = status === 'completed' ? score(model.scores[at]) : stateIn(suite, { status });
      return isBestOn(suite, model, at) ? html`<b>${text}</b>` : text;
    }),
  ]);
  const means = [
    models.some(({ meanScore }) => meanScore !== null) && [
      'Mean score',
      ...models.map(({ meanScore }) => score(meanScore)),
    ],
    models.some(({ meanRank }) => meanRank !== null) && [
      'Mean rank',
      ...models.map(({ meanRank }) => meanRank?.toFixed(2) ?? score(null)),
    ],
  ].filter((row) => row !== false);
  return table(['Data set', ...models.map(({ model }) => titleOf(model))], [...rows, ...means]);
}

function heatMap({ runs, models }: SuiteSummary, figures: Figures): Content {
  const cells = runs.flatMap(({ dataset, metric }, row) => {
    const gains = models.flatMap(({ scores }) => (scores[row] === null ? [] : direction(metric) * scores[row]));
    const [worst, best] = [Math.min(...gains), Math.max(...gains)];
    return models.flatMap(({ model, scores: { [row]: own } }, column) => {
      if (own === null) return [];
      const heat = best > worst ? (direction(metric) * own - worst) / (best - worst) : 1;
      return {
        x: [titleOf(model), column],
        y: [dataset, row],
        heat,
        text: score(own),
        detail: `${metricName(metric)} ${score(own)}`,
      } as const;
    });
  });
  const figure = {
    name: 'scores-by-data-set',
    paper: 'scores-by-data-set',
    title: 'Each model’s score on each data set',
    caption: 'In each row, the best has the strongest colour and the worst the faintest.',
  };
  return cells.length > 1 && figures.add(figure, heatChart(cells, { x: 'Model', y: 'Data set', value: 'Score' }));
}

function ranks(suite: SuiteSummary, figures: Figures): Content {
  const ranked = suite.models.flatMap(({ model, meanRank }) =>
    meanRank === null ? [] : { name: titleOf(model), rank: meanRank },
  );
  if (ranked.length < 2) return false;
  const caption = 'A bar joins models among which no difference is proven. That does not show them to be equal.';
  const rows = suite.pairs.map(({ model, other, wins, ties, losses, pValue, holmPValue, differs }) => [
    titleOf(model),
    titleOf(other),
    ...[wins, ties, losses].map(count),
    pValueText(pValue),
    differs ? html`<b>${pValueText(holmPValue)}</b>` : pValueText(holmPValue),
  ]);
  return [
    figures.add(
      { name: 'critical-difference', paper: 'critical-difference', title: 'Mean ranks, and which differ', caption },
      criticalDifferenceChart(ranked, undividedGroups(suite)),
    ),
    paragraph(
      'A win is any higher score, however slightly. The p-values are those of Wilcoxon’s signed-rank test over the data sets.',
    ),
    table(['Model', 'Against', 'Wins', 'Ties', 'Losses', 'p', 'p, by Holm'], rows, 2),
  ];
}

function choices(suite: SuiteSummary): Content {
  const rows = suite.choices.map((choice) => [
    choiceName(choice),
    choiceVerdict(choice, completedOf(suite)),
    ...[choice.better, choice.worse].map(count),
    ...[choice.leastGain, choice.mostGain].map(signed),
  ]);
  return (
    rows.length > 0 && [
      paragraph(
        'Each row compares trials that differ in that choice alone, and counts the data sets where it did better and worse.',
      ),
      table(['Choice', '', 'Better', 'Worse', 'Least gain', 'Most gain'], rows, 2),
    ]
  );
}

export function suitePage(stored: SuiteSummary, link: RunLink): Page {
  const suite = stored.sourceText ? stored : privateSuite(stored);
  const figures = new Figures(suite.name);
  const [lead, ...proof] = suiteVerdict(suite);
  const runs = suite.runs.map(({ dataset, report, id, status, metric, basis, rows }) => [
    html`${link(dataset, { id, report })} <small class="below">${id}</small>`,
    stateIn(suite, { status }),
    `${metricName(metric)} on the ${BASES[basis]}`,
    count(rows),
  ]);
  const done = `${completedOf(suite)} of ${counted(suite.runs.length, 'data set')} done`;
  const answer = [
    suite.status === 'running' && html`<p class="notice">Still running, with ${done}. The answer may change.</p>`,
    suite.status === 'interrupted' && html`<p class="notice">It was stopped with ${done}.</p>`,
    html`<p class="verdict">${lead}</p>`,
    paragraph(...proof, 'Each model was tuned anew on each data set.'),
    scoreTable(suite, link),
    notice('Take care', [...suite.warnings, ...suiteCautions(suite)]),
    heatMap(suite, figures),
  ];
  return {
    kind: 'Suite of data sets',
    title: suite.name,
    facts: [
      moment(suite.startedAt),
      counted(suite.runs.length, 'data set'),
      counted(suite.models.length, 'model'),
      suite.status !== 'completed' && suite.status,
      ...suite.tags.map(quotedHtml),
    ],
    preface: paragraph(suite.note),
    sections: [
      { id: 'answer', title: 'The answer', body: answer },
      { id: 'ranks', title: 'Ranks', body: ranks(suite, figures) },
      { id: 'choices', title: 'Which choices helped', body: choices(suite) },
      { id: 'published', title: 'Published beside rerun', body: publishedBesideRerun(suite.published) },
      { id: 'runs', title: 'The runs', body: table(['Data set', 'Status', 'Score', 'Rows'], runs, 3) },
    ],
    figures,
  };
}
