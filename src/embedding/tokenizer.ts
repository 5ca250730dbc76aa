import { readJson } from '../support/files.js';
import type { Runtime, Tokenizer } from './runtime.js';

interface Normalizer {
  readonly type: string;
  readonly normalizers?: readonly Normalizer[];
  readonly lowercase?: boolean;
  readonly handle_chinese_chars?: boolean;
}

/** JavaScript lowercases Σ to ς at the end of a word. The tokenizers that models are trained with always give σ. */
const PLAIN_SIGMA = { type: 'Replace', pattern: { String: 'Σ' }, content: 'σ' };
/** The JavaScript tokenizer overlooks BERT's Chinese characters above U+FFFF. */
const SPACED_HAN = {
  type: 'Replace',
  pattern: { Regex: '[\u{20000}-\u{2a6df}\u{2a700}-\u{2b81f}\u{2b920}-\u{2ceaf}\u{2f800}-\u{2fa1f}]' },
  content: ' $& ',
};

function corrected(normalizer: Normalizer): Normalizer {
  const { type, normalizers, lowercase, handle_chinese_chars } = normalizer;
  if (normalizers) return { type, normalizers: normalizers.map(corrected) };
  const before = [
    ...(lowercase || type === 'Lowercase' ? [PLAIN_SIGMA] : []),
    ...(handle_chinese_chars ? [SPACED_HAN] : []),
  ];
  return { type: 'Sequence', normalizers: [...before, normalizer] };
}

/** A tokenizer that gives the tokens that Python's does. */
export function loadTokenizer(runtime: Runtime, path: string, configPath: string | undefined): Tokenizer {
  const definition = readJson<{ normalizer?: Normalizer | null }>(path) ?? {};
  if (definition.normalizer) definition.normalizer = corrected(definition.normalizer);
  return new runtime.Tokenizer(definition, (configPath && readJson<object>(configPath)) || {});
}
