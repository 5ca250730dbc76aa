// Plain JavaScript has no types to catch a slip, and an option that is ignored could cost a whole run.
import { InputError } from '../support/errors.js';
import { nearest } from '../support/nearest.js';

const KINDS = {
  'a string': (value: unknown) => typeof value === 'string',
  'a number': (value: unknown) => typeof value === 'number',
  'true or false': (value: unknown) => typeof value === 'boolean',
  'a function': (value: unknown) => typeof value === 'function',
  'an array of strings': (value: unknown) => Array.isArray(value) && value.every((item) => typeof item === 'string'),
  'an AbortSignal': (value: unknown) => typeof (value as AbortSignal | null)?.throwIfAborted === 'function',
  'an object': (value: unknown) => typeof value === 'object' && value !== null && !Array.isArray(value),
};

type Kind = keyof typeof KINDS;

/** What each option must be. */
export type OptionKinds<Options> = Readonly<Record<keyof Options, Kind>>;

export function checkArgument(caller: string, name: string, value: unknown, kind: Kind): void {
  if (!KINDS[kind](value)) throw new InputError(`${caller}: ${name} must be ${kind}.`);
}

/** An option that is undefined counts as left out. */
export function checkOptions<Options extends object>(
  caller: string,
  options: Options,
  kinds: OptionKinds<Options>,
): void {
  checkArgument(caller, 'the last argument', options, 'an object');
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(kinds, name)) {
      const known = Object.keys(kinds);
      const likely = nearest(name, known);
      const advice = likely ? `Did you mean ${likely}?` : `The options are ${known.join(', ')}.`;
      throw new InputError(`${caller}: there is no option ${JSON.stringify(name)}. ${advice}`);
    }
    if (value !== undefined) checkArgument(caller, name, value, kinds[name as keyof Options]);
  }
}
