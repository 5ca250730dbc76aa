import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { resolveFeatures } from '../../src/features/options.js';
import { tokenReader } from '../../src/predict/text/tokenizers.js';
import { wordFilter } from '../../src/predict/text/word-filter.js';
import { LEXICON } from '../../src/text/lexicon.js';
import { projectRoot } from './requirements.js';

/** Real Spark's values, made by the scripts in scripts/spark. */
export const sparkFixture = (name) =>
  JSON.parse(readFileSync(join(projectRoot, `test/fixtures/spark/${name}.json`), 'utf8'));

export function sparkTokenReader(features) {
  const options = resolveFeatures(features, 'spark');
  return tokenReader(options, wordFilter(options, LEXICON));
}
