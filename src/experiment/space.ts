import type { Random } from '../support/random.js';

export interface Range {
  readonly from: number;
  readonly to: number;
  readonly scale?: 'linear' | 'log';
  readonly steps?: number;
}

/** The values that a sweep ranges over. It can be counted and drawn from without being spelt out. */
export type Space =
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'range'; readonly range: Range; readonly whole: boolean }
  | { readonly kind: 'either'; readonly choices: readonly Space[] }
  | { readonly kind: 'options'; readonly options: readonly (readonly [name: string, values: Space])[] };

export const DEFAULT_STEPS = 5;

/** The value a share of the way along, rounded to something that a person might have typed. */
function along({ from, to, scale }: Range, whole: boolean, share: number): number {
  if (share === 0 || share === 1) return share === 0 ? from : to;
  const exact = scale === 'log' ? from * (to / from) ** share : from + (to - from) * share;
  const digits = Math.min(15, 4 + Math.max(0, Math.floor(Math.log10(Math.abs(to / (to - from))))));
  const rounded = whole ? Math.round(exact) : Number(exact.toPrecision(digits));
  return Math.min(Math.max(rounded, Math.min(from, to)), Math.max(from, to));
}

/** Equal values count each time. With `continuous`, a range without steps has no end of values. */
export function spaceSize(space: Space, continuous = false): number {
  switch (space.kind) {
    case 'value':
      return 1;
    case 'range':
      return space.range.steps ?? (continuous ? Infinity : DEFAULT_STEPS);
    case 'either':
      return space.choices.reduce((sum, choice) => sum + spaceSize(choice, continuous), 0);
    case 'options':
      return space.options.reduce((product, [, values]) => product * spaceSize(values, continuous), 1);
  }
}

/** Every value. The option written last changes fastest. */
export function spaceValues(space: Space): unknown[] {
  switch (space.kind) {
    case 'value':
      return [space.value];
    case 'range': {
      const steps = spaceSize(space);
      return Array.from({ length: steps }, (_, step) => along(space.range, space.whole, step / (steps - 1)));
    }
    case 'either':
      return space.choices.flatMap(spaceValues);
    case 'options':
      return space.options.reduce<object[]>(
        (partials, [name, values]) => {
          const spelt = spaceValues(values);
          return partials.flatMap((partial) => spelt.map((value) => ({ ...partial, [name]: value })));
        },
        [{}],
      );
  }
}

/** One value at random: each option on its own, and each item of a list as likely as the next. */
export function drawFrom(space: Space, random: Random): unknown {
  // A list of one uses no random number, so that it draws as its value alone does.
  const pick = <T>(items: readonly T[]): T => items[items.length > 1 ? Math.floor(random() * items.length) : 0];
  switch (space.kind) {
    case 'value':
      return space.value;
    case 'range':
      return space.range.steps ? pick(spaceValues(space)) : along(space.range, space.whole, random());
    case 'either':
      return drawFrom(pick(space.choices), random);
    case 'options':
      return Object.fromEntries(space.options.map(([name, values]) => [name, drawFrom(values, random)]));
  }
}
