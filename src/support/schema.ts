// The parts that stored types are declared with. A schema gives the TypeScript type, and checks a file as it is read.
// The value that was read is kept, and not the schema's copy of it, so fields from a later version survive.
import * as z from 'zod';

export const object = <Shape extends z.ZodRawShape>(shape: Shape): z.ZodReadonly<z.ZodObject<Shape>> =>
  z.object(shape).readonly();

export const list = <Item extends z.ZodType>(item: Item, least = 0): z.ZodType<readonly z.output<Item>[]> =>
  least > 0 ? z.array(item).min(least) : z.array(item);

/** For a type that is declared elsewhere, or that says more than a file is held to. */
export const checkedAs = <T>(check: z.ZodType): z.ZodType<T> => check as z.ZodType<T>;

/** A field that older files lack, and that their reader fills in. */
export const filledIn = <T>(schema: z.ZodType<T>): z.ZodType<T> => checkedAs(schema.optional());

export const text = z.string();
export const texts = list(text);
export const number = z.number();
export const flag = z.boolean();

/** One of some words. A later version may know more of them, so any text is read. */
export const word = <Word extends string>(): z.ZodType<Word> => checkedAs(text);

/** A number that may not be finite, which JSON writes as null. */
export const figure = checkedAs<number>(number.nullable());

/** A plain loop, as these can be long. */
export const figures = z.custom<readonly number[]>(
  (value) => Array.isArray(value) && value.every((item) => item === null || typeof item === 'number'),
);

export const typedArray = <T extends ArrayBufferView>(): z.ZodType<T> => z.custom<T>(ArrayBuffer.isView);

/** Omit, for each member of a union. */
export type Without<T, Key extends PropertyKey> = T extends unknown ? Omit<T, Key> : never;
