import { InputError } from '../../support/errors.js';
import { type HashFunction, isPacked, readPacked } from '../../support/packed.js';
import type { TermOptions } from '../features/block-plan.js';
import { MODEL_FORMAT_VERSION, type StoredModel } from './format.js';
import { invalidField } from './shape.js';
import { withFullArrays } from './small-arrays.js';

/** A file lacks the options that came after it. Each one's default is what textsweep did before it had the option. */
function withTermDefaults(stored: Partial<TermOptions>): TermOptions {
  const { weighting = 'tfidf' } = stored;
  return {
    weighting,
    ngrams: 1,
    charNgrams: 'none',
    stripHtml: false,
    stripMail: false,
    stripUrls: false,
    lowercase: true,
    replace: [],
    tokenizer: 'word',
    tokenPattern: 'none',
    stopwords: 'none',
    extraStopwords: [],
    stem: 'none',
    hashing: 'none',
    hashPerLength: false,
    sublinearTf: false,
    norm: weighting === 'tfidf' ? 'l2' : 'none',
    ...stored,
  };
}

/** A model file's bytes to a checked model. `name` is what errors call them. */
export function parseModel(bytes: Uint8Array, name: string, digest: HashFunction): StoredModel {
  const damaged = (reason: string): InputError => new InputError(`${name} is damaged: ${reason}`);
  const model = readPacked<StoredModel>(bytes, digest);
  if (!model && isPacked(bytes)) throw damaged('its checksum is wrong. Copy or export it again.');
  if (model?.kind !== 'textsweep model') {
    throw new InputError(`${name} is not a model file. textsweep export <run> --out <file> makes one.`);
  }
  if (typeof model.formatVersion !== 'number') throw damaged('it has no formatVersion');
  if (model.formatVersion > MODEL_FORMAT_VERSION) {
    throw new InputError(
      `${name} has format ${model.formatVersion}, and this textsweep reads up to ${MODEL_FORMAT_VERSION}. Upgrade textsweep.`,
    );
  }
  const field = invalidField(model);
  if (field) throw damaged(`its ${field.slice(1)} is missing or invalid. Restore the file, or make it again.`);
  const features = model.features.map((set) => ({ ...set, options: withTermDefaults(set.options) }));
  return withFullArrays({ ...model, features });
}
