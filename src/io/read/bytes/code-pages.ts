// Tells Latin-script code pages apart by spelling: read with the right one, the words are those of some language.
import { iconv } from './iconv.js';

export const WESTERN = 'windows-1252';

const WEST = [WESTERN, 'iso-8859-15', 'macintosh', 'cp850'];
const CENTRAL = ['windows-1250', 'iso-8859-2', 'cp852'];
const BALTIC = ['windows-1257', 'iso-8859-4'];

/** Its code pages, the commonest first; its letters past ASCII; and where they do not stand. */
type Spelling = readonly [codePages: readonly string[], letters: string, misplaced?: RegExp];

const SPELLINGS: Readonly<Record<string, Spelling>> = {
  albanian: [WEST, 'çë'],
  catalan: [WEST, 'àçèéíïòóúü', /[àèéíòóú].*[àèéíòóú]|[aeo][èò]|[èò][aeo]/],
  danish: [WEST, 'åæéø', /[aeiou][æø]|æ[aiou]/],
  dutch: [WEST, 'èéëïóöü', /(?<![aeiou])[ëï]|è(?![^aeiou]{1,2}e|$)|[aeo]è/],
  estonian: [[...WEST, ...BALTIC], 'äõöšüž', /õ$/],
  faroese: [WEST, 'áæðíóøúý', /(?<![aeiouyáæíóøúýrg])ð|[áíý]ø|ø[áíý]|ý.*ý|[^aeiou]{2}ø[^aeiou]*í|.{3}ý$/],
  french: [
    WEST,
    'àâæçèéêëîïôœùûüÿ',
    /à.|ù.|œ(?![uildn])|(?<!o)ù|ç(?![aouâû]|$)|è(?![^aeiou]{1,3}(e|ue)|s$)|[êîûæ]$(?<!d.)|æ[aiou]/,
  ],
  gaelic: [WEST, 'àèìòù', /[àèìòù].*[àèìòù]|[aeiou].*[^aeiou][àèìòù]|[aeo][èì]|è[eo]|[jkqvwxyz]/],
  german: [WEST, 'äéößü'],
  icelandic: [
    WEST,
    'áæðéíóöúýþ',
    /(?<![aeiouyáæéíóöúýrfg])ð|þ(?![aeiouyáæéíóöúýjrv])|ý.*ý|[ðþ]ý$|.{3}ý$|[aeiou]æ|æ[aou]/,
  ],
  italian: [WEST, 'àèéìíòóùú', /[^a-z].|[aeo]è/],
  portuguese: [WEST, 'àáâãçéêíóôõúü', /ã(?![eimoz]|s?$)|õ(?!e)|ç(?![aouãõáâóôú])|.à/],
  spanish: [WEST, 'áéíñóúü', /[áéíóú].*[áéíóú]|ñ(?![aeiouáéíóú])/],
  swedish: [WEST, 'åäéöü'],
  croatian: [CENTRAL, 'čćđšž'],
  czech: [CENTRAL, 'áčďéěíňóřšťúůýž', /(?<![bdfmnptv])ě|ň[eiéí]|[^aeiouyáéěíóúůý]č[^aeiouyáéíůkn]/],
  hungarian: [CENTRAL, 'áéíóöőúüű'],
  polish: [CENTRAL, 'ąćęłńóśźż', /^[ąęń]|[ćńśź][aeiouy]/],
  romanian: [CENTRAL, 'ăâîşţ', /ă[oe]/],
  slovak: [
    CENTRAL,
    'áäčďéíĺľňóôŕšťúýž',
    /(?<![bmpv])ä|(?<![^aeiou])[ĺŕ]|[ĺŕ](?![^aeiou])|ň[eiéí]|[^aeiouyáéíóúý]č[^aeiouyáéíkn]/,
  ],
  latvian: [BALTIC, 'āčēģīķļņšūž'],
  lithuanian: [BALTIC, 'ąčęėįšųūž'],
  turkish: [['windows-1254', 'cp857'], 'âçğıîöşûü\u0307', /^ğ/],
  vietnamese: [
    ['windows-1258'],
    'àáâăđèéêíóôơùúư\u0300\u0301\u0303\u0309\u0323',
    /.đ|^\p{M}|[^aeiouyâăêôơư]\p{M}|.{9}/u,
  ],
};

/** Marks that may stand anywhere, and symbols that may start or end a word. */
const PUNCTUATION = /[‘’‚“”„–—…•·´«»°§©®™€×\u00a0\u00ad]|^[¿¡£¥¢±µ¼½¾]+|[¹²³ºª£¢¼½¾]+$/;

/** Only a letter or a quotation mark speaks for another page. That one symbol becomes another shows nothing. */
const TELLING = /(?![a-zA-Z])\p{L}|[\p{M}’„“”]/u;

interface CodePageGuess {
  readonly encoding: string;
  /** Otherwise the text may as well be Windows-1252. */
  readonly isClear: boolean;
}

const MAX_WORDS = 2000;
/** The rest may be foreign names. */
const MIN_SHARE_SPELLED = 0.75;

/** The distinct words that have a byte past ASCII, a line each. */
function wordsOf(bytes: Buffer): Buffer {
  const words = new Set(bytes.toString('latin1').match(/[a-z\x80-\xff]{2,}/gi));
  const kept = [...words].filter((word) => /[\x80-\xff]/.test(word) && word.length < 50).slice(0, MAX_WORDS);
  return Buffer.from(kept.join('\n'), 'latin1');
}

function isSpelledIn([, letters, misplaced]: Spelling, word: string): boolean {
  return word.split(PUNCTUATION).every((part) => {
    const lower = part.toLowerCase();
    const foreign = lower.match(/[^a-z]/g) ?? [];
    if (foreign.length === 0) return true;
    const hasInnerCapital = /\p{Ll}(?![A-Z])\p{Lu}|(?![a-z])\p{Ll}[A-Z]/u.test(part);
    return !hasInnerCapital && foreign.every((letter) => letters.includes(letter)) && !misplaced?.test(lower);
  });
}

/** The code page that suits bytes better than Windows-1252, or as well, if there is one. */
export function guessCodePage(bytes: Buffer): CodePageGuess | undefined {
  const words = wordsOf(bytes);
  const spellings = Object.values(SPELLINGS);
  const [western, ...others] = [...new Set([WESTERN, ...CENTRAL, ...spellings.flatMap(([pages]) => pages)])].map(
    (encoding) => {
      const read = iconv().decode(words, encoding).split('\n');
      const languages = spellings.filter(([pages]) => pages.includes(encoding));
      const telling = encoding === WESTERN ? read : read.filter((word) => TELLING.test(word));
      const counts = languages.map((language) => telling.filter((word) => isSpelledIn(language, word)).length);
      return { encoding, read, languages, spelled: Math.max(...counts) };
    },
  );
  const [best] = others.sort((one, other) => other.spelled - one.spelled);
  const total = western.read.length;
  const changed = best.read.filter((word, index) => word !== western.read[index]).length;
  const leadOverOne = best.spelled - western.spelled;
  if (changed === 0 || leadOverOne <= 0 || best.spelled < MIN_SHARE_SPELLED * total) return undefined;

  // Western text borrows from many languages, so the other page is also measured against all of them together.
  const mixed = western.read.filter((word) => western.languages.some((language) => isSpelledIn(language, word)));
  const leadOverAll = best.spelled - mixed.length;
  if (leadOverAll < 0 || (leadOverAll === 0 && Math.max(leadOverOne, changed) < 2)) return undefined;
  const isOneLanguage = best.spelled >= 0.95 * total && Math.min(leadOverOne, changed) >= 6;
  return { encoding: best.encoding, isClear: isOneLanguage || leadOverAll >= Math.max(2, changed / 10) };
}
