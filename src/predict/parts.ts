// The large parts that only some models need, as a caller of `openModel` hands them in.
import { stopwords as english } from '@orama/stopwords/english';
import { InputError } from '../support/errors.js';
import type { Embed, EncoderSpec } from './features/encoding.js';
import type { StoredModel } from './file/format.js';
import type { Lexicon } from './text/word-filter.js';
import type { Lemmatizer, Snowball } from './text/word-packages.js';
import { lemmasBy, stemsBy, stopwordModuleOf, uncorrectedStopwords } from './text/word-packages.js';

export interface ModelParts {
  /** For `stem: lemma`: the package `wink-lemmatizer`. */
  readonly lemmatizer?: Lemmatizer;
  /** For `stem: <language>`: the package `snowball-stemmers`. */
  readonly snowball?: Snowball;
  /** For a file of format 1 with stop words other than English: by language, the list of `@orama/stopwords`. */
  readonly stopwords?: Readonly<Record<string, readonly string[]>>;
  /** For `embedding`: each text's vector, from the encoder that the model was fitted with. It cannot be async. */
  readonly embed?: (texts: readonly string[], encoder: EncoderSpec) => readonly ArrayLike<number>[];
}

function missing(what: string, imported: string, from: string, option = imported): never {
  throw new InputError(
    `This model needs ${what}. Add: import ${imported} from '${from}'; and call openModel(bytes, { ${option} }).`,
  );
}

export function lexiconFrom({ lemmatizer, snowball, stopwords }: ModelParts): Lexicon {
  const stopwordsOf = (language: string): Set<string> => {
    const listed = language === 'english' ? english : stopwords?.[language];
    return Array.isArray(listed)
      ? uncorrectedStopwords(language, listed)
      : missing(
          `the ${language} stop words`,
          '{ stopwords }',
          stopwordModuleOf(language),
          `stopwords: { ${language}: stopwords }`,
        );
  };
  return {
    // Later files hold their own lists, so only format 1 ever asks.
    stopwordsOf,
    uncorrectedStopwordsOf: stopwordsOf,
    lemmatizer: () => (lemmatizer?.verb ? lemmasBy(lemmatizer) : missing('lemmas', 'lemmatizer', 'wink-lemmatizer')),
    snowballStemmer: (language) =>
      snowball?.newStemmer
        ? stemsBy(snowball, language)
        : missing(`the ${language} stemmer`, 'snowball', 'snowball-stemmers'),
  };
}

export function embedFrom({ embed }: ModelParts, { features }: StoredModel): Embed | undefined {
  const [needed] = features.flatMap(({ embedding }) => embedding ?? []);
  if (!needed) return undefined;
  if (typeof embed !== 'function') {
    throw new InputError(
      `This model needs the encoder ${needed.spec.model}. Call openModel(bytes, { embed }), ` +
        `where embed(texts) gives a vector of ${needed.dimensions} numbers for each text.`,
    );
  }
  return (texts, { spec, dimensions }) => {
    const vectors = embed(texts, spec);
    const wrong = (): InputError =>
      new InputError(
        `embed must give an array with a vector of ${dimensions} numbers for each text. ` +
          'If the encoder is async, await the vectors before predict, and have embed look them up.',
      );
    if (!Array.isArray(vectors) || vectors.length !== texts.length) throw wrong();
    const values = new Float32Array(texts.length * dimensions);
    for (const [row, vector] of vectors.entries()) {
      if (vector?.length !== dimensions) throw wrong();
      values.set(vector, row * dimensions);
    }
    if (!values.every(Number.isFinite)) throw wrong();
    return values;
  };
}
