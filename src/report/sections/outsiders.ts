// Whether a model from outside is really better than ours.

import type { CompletedTrial } from '../../analysis/run/summary.js';
import { direction } from '../../metrics/direction.js';
import { SIGNIFICANCE } from '../../metrics/significance.js';
import { type Content, html, listedHtml, paragraph } from '../page/html.js';
import { probability, range, score, signed } from '../text/format.js';
import { pipelineInWords } from './pipeline.js';
import type { RunView } from './view.js';

function againstWinner({ run }: RunView, trial: CompletedTrial): Content {
  const versus = trial.testVersusBest;
  if (!versus) return false;
  const way = direction(run.metric) * versus.difference > 0 ? 'better' : 'worse';
  const verdict = versus.pValue < SIGNIFICANCE ? `really ${way} than the winner` : 'within chance of the winner';
  const cover = trial.testOnly && ' It covers only the test rows, so it is not ranked on the folds.';
  return html`On the test rows, <b>${pipelineInWords(trial).model}</b> scores ${score(trial.test?.[run.metric])}: ${verdict}, at ${signed(versus.difference)} (95% interval ${range(versus.interval, signed)}, ${probability(versus.pValue)}).${cover}`;
}

export function outsiders(view: RunView, best: CompletedTrial): Content {
  const outside = view.finalists.filter(({ kind }) => kind === 'outside');
  if (outside.length === 0) return false;
  const ours = best.kind === 'outside' ? view.finalists.filter(({ kind }) => kind === 'fitted').slice(0, 1) : [];
  const given = outside
    .filter(({ params }) => params.model.type === 'predictions')
    .map((trial) => pipelineInWords(trial).model);
  return [
    [...outside, ...ours].map((trial) => paragraph(againstWinner(view, trial))),
    given.length > 0 &&
      paragraph(
        html`The predictions of ${listedHtml(given)} were made elsewhere, so textsweep cannot know what ${given.length > 1 ? 'they were' : 'it was'} trained on.`,
        'A model that has seen these rows, or was tuned on them, scores too well.',
      ),
  ];
}
