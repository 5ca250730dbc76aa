import { InputError } from '../support/errors.js';
import type { Tokenizer } from './runtime.js';
import type { EncoderSettings } from './settings.js';

/** The token ids of one pass through the model, and its share of the text. */
export interface Window {
  readonly ids: readonly number[];
  readonly weight: number;
}

type Splitter = (text: string) => { windows: Window[]; isCut: boolean };

/** Slicing a text changes the tokens of its last word, and a word has fewer than this. */
const SPARE_TOKENS = 128;

/** Makes the function that turns a text into windows of at most `maxTokens`, special tokens and prefix included. */
export function splitterFor(tokenizer: Tokenizer, { spec, lowerCase }: EncoderSettings): Splitter {
  const encode = (text: string, special = false): number[] =>
    tokenizer.encode(lowerCase ? text.toLowerCase() : text, { add_special_tokens: special }).ids;
  const [bare, wrapped] = [encode('a'), encode('a', true)];
  const start = wrapped.indexOf(bare[0]);
  const [opening, closing] = [wrapped.slice(0, start), wrapped.slice(start + bare.length)];
  const prefixLength = encode(spec.prefix.trimEnd()).length;
  const taken = opening.length + prefixLength + closing.length;
  const room = spec.maxTokens - taken;
  if (room < 1) {
    throw new InputError(
      `maxTokens is ${spec.maxTokens}, and the prefix and special tokens of ${spec.model} take ${taken}. Raise it.`,
    );
  }

  /** Reads no more of a long text than it must. */
  function encodeStart(text: string): number[] {
    const wanted = spec.maxTokens + SPARE_TOKENS;
    for (let length = 8 * wanted; ; length *= 2) {
      const ids = encode(text.slice(0, length));
      if (length >= text.length || ids.length > wanted) return ids;
    }
  }

  return (text) => {
    const cuts = spec.longTexts === 'cut';
    const ids = (cuts ? encodeStart : encode)(spec.prefix + text);
    const [prefix, body] = [ids.slice(0, prefixLength), ids.slice(prefixLength)];
    const count = cuts ? 1 : Math.max(1, Math.ceil(body.length / room));
    const windows = Array.from({ length: count }, (_, index) => {
      const part = body.slice(index * room, (index + 1) * room);
      return { ids: [...opening, ...prefix, ...part, ...closing], weight: count === 1 ? 1 : part.length / body.length };
    });
    return { windows, isCut: cuts && body.length > room };
  };
}
