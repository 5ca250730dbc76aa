import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parse } from 'yaml';
import * as z from 'zod';

const swept = (value) => z.union([value, z.array(value)]).optional();

const common = {
  name: z.string().optional(),
  seed: z.number().optional(),
  metric: z.string().optional(),
  data: z.strictObject({ path: z.string(), text: z.string(), label: z.string() }),
  split: z.strictObject({ test: z.literal('none'), folds: z.int(), strategy: z.literal('interleaved') }),
};

const forSklearn = z.strictObject({
  ...common,
  conventions: z.literal('sklearn').default('sklearn'),
  features: z.array(
    z.strictObject({ weighting: swept(z.enum(['count', 'tfidf'])), ngrams: swept(z.union([z.int(), z.string()])) }),
  ),
  resampling: swept(z.enum(['none', 'oversample', 'undersample'])),
  models: z.array(
    z.discriminatedUnion('type', [
      z.strictObject({
        type: z.enum(['naiveBayes', 'complementNaiveBayes', 'bernoulliNaiveBayes']),
        smoothing: swept(z.number()),
      }),
      z.strictObject({ type: z.enum(['logisticRegression', 'linearSvc']), C: swept(z.number()) }),
    ]),
  ),
});

const regParam = swept(z.number());

const forSpark = z.strictObject({
  ...common,
  conventions: z.literal('spark'),
  features: z.tuple([
    z.strictObject({
      weighting: z.literal('tfidf'),
      replace: z.array(z.strictObject({ pattern: z.string(), with: z.string() })).optional(),
      stopwords: z.literal('english'),
    }),
  ]),
  models: z.array(
    z.discriminatedUnion('type', [
      z.strictObject({ type: z.literal('naiveBayes'), smoothing: swept(z.number()) }),
      z.strictObject({ type: z.literal('logisticRegression'), regParam, elasticNetParam: swept(z.number()) }),
      z.strictObject({ type: z.literal('linearSvc'), regParam }),
    ]),
  ),
});

/** The experiments that the peers can run too. Any other option would make the race unfair, so it is refused. */
const schemaFor = (written) => (written?.conventions === 'spark' ? forSpark : forSklearn);

/** Written out, so that a peer's trial can be matched with textsweep's. */
function modelDefaults(type, conventions) {
  if (type.endsWith('Bayes')) return { smoothing: 1 };
  if (conventions === 'sklearn') return { C: 1 };
  return type === 'linearSvc' ? { regParam: 0 } : { regParam: 0, elasticNetParam: 0 };
}

/** fastText is another model, so it has a grid of its own, in a file beside the workload's. */
function fastTextGrid(file) {
  const path = file.replace(/\.yaml$/, '.fasttext.json');
  return existsSync(path) ? combinations(JSON.parse(readFileSync(path, 'utf8'))) : [];
}

/** Every combination of the values listed in a mapping. */
function combinations(sweep) {
  return Object.entries(sweep).reduce(
    (partials, [option, values]) =>
      partials.flatMap((partial) => [values].flat().map((value) => ({ ...partial, [option]: value }))),
    [{}],
  );
}

/** A workload's file, as the peers take it. */
export function readWorkload(file, dataDir) {
  const experiment = parse(readFileSync(file, 'utf8'));
  const checked = schemaFor(experiment).safeParse(experiment);
  if (!checked.success) throw new Error(`The peers cannot run ${file}:\n${z.prettifyError(checked.error)}`);
  const { conventions, data, split, resampling = 'none', models } = checked.data;
  const path = [dirname(file), dataDir].map((folder) => resolve(folder, data.path)).find(existsSync);
  if (!path) throw new Error(`${data.path} is not under ${dataDir}. Name its folder with --data-dir.`);
  const features = checked.data.features
    // The list under `replace` is one value, and Spark's features sweep nothing else.
    .flatMap((written) => (conventions === 'spark' ? written : combinations(written)))
    .map((written) => ({ weighting: 'tfidf', ngrams: 1, ...written }));
  const model = models
    .flatMap(combinations)
    .map((written) => ({ ...modelDefaults(written.type, conventions), ...written }));
  return {
    conventions,
    data: { ...data, path },
    folds: split.folds,
    features,
    trials: combinations({ features, resampling, model }),
    fastText: fastTextGrid(file),
  };
}

function trialKey({ features, resampling, model }) {
  const penalty = typeof model.regParam === 'number' ? model.regParam : model.C;
  const { type, smoothing, elasticNetParam = 0 } = model;
  return [features.weighting, features.ngrams, resampling, type, smoothing, penalty, elasticNetParam].join();
}

export const bestAccuracy = ({ trials }) => Math.max(...trials.map(({ cv }) => cv?.accuracy.mean ?? 0));

/** The largest gap in any mean score between two runs. Resampled trials are apart, as each side draws its own rows. */
export function largestDifferences(ours, theirs) {
  const scores = new Map(ours.trials.map((trial) => [trialKey(trial.params), trial.cv]));
  const largest = { plain: null, resampled: null };
  for (const { params, cv } of theirs.trials) {
    const own = scores.get(trialKey(params));
    if (!own) throw new Error(`textsweep has no scores for ${JSON.stringify(params)}`);
    const kind = params.resampling === 'none' ? 'plain' : 'resampled';
    for (const [metric, scored] of Object.entries(cv)) {
      if (scored && own[metric]) largest[kind] = Math.max(largest[kind], Math.abs(own[metric].mean - scored.mean));
    }
  }
  return largest;
}
