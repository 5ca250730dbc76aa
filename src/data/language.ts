import { countOf, type Strings, stringAt } from '../support/strings.js';
import { type Language, STOPWORD_LANGUAGES } from '../text/languages.js';
import { stopwordsOf, wordListOf } from '../text/stopwords.js';

export interface DetectedLanguage {
  /** Null when it is none that has a list of stop words, or when the texts do not show it. */
  readonly language: Language | null;
  /** Whether the script leaves no spaces between words, so that they must be segmented or cut into characters. */
  readonly unspaced: boolean;
}

const SAMPLED_TEXTS = 200;
const SAMPLED_CHARACTERS = 400;
const KANA = /[\u3040-\u30ff]/g;
const HAN = /[\u3400-\u9fff]/g;
/** Thai, Lao, Tibetan, Myanmar and Khmer. */
const OTHER_UNSPACED = /[\u0e00-\u109f\u1780-\u17ff]/g;

/** Words that are common in English alone. They spare most runs the loading of every list. */
const ENGLISH = new Set(['the', 'and', 'you', 'that', 'with', 'this', 'was', 'have', 'of', 'it']);

/** Czech, Slovak, Polish and Latvian. They are no choice of `stopwords`, and share many words with some that are. */
const LOOKALIKES = ['ces', 'slk', 'pol', 'lav'];

/** Tells the language from a few texts spread over the data: by script, then by stop words. */
export function detectLanguage(texts: Strings): DetectedLanguage {
  const step = Math.max(countOf(texts) / SAMPLED_TEXTS, 1);
  const sample = Array.from({ length: Math.floor(countOf(texts) / step) }, (_, index) =>
    stringAt(texts, Math.floor(index * step)).slice(0, SAMPLED_CHARACTERS),
  )
    .join(' ')
    .normalize('NFC')
    .toLowerCase();
  const words = sample.match(/[\p{L}\p{M}]+/gu) ?? [];
  const [kana, han, other] = [KANA, HAN, OTHER_UNSPACED].map((script) => sample.match(script)?.length ?? 0);
  if (kana + han + other > words.reduce((letters, word) => letters + word.length, 0) / 5) {
    return { language: other > kana + han ? null : kana > han / 10 ? 'japanese' : 'chinese', unspaced: true };
  }
  const shareOf = (list: ReadonlySet<string>): number =>
    words.filter((word) => word.length > 1 && list.has(word)).length / Math.max(words.length, 1);
  if (shareOf(ENGLISH) > 0.06) return { language: 'english', unspaced: false };
  const [best] = STOPWORD_LANGUAGES.map((language) => ({ language, share: shareOf(stopwordsOf(language)) })).sort(
    (one, another) => another.share - one.share,
  );
  const isShown = best.share > 0.15 && LOOKALIKES.every((code) => shareOf(new Set(wordListOf(code))) <= best.share);
  return { language: isShown ? best.language : null, unspaced: false };
}
