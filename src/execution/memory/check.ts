import type { LabelledRows } from '../../data/dataset.js';
import { rowsWith, UNUSED } from '../../data/partition.js';
import { encoderOf, type FeatureOptions } from '../../features/options.js';
import type { Task } from '../../fit/task.js';
import { ARENA_BYTES } from '../../kernels/arena.js';
import { groupBy } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { canonicalJson } from '../../support/hash.js';
import type { Strings } from '../../support/strings.js';
import { type Footprint, footprintOf, sampleOf } from './estimate.js';

/** The sample may overstate the whole by this much. */
const SAMPLING_ERROR = 1.05;
/** Measured peaks are up to about this many times the least. */
const LIKELY_PEAK = 2;

const SMALLER_FITS =
  'Use fewer rows (data.sample), shorter n-grams, or fewer terms (a higher minDf, or maxFeatures); hashing shrinks only the vocabulary.';

const gigabytes = (bytes: number): string => `${Number((bytes / 2 ** 30).toPrecision(2))} GB`;

function describe({ ngrams, charNgrams, embedding }: FeatureOptions): string {
  const lengths = Object.entries({ ngrams, charNgrams, embedding: encoderOf({ embedding })?.model ?? 'none' }).filter(
    ([, written]) => written !== 'none',
  );
  return `With ${lengths.map((option) => option.join(': ')).join(' and ')}`;
}

/** Refuses only what is sure not to fit. What may not is noted, once. */
export class MemoryCheck {
  private readonly sample: Strings;
  private readonly footprints = new Map<string, Footprint>();
  private hasNoted = false;

  constructor(
    private readonly data: LabelledRows,
    private readonly threads: number,
    private readonly limit: number,
    private readonly note: (message: string) => void,
  ) {
    this.sample = sampleOf(data.texts);
  }

  demand(tasks: readonly Task[]): void {
    const byFeatures = groupBy(tasks, ({ features }) => canonicalJson(features));
    const doubts = [...byFeatures].map(([key, alike]) => {
      const footprint = this.footprints.get(key) ?? footprintOf(this.data, this.sample, alike[0].features);
      this.footprints.set(key, footprint);
      return this.warningFor(footprint, alike);
    });
    const doubt = doubts.find(Boolean);
    if (!doubt || this.hasNoted) return;
    this.hasNoted = true;
    this.note(doubt);
  }

  /** Tasks with the same features run side by side, one on each thread. Returns a doubt, if there is one. */
  private warningFor({ shared, perFit }: Footprint, tasks: readonly Task[]): string | undefined {
    const { limit, threads } = this;
    const setting = describe(tasks[0].features);
    const fits = tasks
      .map(({ partition }) => perFit * (1 - rowsWith(partition, UNUSED).length / partition.length))
      .sort((a, b) => b - a)
      .slice(0, threads);
    if (fits[0] > SAMPLING_ERROR * ARENA_BYTES) {
      throw new InputError(
        `${setting}, one fit needs at least ${gigabytes(fits[0])} of working memory, and can have ` +
          `${gigabytes(ARENA_BYTES)} on any machine.\n${SMALLER_FITS}`,
      );
    }
    const least = fits.reduce((total, bytes) => total + bytes, shared);
    if (LIKELY_PEAK * least <= limit) return undefined;
    const need = `${setting}, the sweep needs at least ${gigabytes(least)} of memory`;
    const fewerWorkers = fits.length > 1 ? ` Fewer --workers help too: each takes ${gigabytes(fits[0])} or more.` : '';
    if (least > SAMPLING_ERROR * limit)
      throw new InputError(`${need}, and this machine has ${gigabytes(limit)}.\n${SMALLER_FITS}${fewerWorkers}`);
    return `Memory may run out. ${need}, perhaps ${gigabytes(LIKELY_PEAK * least)}, of this machine's ${gigabytes(limit)}. ${SMALLER_FITS}${fewerWorkers}`;
  }
}
