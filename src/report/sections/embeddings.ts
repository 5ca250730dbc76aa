// What sentence embeddings gained, and what they cost.

import { embeddingGain } from '../../analysis/embedding-gain.js';
import type { CompletedTrial } from '../../analysis/run/summary.js';
import type { EncoderRecord } from '../../embedding/record.js';
import { direction } from '../../metrics/direction.js';
import { SIGNIFICANCE } from '../../metrics/significance.js';
import { type Content, code, html, paragraph } from '../page/html.js';
import { count, duration, probability, range, score, signed, size } from '../text/format.js';
import { pipelineInWords } from '../text/pipeline.js';
import type { RunView } from './view.js';

function gained({ run, metric, scoreOf }: RunView): Content {
  const found = embeddingGain(run);
  if (!found)
    return paragraph('This run did not rank trials both with and without embeddings, so it cannot say what they gain.');
  const { embedded, plain, gain, test } = found;
  const isClear = test !== null && test.pValue < SIGNIFICANCE;
  const verdict = !isClear
    ? 'They made no clear difference'
    : direction(run.metric) * gain > 0
      ? 'They helped'
      : 'They did worse than the best trial without them';
  const evidence = test && ` (95% interval ${range(test.interval, signed)}, ${probability(test.pValue)})`;
  const scored = (trial: CompletedTrial): string =>
    `${score(scoreOf(trial))}, by ${Object.values(pipelineInWords(trial)).join('')}`;
  return paragraph(
    html`<b>${verdict}</b>: ${signed(gain)} in ${metric}${evidence}.`,
    `The best score with embeddings is ${scored(embedded)}. The best without is ${scored(plain)}.`,
  );
}

function cost({ name, spec, bytes, dimensions, computed, cached, secondsPerText, cutRows }: EncoderRecord): Content {
  const texts = computed + cached;
  const long = spec.longTexts === 'cut' ? 'cut at' : 'read in chunks of';
  return paragraph(
    html`${code(name)} takes ${size(bytes)}, and gives ${count(dimensions)} numbers a text.`,
    secondsPerText !== null &&
      `Embedding ${count(texts)} distinct texts took ${duration(texts * secondsPerText)}${computed === 0 ? ' in earlier runs' : cached > 0 ? ', partly in earlier runs' : ''}. Each new text costs about ${duration(secondsPerText)} more to predict, and the fit times on this page leave that out.`,
    cutRows > 0 && `Texts ${long} ${spec.maxTokens} tokens: ${count(cutRows)}.`,
  );
}

export function embeddings(view: RunView): Content {
  const { encoders = [] } = view.run;
  const caveat =
    'An encoder that was trained on these very texts scores too well, and textsweep cannot tell whether it was.';
  return (
    encoders.length > 0 &&
    html`<h3>Were embeddings worth it?</h3>${gained(view)}${encoders.map(cost)}<p class="aside">${caveat}</p>`
  );
}
