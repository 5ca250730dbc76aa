// What another threshold would give, and whether a precision or recall that was asked for is reached.

import { targetOfRun } from '../../analysis/run/held-out-rows.js';
import { scoreRows } from '../../metrics/evaluate.js';
import type { Metric } from '../../metrics/types.js';
import { marksAbsence } from '../../predict/decisions/absent-classes.js';
import { sigmoid } from '../../predict/decisions/predictions.js';
import { applyRule, logOddsFor } from '../../predict/decisions/rules.js';
import { capitalised } from '../../support/wording.js';
import type { ThresholdLine } from '../charts/thresholds.js';
import { thresholdChart } from '../charts/thresholds.js';
import { classTable } from '../page/data-table.js';
import { beside } from '../page/figures.js';
import type { Content } from '../page/html.js';
import { code, html, paragraph, quotedHtml } from '../page/html.js';
import { metricName, range, score } from '../text/format.js';
import type { RunView } from './view.js';
import { heldOutOf } from './view.js';

const STEPS = 60;
/** A precision from fewer rows is mostly noise. */
const MIN_ROWS = 5;
const MAX_CLASSES = 50;
const VERDICTS = { reached: 'Reached', unclear: 'Short, within chance', missed: 'Missed' } as const;

function goalTable({ finalists, nameOf, words }: RunView): Content {
  const rows = finalists.flatMap((trial) =>
    (trial.goal?.classes ?? []).map(({ label, score: own, interval, verdict }) => [
      label,
      nameOf(trial),
      `${trial.goal?.metric} ${trial.goal?.level}`,
      own === null ? 'Never given' : VERDICTS[verdict],
      `${score(own)}${interval ? ` (${range(interval)})` : ''}`,
    ]),
  );
  if (rows.length === 0) return false;
  const checked = finalists.some(({ test }) => test) ? 'test rows' : 'held-out predictions';
  return [
    paragraph(
      `Each threshold was set on inner folds of the training rows. The ${checked} check it, with a 95% interval.`,
    ),
    classTable([capitalised(words.noun), 'Model', 'Goal', 'Verdict', 'Score'], rows, 4),
  ];
}

function tradeOff({ run, best, predictions, figures, nameOf }: RunView): Content {
  const stored = best && predictions.get(best.id);
  const target = targetOfRun(run);
  const { positive, count } = target;
  if (!stored || stored.predictions.isBare || positive === null || count > MAX_CLASSES) return false;
  const { margins, predicted, probabilistic } = stored.predictions;
  const logOdds = logOddsFor(positive, margins, count);
  const sorted = logOdds.filter((value) => !marksAbsence(value)).sort();
  const shown = probabilistic ? sigmoid : (margin: number): number => margin;
  const [low, high] = [sorted[0], sorted[sorted.length - MIN_ROWS]];
  if (!(low < high)) return false;
  const steps = Array.from({ length: STEPS + 1 }, (_, step) => {
    const threshold = shown(low) + ((shown(high) - shown(low)) * step) / STEPS;
    const least = Math.max(low, Math.min(high, probabilistic ? Math.log(threshold / (1 - threshold)) : threshold));
    const moved = {
      ...stored.predictions,
      predicted: applyRule({ kind: 'atLeast', label: positive, least }, margins, count),
    };
    return { threshold, scoreOf: (metric: Metric) => scoreRows({ labels: stored.labels, target }, moved, metric) ?? 0 };
  });
  const line = (metric: Metric): ThresholdLine => ({
    name: capitalised(metricName(metric)),
    points: steps.map(({ threshold, scoreOf }) => ({ threshold, score: scoreOf(metric) })),
  });
  // Each fold has a threshold of its own, so only the test rows show one.
  const given = stored.source === 'test' ? logOdds.filter((_, row) => predicted[row] === positive).sort() : [];
  const inUse = count === 2 && given.length > 0 ? shown(given[0]) : null;
  const x = probabilistic ? 'Least probability' : 'Least margin';
  const figure = (name: string, title: string, y: string, metrics: readonly Metric[]): Content =>
    figures.add(
      {
        name,
        title,
        fullTitle: `${nameOf(best)}: ${title.toLowerCase()}`,
        subtitle: heldOutOf(best).rows,
        width: target.costs ? 'half' : 'full',
      },
      thresholdChart(metrics.map(line), { x, y }, inUse),
    );
  return [
    paragraph(
      html`A higher threshold gives ${quotedHtml(run.classes[positive])} to fewer rows. This is what each would do to the winner’s ${heldOutOf(best).rows}.`,
      inUse !== null && 'The dashed line is the one in use.',
      html`A threshold read off this chart flatters itself. Give the model ${code('threshold: { precision: 0.95 }')} or ${code('{ recall: 0.9 }')}, and it is set on the training rows and checked here.`,
    ),
    beside(
      figure('threshold', 'Precision and recall against the threshold', 'Score', ['precision', 'recall']),
      target.costs && figure('threshold-cost', 'Cost against the threshold', 'Mean cost of a row', ['cost']),
    ),
  ];
}

export function thresholds(view: RunView): Content {
  const parts = [goalTable(view), tradeOff(view)];
  return parts.some(Boolean) && parts;
}
