import type { SuiteModel, SuiteSummary } from '../../api/stored/results.js';
import {
  choiceName,
  choiceVerdict,
  completedOf,
  stateIn,
  suiteCautions,
  suiteVerdict,
} from '../../api/stored/results.js';
import { formatCount } from '../../support/wording.js';
import { scoreField } from './best.js';
import { chooseFrom, csvOf, type NamedField } from './columns.js';
import { formatPValue, formatSigned } from './numbers.js';
import { publishedBlocks } from './published.js';
import { type Block, tableOf, type Views } from './table.js';

function modelFields(suite: SuiteSummary): NamedField<SuiteModel>[] {
  const { runs, models } = suite;
  const scores = runs.map(({ dataset, status, metric }, at): NamedField<SuiteModel> => {
    const field = scoreField(dataset, models, metric, (model) => model.scores[at]);
    return status === 'completed'
      ? { ...field, of: (model) => field.of(model) || '-' }
      : { title: dataset, align: 'right', of: () => stateIn(suite, { status }) };
  });
  return [
    { title: 'model', of: ({ model }) => model },
    ...scores,
    scoreField('mean', models, runs[0].metric, ({ meanScore }) => meanScore),
    {
      title: 'rank',
      align: 'right',
      of: ({ meanRank }) => meanRank?.toFixed(2) ?? '',
      value: ({ meanRank }) => meanRank,
      isBest: ({ meanRank }) => meanRank !== null && meanRank === models[0].meanRank,
    },
  ];
}

function pairBlocks({ pairs, friedman }: SuiteSummary): Block[] {
  if (pairs.length === 0) return [];
  const table = tableOf(pairs, [
    { title: 'model', of: ({ model }) => model },
    { title: 'against', of: ({ other }) => other },
    ...(['wins', 'ties', 'losses'] as const).map((title) => ({
      title,
      align: 'right' as const,
      of: (pair: (typeof pairs)[number]) => String(pair[title]),
    })),
    { title: 'p', align: 'right', of: ({ pValue }) => formatPValue(pValue) },
    { title: 'p, by Holm', align: 'right', of: ({ holmPValue }) => formatPValue(holmPValue) },
    { title: '', of: ({ differs }) => (differs ? 'differ' : '') },
  ]);
  const overall = friedman ? `; Friedman's p ${formatPValue(friedman.pValue)}` : '';
  return [{ heading: `Pair by pair, with Wilcoxon's test${overall}` }, table];
}

function choiceBlocks(suite: SuiteSummary): Block[] {
  if (suite.choices.length === 0) return [];
  const table = tableOf(suite.choices, [
    { title: 'choice', wraps: true, of: choiceName },
    { title: 'better', align: 'right', of: ({ better }) => String(better) },
    { title: 'worse', align: 'right', of: ({ worse }) => String(worse) },
    { title: 'gain', of: ({ leastGain, mostGain }) => `${formatSigned(leastGain)} to ${formatSigned(mostGain)}` },
    { title: '', of: (choice) => choiceVerdict(choice, completedOf(suite)) },
  ]);
  return [{ heading: 'Which choices helped, by data sets' }, table];
}

export function suiteViews(suite: SuiteSummary): Views {
  const { runs, models } = suite;
  const metrics = [...new Set(runs.map(({ metric }) => metric))];
  const fields = modelFields(suite);
  return {
    json: suite,
    csv: () => csvOf(models, fields),
    choose: (names) => chooseFrom(models, fields, names),
    blocks: () => [
      { heading: `Each model's best ${metrics.length > 1 ? 'score' : metrics[0]} on each data set` },
      tableOf(models, fields),
      { lines: [...suiteVerdict(suite), ...suiteCautions(suite)] },
      ...pairBlocks(suite),
      ...choiceBlocks(suite),
      ...publishedBlocks(suite.published),
      { heading: `The runs of ${suite.id}` },
      tableOf(runs, [
        { title: 'data set', of: ({ dataset }) => dataset },
        { title: 'run', of: ({ id }) => id ?? '' },
        { title: 'status', of: (run) => stateIn(suite, run) },
        { title: 'rows', align: 'right', of: ({ rows }) => formatCount(rows) },
        { title: 'score', of: ({ metric, basis }) => `${basis === 'cv' ? 'cv' : 'test'} ${metric}` },
      ]),
    ],
  };
}
