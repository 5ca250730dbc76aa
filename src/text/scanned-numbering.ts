// A model's new texts to tokens by the scanner, in place of the portable predictor's patterns.
import { scoped } from '../kernels/arena.js';
import { wasmExports } from '../kernels/wasm.js';
import { cleaner, rewritesText } from '../predict/text/clean.js';
import { type Numbering, plainNumbering } from '../predict/text/numbered.js';
import { splitter } from '../predict/text/tokenizers.js';
import { lazy } from '../support/lazy.js';
import type { Strings } from '../support/strings.js';
import { Scanner } from './scanner.js';
import { TokenWriter } from './token-writer.js';
import { BYTES_PER_TOKEN, scanInBatches, suitsScanner } from './tokenize.js';

/** With less text than this, setting the scanner up takes longer than it saves. */
export const LEAST_SCANNED_LENGTH = 1 << 12;

/** A limit on address space may leave no room for the kernels, and a model works without them. */
const hasKernels = lazy(() => {
  try {
    return Boolean(wasmExports());
  } catch {
    return false;
  }
});

export const totalLength = (texts: readonly string[]): number => texts.reduce((sum, text) => sum + text.length, 0);

function utf8Of(texts: readonly string[]): Strings {
  // Pages that are never written cost nothing.
  const bytes = Buffer.allocUnsafeSlow(3 * totalLength(texts));
  const offsets = new Uint32Array(texts.length + 1);
  for (const [row, text] of texts.entries()) offsets[row + 1] = offsets[row] + bytes.write(text, offsets[row]);
  return { bytes, offsets };
}

function decoded({ bytes, offsets }: Strings): string[] {
  const all = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  // A slice of one string is several times as quick to make as a string of its own, but right only for ASCII.
  const latin = all.toString('latin1');
  const words: string[] = [];
  for (let word = 1; word < offsets.length; word++) {
    const [start, end] = [offsets[word - 1], offsets[word]];
    let bits = 0;
    for (let at = start; at < end; at++) bits |= bytes[at];
    words.push(bits < 128 ? latin.slice(start, end) : all.toString('utf8', start, end));
  }
  return words;
}

/** It uses no shared memory, which the garbage collector does not count, and so would let pile up. */
export const scannedNumbering: Numbering = (options) => {
  const plain = plainNumbering(options);
  if (!suitsScanner(options)) return plain;
  const clean = cleaner(options);
  const isRewritten = rewritesText(options);
  const lowercase = options.lowercase && !isRewritten;
  const setting = { split: splitter(options), lowercase, keepsPunctuation: options.tokenizer === 'punctuation' };
  return (texts) => {
    const length = totalLength(texts);
    if (length < LEAST_SCANNED_LENGTH || !hasKernels()) return plain(texts);
    const cleaned = utf8Of(
      texts.map((text) => (isRewritten || Buffer.byteLength(text) > text.length ? clean(text) : text)),
    );
    return scoped(() => {
      const writer = new TokenWriter(texts.length, Math.ceil(length / BYTES_PER_TOKEN), (size) => new Int32Array(size));
      const split = (run: string): string[] => setting.split(lowercase ? run.toLowerCase() : run);
      scanInBatches(new Scanner(writer, { ...setting, split }), cleaned, 0, texts.length);
      const tokens = writer.held();
      return { ...tokens, words: decoded(tokens.words) };
    });
  };
};
