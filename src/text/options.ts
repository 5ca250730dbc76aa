import * as z from 'zod';
import { patternProblem } from '../predict/text/patterns.js';
import { orNone } from '../support/options.js';
import { STEM_LANGUAGES, STOPWORD_LANGUAGES } from './languages.js';

const pattern = z.string().superRefine((source, context) => {
  const problem = patternProblem(source);
  if (problem) context.addIssue({ code: 'custom', message: problem });
});

export const textOptions = z.strictObject({
  stripHtml: z.boolean().describe('Replace HTML tags with a space, and decode entities.'),
  stripMail: z
    .boolean()
    .describe('Remove mail headers, quoted replies and signatures. A subject stays, unless it is a reply.'),
  stripUrls: z.boolean().describe('Replace web addresses with a space.'),
  lowercase: z.boolean().describe('Lower-case the text.'),
  replace: z
    .array(z.strictObject({ pattern, with: z.string() }))
    .describe('Regular-expression replacements, applied in order after lower-casing.'),
  tokenizer: z
    .enum(['word', 'punctuation', 'whitespace', 'spark', 'segment'])
    .describe(
      'word: runs of two or more letters, marks, digits or _. punctuation: words of any length, and each other ' +
        'symbol. whitespace: split at spaces. spark: split at every single space, keeping empty tokens. ' +
        'segment: dictionary segmentation, for scripts without spaces.',
    ),
  tokenPattern: orNone(pattern).describe('A regular expression whose matches are the tokens. Overrides tokenizer.'),
  stopwords: z.enum(['none', ...STOPWORD_LANGUAGES]).describe('Drop the stop words of this language.'),
  extraStopwords: z.array(z.string()).describe('More words to drop.'),
  stem: z
    .union([z.enum(['none', 'porter', 'lemma', ...STEM_LANGUAGES]), z.boolean()])
    .describe(
      'Reduce words. porter and lemma are for English; a language names its Snowball stemmer. true means porter.',
    ),
});
