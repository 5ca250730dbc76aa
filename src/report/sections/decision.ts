// Why a model's answer need not be its likeliest class, in words and in the numbers that it decided by.

import { bounded } from '../../predict/decisions/calibration.js';
import { sigmoid } from '../../predict/decisions/predictions.js';
import { expectations } from '../../predict/decisions/rules.js';
import type { StoredModel } from '../../predict/file/format.js';
import { confidenceScaleOf, isProbabilistic, type Prediction } from '../../predict/model.js';
import { type Content, html } from '../page/html.js';
import { percent, rounded } from '../text/format.js';

interface DecisionWords {
  readonly how: Content;
  /** A number for each class, to stand beside its probability. */
  readonly column?: { readonly heading: string; cell(label: number): string };
}

export function decisionWords(
  stored: StoredModel,
  { label, labels, scores }: Prediction,
  named: (label: number) => Content,
): DecisionWords {
  const { classes, combiner, members, costs } = stored;
  const { offsets, rule } = combiner ? { offsets: combiner.offsets, rule: undefined } : members[0].decision;
  const { slope, shift } = confidenceScaleOf(stored);
  const asProbability = (margin: number): string => percent(sigmoid(slope * bounded(margin) + shift));
  if (labels) {
    const { topK, atLeastOne } = (stored.origin.params as { model: { topK?: unknown; atLeastOne?: boolean } }).model;
    if (typeof topK === 'number') return { how: `It gives its top ${topK}, however unlikely they are.` };
    return {
      how: `It gives each label that passes its threshold${atLeastOne ? ', and the likeliest label in any case' : ''}.`,
      column: { heading: 'Threshold', cell: (own) => asProbability(-(offsets?.[own] ?? 0)) },
    };
  }
  if (classes.length === 2 && rule?.kind !== 'cuts') {
    const positive = rule?.kind === 'atLeast' ? rule.label : 1;
    const cut = !rule
      ? (offsets?.[0] ?? 0) - (offsets?.[1] ?? 0)
      : rule.kind === 'atLeast'
        ? (2 * positive - 1) * rule.least
        : Math.log(rule.losses[0][1] / rule.losses[1][0]);
    const least = percent(sigmoid((2 * positive - 1) * (slope * bounded(cut) + shift)));
    return {
      how: html`It answers ${named(positive)} wherever that class’s probability is ${slope < 0 ? 'under' : 'over'} ${least}.`,
    };
  }
  if (rule?.kind === 'atLeast') {
    return {
      how: html`It answers ${named(rule.label)} wherever that passes the threshold set for it, likeliest or not. Elsewhere it gives the likeliest other class.`,
    };
  }
  if (!rule) {
    const isTuned = offsets?.some((offset) => offset !== 0);
    return { how: isTuned && 'Its tuned thresholds favour some classes, so the answer need not be the likeliest.' };
  }
  const all = classes.map((name) => (isProbabilistic(stored) ? Math.log(scores[name]) : scores[name]));
  const margins = Float32Array.from(all.length > 2 ? all : [isProbabilistic(stored) ? all[1] - all[0] : all[1]]);
  const expected = (values: readonly number[]): string => String(rounded(expectations(margins, [values])[0][0]));
  if (rule.kind === 'cuts') {
    const [from, to] = [-1, 0].map((step) => rule.cuts[classes.indexOf(label) + step]);
    const span = [from !== undefined && `above ${rounded(from)}`, to !== undefined && `up to ${rounded(to)}`];
    return {
      how: html`It places this text at ${expected(rule.scale)} on the scale, and answers ${named(classes.indexOf(label))} ${span.filter(Boolean).join(' and ')}. Such cuts are tuned for the metric, so the answer need not be the likeliest class.`,
    };
  }
  const isCost = costs !== undefined && String(costs) === String(rule.losses);
  const loss = isCost ? 'cost' : 'error';
  return {
    how: `It gives the class of least expected ${loss}${isCost ? '' : ', where a far miss counts for more'}. That need not be the likeliest.`,
    column: { heading: `Expected ${loss}`, cell: (given) => expected(rule.losses.map((own) => own[given])) },
  };
}
