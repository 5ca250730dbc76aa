import * as z from 'zod';
import { checkedAs, list, number, object, text, texts } from '../support/schema.js';
import type { ReaderOptions } from './options.js';

const oneClass = z.enum(['singleLabel', 'ordered']);

/** What a row's label is: one class, one of some classes in order, or a set of labels. */
export type TargetKind = z.infer<typeof oneClass> | 'multiLabel';

export const hasOneClass = (kind: TargetKind): kind is z.infer<typeof oneClass> => kind !== 'multiLabel';

type Fields<Shape extends z.ZodRawShape> = Readonly<z.infer<z.ZodObject<Shape>>>;

/** A field of the other kind can be read without narrowing, as programs did before there was a `kind`. */
type ByKind<One extends z.ZodRawShape, Several extends z.ZodRawShape> =
  | ({ readonly kind: z.infer<typeof oneClass> } & Fields<One> & {
        readonly [Key in Exclude<keyof Several, keyof One>]?: undefined;
      })
  | ({ readonly kind: 'multiLabel' } & Fields<Several>);

/** Gives `kind`, in place, to a value that was stored without it. Only multi-label values have the field `mark`. */
export function fillKind<T>(value: T, mark: string): T {
  if (typeof value !== 'object' || value === null || 'kind' in value) return value;
  return Object.assign(value, { kind: mark in value ? 'multiLabel' : 'singleLabel' });
}

/** A stored type whose fields depend on its `kind`. Checking an older value fills that in, by `mark`. */
export function byKind<One extends z.ZodRawShape, Several extends z.ZodRawShape>(
  mark: Exclude<keyof Several, keyof One> & string,
  shapes: { readonly singleLabel: One; readonly multiLabel: Several },
): z.ZodType<ByKind<One, Several>> {
  const union = z.discriminatedUnion('kind', [
    z.object({ kind: oneClass }).extend<z.ZodRawShape>(shapes.singleLabel),
    z.object({ kind: z.literal('multiLabel') }).extend<z.ZodRawShape>(shapes.multiLabel),
  ]);
  return checkedAs(z.preprocess((value) => fillKind(value, mark), union));
}

const reading = {
  path: text,
  format: text,
  encoding: text,
  /** The other settings that the file was read with, guessed or given. */
  layout: checkedAs<Omit<ReaderOptions, 'format' | 'encoding'>>(object({})).optional(),
  /** Every column of the file. */
  columns: texts,
  text: texts,
  label: text,
  /** Where the labels came from several columns. `label` is then a name for them all. */
  labelColumns: texts.optional(),
  /** What the label cells were cut at, if anything. */
  labelSeparator: text.optional(),
  id: text.nullable(),
  /** Rows kept. */
  rows: number,
  /** A row counts once for each of its labels. */
  classes: checkedAs<Readonly<Record<string, number>>>(object({})),
  /** What the file calls its classes, where it keeps names apart from their numbers. */
  classNames: checkedAs<Readonly<Record<string, string>>>(object({})).optional(),
  positive: text.nullable(),
  /** In the order of the run's `classes`: each ordered class's number, and each mistake's cost by true and predicted class. */
  scale: list(number).optional(),
  costs: list(list(number)).optional(),
  dropped: object({ noLabel: number, noText: number }),
  /** The rows whose labels `data.corrections` changed. */
  corrected: number.optional(),
  /** SHA-256 of the kept texts, labels and class names. */
  hash: text,
};

export const dataSummary = byKind('multiLabel', {
  singleLabel: reading,
  multiLabel: { ...reading, multiLabel: object({ labelsPerRow: number, rowsWithoutLabels: number }) },
});

/** How the data was read: the `data` object of a run's summary, and what `inspect --json` prints. */
export type DataSummary = z.infer<typeof dataSummary>;
