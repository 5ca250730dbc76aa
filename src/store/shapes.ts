// What each stored file must hold. A field that came after a format's first release is optional here.
// Model files are checked by predict/file/shape.ts.
import * as z from 'zod';
import { METRICS } from '../metrics/types.js';
import { DamagedError } from '../support/files.js';

const { object, array } = z;
const text = z.string();
const texts = array(text);
const number = z.number();
const flag = z.boolean();
/** JSON writes a number that is not finite as null. */
const figure = number.nullable();
/** A plain loop, as these can be long. */
const figures = z.custom(
  (value) => Array.isArray(value) && value.every((item) => item === null || typeof item === 'number'),
);
const typedArray = z.custom((value) => ArrayBuffer.isView(value));
const mapping = object({});
const all = (shape: z.ZodType, names: string) => Object.fromEntries(names.split(' ').map((name) => [name, shape]));

const interval = z.tuple([figure, figure]);
const difference = object({ difference: figure, interval, pValue: figure });
const scores = z.record(text, figure).nullable();
const foldScores = object({ mean: figure, std: figure, folds: figures });
const fitCounts = object(all(number, 'computed cached'));

const breakdown = object({
  confusion: array(figures).optional(),
  cells: array(figures).optional(),
  perClass: array(object({ label: text, ...all(number, 'precision recall f1 rows') })).min(1),
})
  .refine(({ cells, confusion, perClass }) => cells ?? confusion?.length === perClass.length, { path: ['confusion'] })
  .nullable();

const params = object({
  features: mapping.nullable(),
  resampling: z.union([text, mapping]).nullable(),
  model: object({ type: text, name: text.optional(), method: text.optional(), members: texts.optional() }),
}).refine(({ features, model }) => features ?? model.name ?? (model.method && model.members), { path: ['model'] });

const identity = { id: text, entry: number, params };

const trial = z.discriminatedUnion('status', [
  object({ ...identity, status: z.literal('failed'), error: text }),
  object({ ...identity, status: z.enum(['eliminated', 'interrupted']) }),
  object({
    ...identity,
    ...all(number, 'rank features fitSeconds unconvergedFits'),
    status: z.literal('completed'),
    cv: z.record(text, foldScores.nullable()).nullable(),
    test: scores,
    training: object(all(scores, 'cv test')),
    breakdown: object(all(breakdown, 'cv test')),
    versusBest: difference.extend({ tied: flag }).nullable(),
    testInterval: interval.nullable(),
    mcNemar: figure,
    classSizes: figures,
  }),
]);

const runFacts = {
  ...all(text, 'name startedAt dir'),
  ...all(text.nullable(), 'report note best'),
  status: z.enum(['running', 'completed', 'interrupted', 'failed']),
  metric: z.enum(METRICS),
  tags: texts,
};

const encoding = {
  spec: object(all(text, 'model pooling prefix longTexts')),
  hash: text,
  dimensions: number,
};

const publishedFigure = object({
  ...all(text, 'name source'),
  ...all(text.nullable(), 'trial basis'),
  metric: z.enum(METRICS),
  published: number,
  rerun: figure,
});

const summary = object({
  published: array(publishedFigure).optional(),
  ...runFacts,
  ...all(texts, 'finalists classes notes warnings'),
  ...all(fitCounts, 'fits refits'),
  dataWarnings: texts.optional(),
  rankedBy: z.enum(['cv', 'test']),
  data: object({
    ...all(text, 'path format encoding label hash'),
    ...all(texts, 'columns text'),
    ...all(text.nullable(), 'id positive'),
    rows: number,
    classes: mapping,
    dropped: object(all(number, 'noLabel noText')),
  }),
  split: object({
    ...all(number, 'trainingRows testRows folds'),
    ...all(text.nullable(), 'foldsHash testHash'),
    heldOutRatio: figure,
  }),
  baseline: object({ label: text, cv: foldScores.nullable(), test: figure }),
  labelBlind: object({
    strategy: text,
    ...all(text.nullable(), 'label verdict'),
    ...all(figure, 'cv test'),
  }).optional(),
  correctedScore: object({ score: figure, interval: interval.nullable() }).nullish(),
  seconds: object(all(number, 'total reading fitting')),
  encoders: array(
    object({
      ...encoding,
      ...all(text, 'key name'),
      ...all(number, 'bytes cutRows computed cached'),
      secondsPerText: figure,
    }),
  ).optional(),
  provenance: object({
    ...all(text, 'folder dataDir'),
    command: text.nullable(),
    git: object({ commit: text, dirty: flag }).nullable(),
    versions: object({ ...all(text, 'textsweep node'), numerics: number }),
    machine: object({ ...all(text, 'platform cpu'), ...all(number, 'cores memoryBytes') }),
    workers: figure,
  }),
  effects: array(
    object({
      option: text,
      model: text.nullable(),
      groups: number,
      values: array(object({ value: z.unknown(), mean: figure, versusFirst: difference.nullable() })).min(1),
    }),
  ),
  learningCurves: array(
    object({ trial: text, points: array(object({ rows: number, heldOut: foldScores, training: figure.optional() })) }),
  ),
  trials: array(trial),
});

const header = object({
  run: object({
    ...runFacts,
    ...all(text, 'data dataHash'),
    ...all(number, 'seconds rows trials'),
    ...all(text.nullable(), 'model commit'),
    ...all(figure, 'cv test'),
  }),
});

const histogram = object({ ...all(number, 'start width outliers'), bins: array(figures), medians: figures });
const wordCount = object({ word: text, texts: number });
const explored = { column: text, empty: number };

const coverage = object({ ...all(number, 'share accuracy'), interval: interval.nullable() });
const label = z.union([text, texts]);
const auditedRow = object({ ...all(text, 'id text'), given: label });
const audit = object({
  ...all(number, 'checked unchecked'),
  trials: texts,
  estimate: figure,
  labels: array(auditedRow.extend({ suggested: label, score: number, ...all(texts.optional(), 'add remove') })),
  copies: object({ count: number, groups: array(object({ size: number, rows: array(auditedRow) })) }),
});

const details = object({
  confidence: object({
    trial: text,
    curve: array(object(all(number, 'confidence share accuracy'))),
    promises: array(
      object({
        ...all(number, 'target confidence'),
        folds: coverage,
        test: coverage.nullable(),
        retuned: object(all(number, 'confidence share')).nullish(),
      }),
    ),
  }).optional(),
  sourceText: flag,
  audit: audit.optional(),
  profile: object({
    ...all(figures, 'trainingRows testRows'),
    lengths: histogram,
    duplicates: object(all(number, 'rows conflicting')),
    labelSets: object({ rowsBySize: figures, pairs: array(figures) }).optional(),
    words: object({
      sampled: figures,
      stopwords: text.nullable(),
      byClass: array(array(wordCount)),
      overall: array(wordCount.extend({ leansTo: figure })),
    }).nullable(),
  }),
  explorations: array(
    z.discriminatedUnion('kind', [
      object({
        ...explored,
        kind: z.enum(['categories', 'list']),
        distinct: number,
        top: array(object({ value: text, counts: figures })),
      }),
      object({
        ...explored,
        kind: z.enum(['numbers', 'years']),
        unit: text,
        unread: number,
        histogram: histogram.nullable(),
      }),
    ]),
  ),
  explanations: array(
    object({
      trial: text,
      terms: array(array(object({ term: text, weight: figure }))).nullable(),
      mistakes: array(
        object({
          id: text,
          ...all(number, 'row label predicted'),
          ...all(figure, 'margin probability'),
          pieces: array(object({ text, weight: figure })),
          nearest: array(object({ text, ...all(number, 'row label similarity') })).optional(),
        }),
      ),
    }),
  ),
});

const combiner = object({ method: text, classCount: number, ...all(figures, 'scales weights intercepts offsets') });

const predictions = object({
  ...all(text, 'trial source'),
  ...all(typedArray, 'rows labels'),
  labelSets: array(figures).optional(),
  predictions: object({
    ...all(typedArray, 'predicted margins'),
    probabilistic: flag,
    lists: object(all(typedArray, 'starts labels given')).optional(),
  }),
});

const suite = object({
  ...all(text, 'name status startedAt dir'),
  ...all(text.nullable(), 'report note'),
  ...all(texts, 'tags notes warnings'),
  runs: array(object({ ...all(text, 'dataset status'), id: text.nullable(), metric: z.enum(METRICS) })).min(1),
  models: array(object({ model: text, scores: figures, trials: array(text.nullable()), meanRank: figure })),
  friedman: object(all(figure, 'statistic pValue')).nullable(),
  pairs: array(object({ ...all(text, 'model other'), ...all(number, 'wins ties losses pValue holmPValue') })),
  choices: array(object({ option: text, ...all(number, 'better worse datasets') })),
  published: array(publishedFigure.extend({ dataset: text })),
});

const SHAPES = {
  suite,
  summary,
  header,
  details,
  predictions,
  ensemble: object({ members: texts.min(1), combiner }),
  bench: object({
    trials: array(object({ trial: text, ...all(figure, 'fitSeconds textsPerSecond latencyMilliseconds modelBytes') })),
  }),
};

/** Throws DamagedError, naming the first field that is missing or of the wrong type. */
export function checkShape(path: string, kind: keyof typeof SHAPES, value: unknown): void {
  // Compiling a check takes longer than running it once.
  const [issue] = SHAPES[kind].safeParse(value, { jitless: true }).error?.issues ?? [];
  if (issue)
    throw new DamagedError(
      path,
      `its ${z.core.toDotPath(issue.path)} is missing or invalid. Restore the file, or make it again.`,
    );
}
