import type { ConfidenceProfile, Coverage } from '../../analysis/details/details.js';
import { largestBy } from '../../support/arrays.js';
import { coverageChart } from '../charts/coverage.js';
import { type Content, code, html, paragraph, table } from '../page/html.js';
import { capitalised, metricName, percent, range, score } from '../text/format.js';
import { pipelineInWords } from '../text/pipeline.js';
import type { RunView } from './view.js';

const USUAL_TARGET = 0.95;

function cellsOf(coverage: Coverage | null): Content[] {
  if (!coverage) return [percent(0), score(null)];
  const { share, accuracy, interval } = coverage;
  return [
    percent(share),
    html`${score(accuracy)}${interval && html` <small class="below">${range(interval)}</small>`}`,
  ];
}

function shortfall({ test, retuned }: ConfidenceProfile['promises'][number]): Content {
  if (retuned === undefined || !test) return false;
  const instead = retuned
    ? `On them it takes a confidence of ${retuned.confidence}, which labels ${percent(retuned.share)}; no other rows have checked that.`
    : 'No confidence is enough on them.';
  return html`<b>The test rows do not bear this out:</b> they score ${score(test.accuracy)}. ${instead}`;
}

export function automation({ run, details, ranked, best, figures }: RunView): Content {
  const profile = details?.confidence;
  const trial = ranked.find(({ id }) => id === profile?.trial);
  if (!profile?.curve.length || !trial) return false;
  const { promises, curve } = profile;
  const who = trial === best ? 'the winner' : `${pipelineInWords(trial).model}, the best single built-in model,`;
  const measure = metricName('accuracy', run);
  const usual = promises.length > 0 && largestBy(promises, ({ target }) => -Math.abs(target - USUAL_TARGET));
  const hasTest = run.split.testRows > 0;
  const flags = usual && `--min-confidence ${usual.confidence}${trial === best ? '' : ` --trial ${trial.id}`}`;
  const promise = !usual
    ? `Even on the rows that it is surest of, ${who} stays under 80% ${measure}.`
    : usual.confidence === 0
      ? `With every row labelled, ${who} has ${percent(usual.target)} ${measure} or more on the folds.`
      : html`On the folds, ${who} can label <b>${percent(usual.folds.share)}</b> of the rows at ${percent(usual.target)} ${measure}. ${code(`predict ${flags}`)} leaves the rest to a person.`;
  const headings = [
    `${capitalised(measure)} wanted`,
    'Least confidence',
    'Folds: labelled',
    capitalised(measure),
    ...(hasTest ? ['Test: labelled', capitalised(measure)] : []),
  ];
  const rows = promises.map(({ target, confidence, folds, test }) => [
    percent(target),
    score(confidence),
    ...cellsOf(folds),
    ...(hasTest ? cellsOf(test) : []),
  ]);
  const caption = 'On the folds, with the surest rows labelled first.';
  return [
    paragraph(
      promise,
      usual && shortfall(usual),
      usual &&
        `The folds also chose each confidence${hasTest ? '; the test rows check it' : ''}. The intervals are 95% ones, and hold only for rows like these.`,
    ),
    figures.add(
      {
        name: 'accuracy-by-share-labelled',
        title: `${capitalised(measure)} against the share of rows labelled`,
        caption,
      },
      coverageChart(curve, capitalised(measure)),
    ),
    rows.length > 0 && table(headings, rows),
  ];
}
