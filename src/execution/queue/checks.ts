// A worker takes nothing from Redis on trust.

import * as z from 'zod';
import type { LabelledRows } from '../../data/dataset.js';
import type { LabelMeaning } from '../../data/labels.js';
import { areLabelsKnown } from '../../data/labels.js';
import { HELD_OUT, type Partition } from '../../data/partition.js';
import { featureOptions, resamplingOptions } from '../../features/options.js';
import { METRICS } from '../../metrics/table.js';
import { MODEL_TYPES, optionsOf } from '../../models/registry.js';
import { RunError } from '../../support/errors.js';
import { countOf } from '../../support/strings.js';
import { idOf, type QueuedTask } from './protocol.js';

const hash = z.string().regex(/^[0-9a-f]{64}$/);
const [firstModel, ...otherModels] = MODEL_TYPES.map((type) => optionsOf(type).extend({ type: z.literal(type) }));
const model = z.discriminatedUnion('type', [firstModel, ...otherModels]);

const taskSchema = z.strictObject({
  data: hash,
  partition: hash,
  features: featureOptions,
  seed: z.number(),
  metric: z.enum(METRICS),
  fits: z.array(z.strictObject({ resampling: resamplingOptions, model, explain: z.boolean() })).min(1),
});

const strings = z
  .object({ bytes: z.instanceof(Uint8Array), offsets: z.instanceof(Uint32Array) })
  .refine(({ bytes, offsets }) => offsets.every((offset, at) => offset <= (offsets[at + 1] ?? bytes.length)));

const rowsSchema = z
  .looseObject({
    texts: strings,
    labels: z.instanceof(Int32Array),
    classes: z.array(z.string()),
    positive: z.int().nonnegative().nullable(),
    columns: z.array(z.object({ name: z.string(), values: strings })),
    groups: strings.nullable(),
    testOnly: z.array(z.int().nonnegative()),
    embeddings: z.array(
      z.object({ key: z.string(), hash, dimensions: z.int().positive(), vectors: z.instanceof(Float32Array) }),
    ),
  })
  .refine(
    ({ texts, labels, classes, columns, groups, embeddings, ...meaning }) =>
      embeddings.every(({ dimensions, vectors }) => vectors.length === dimensions * labels.length) &&
      [texts, groups ?? texts, ...columns.map(({ values }) => values)].every(
        (column) => countOf(column) === labels.length,
      ) &&
      areLabelsKnown(labels, meaning as LabelMeaning, classes.length),
  );

function check(schema: z.ZodType, value: unknown, what: string): void {
  const [issue] = schema.safeParse(value).error?.issues ?? [];
  if (!issue) return;
  const problem = [issue.path.join('.'), issue.message].filter(Boolean).join(': ');
  throw new RunError(`It cannot read ${what} (${problem}). Install the same textsweep on every machine.`);
}

export function checkedTask(id: string, value: unknown): QueuedTask {
  check(taskSchema, value, 'a task');
  if (idOf(value as QueuedTask) !== id) throw new RunError('A task was altered in the queue.');
  return value as QueuedTask;
}

export function checkedRows(value: unknown): LabelledRows {
  check(rowsSchema, value, 'the data');
  return value as LabelledRows;
}

export function checkedPartition(value: unknown, { labels }: LabelledRows): Partition {
  const fits = (roles: Uint8Array): boolean =>
    roles.length === labels.length && roles.every((role) => role <= HELD_OUT);
  check(z.instanceof(Uint8Array).refine(fits), value, 'a split');
  return value as Partition;
}
