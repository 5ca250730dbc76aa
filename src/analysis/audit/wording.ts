// What the command and the report both say of an audit.

import { counted, formatCount } from '../../support/wording.js';
import type { Audit } from './result.js';

export function estimateInWords({ estimate, rule, checked, unchecked }: Audit): string[] {
  const rows = counted(checked, 'row');
  const finding =
    estimate === null
      ? `On these ${rows} the scores predict the labels too poorly to say how many are worth checking.`
      : rule === 'likely'
        ? `In ${formatCount(estimate)} of ${rows}, some particular label is more likely than not to be missing or out of place.`
        : estimate === 0
          ? `Among ${rows}, the estimate of labels worth checking is 0.`
          : `An estimated ${formatCount(estimate)} of ${rows} ${estimate === 1 ? 'has' : 'have'} a label worth checking.`;
  return [
    finding,
    ...(estimate === null
      ? []
      : [
          `${rule === 'likely' ? 'That' : 'The estimate'} counts stray slips. It can miss many mistakes that are consistent, or between similar classes.`,
        ]),
    ...(unchecked > 0
      ? [
          `${counted(unchecked, 'more row')} could not be judged: never held out, or with a label that the model had not seen.`,
        ]
      : []),
  ];
}

export const copiesInWords = ({ copies: { count } }: Audit): string =>
  count === 0
    ? 'No near copies have labels that disagree.'
    : `${counted(count, 'group')} of near copies ${count === 1 ? 'has' : 'have'} labels that disagree.`;
