import type { Progress } from '../../api/stored/results.js';

/** Of fits, unless it names another unit. */
export type Work = Omit<Progress, 'cached'> & {
  readonly cached?: number;
  readonly unit?: string;
  readonly isEstimate?: boolean;
};

export interface TimeLeft {
  readonly seconds: number;
  /** The quick fits are left out, as their pace is not known yet. */
  readonly isLowerBound: boolean;
}

interface Share {
  /** Cached fits take no time, so only these tell the pace. */
  readonly computed: number;
  readonly left: number;
}

function sharesOf({ done, cached = 0, total, slow: own }: Work): { slow: Share; quick: Share } {
  const slow = own
    ? { computed: own.done - own.cached, left: Math.min(own.total - own.done, total - done) }
    : { computed: 0, left: 0 };
  return { slow, quick: { computed: done - cached - slow.computed, left: total - done - slow.left } };
}

function secondsLeft({ computed, left }: Share, spent: number): number | undefined {
  if (left === 0) return 0;
  // The first fits also wait for the texts to be tokenised.
  const isPaceKnown = computed > 0 && (computed >= (computed + left) / 8 || spent >= 10);
  return isPaceKnown ? (spent / computed) * left : undefined;
}

/**
 * Give it every update. Slow and quick fits each have their own pace: a forest can take a thousand times as long as
 * naive Bayes, and goes first. The time since the last update counts towards the kind that has just finished.
 */
export function timeLeftEstimator(): (work: Work, seconds: number) => TimeLeft | undefined {
  const spent = { slow: 0, quick: 0 };
  const computed = { slow: 0, quick: 0 };
  return (work, seconds) => {
    const shares = sharesOf(work);
    const finished = (['slow', 'quick'] as const).find((kind) => shares[kind].computed > computed[kind]);
    if (finished) spent[finished] += seconds - spent.slow - spent.quick;
    [computed.slow, computed.quick] = [shares.slow.computed, shares.quick.computed];

    const [slow, quick] = [secondsLeft(shares.slow, spent.slow), secondsLeft(shares.quick, spent.quick)];
    if (slow === undefined) return undefined;
    const known = slow + (quick ?? 0);
    return known > 0 ? { seconds: known, isLowerBound: quick === undefined } : undefined;
  };
}
