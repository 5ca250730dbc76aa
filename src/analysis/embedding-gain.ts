import { encoderOf } from '../features/options.js';
import { correctedTTest } from '../metrics/significance.js';
import type { Difference } from '../metrics/types.js';
import { rankedTrials, rankingScore } from './run/scores.js';
import type { CompletedTrial, RunSummary } from './run/summary.js';

/** The best trial that has an embedding, against the best that has none. */
export interface EmbeddingGain {
  readonly embedded: CompletedTrial;
  readonly plain: CompletedTrial;
  readonly gain: number;
  /** Null where the split gives no paired test. */
  readonly test: Difference | null;
}

const negated = ({ difference, interval: [low, high], pValue }: Difference): Difference => ({
  difference: -difference,
  interval: [-high, -low],
  pValue,
});

/** Undefined unless the run ranked both kinds of trial. */
export function embeddingGain({ trials, metric, best, split }: RunSummary): EmbeddingGain | undefined {
  const ranked = rankedTrials(trials).filter(
    (trial) =>
      trial.kind === 'fitted' && trial.params.model.type !== 'majority' && rankingScore(trial, metric) !== null,
  );
  const isEmbedded = ({ params }: CompletedTrial): boolean => encoderOf(params.features ?? {}) !== null;
  const [embedded, plain] = [ranked.find(isEmbedded), ranked.find((trial) => !isEmbedded(trial))];
  if (!embedded || !plain) return undefined;
  const foldsOf = ({ cv }: CompletedTrial): readonly number[] => cv?.[metric]?.folds ?? [];
  const stored =
    plain.id === best ? embedded.versusBest : embedded.id === best && plain.versusBest && negated(plain.versusBest);
  const test = stored || correctedTTest(foldsOf(embedded), foldsOf(plain), split.heldOutRatio ?? 0);
  return { embedded, plain, gain: Number(rankingScore(embedded, metric)) - Number(rankingScore(plain, metric)), test };
}
