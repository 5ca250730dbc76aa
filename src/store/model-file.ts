import { readFileSync } from 'node:fs';
import { withFeatureDefaults } from '../experiment/identity.js';
import type { FeatureOptions } from '../features/options.js';
import type { StoredModel } from '../predict/format.js';
import { MODEL_FORMAT_VERSION } from '../predict/format.js';
import { codeOf, InputError, messageOf } from '../support/errors.js';
import { isPacked, unpack } from '../support/pack.js';
import { checkVersion, DamagedError } from './files.js';
import { checkShape } from './shapes.js';

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(
      codeOf(error) === 'ENOENT' ? `There is no model file ${path}.` : `${path}: ${messageOf(error)}`,
    );
  }
}

export function readModel(path: string): StoredModel {
  const bytes = readBytes(path);
  const model = unpack<StoredModel>(bytes);
  if (!model && isPacked(bytes)) throw new DamagedError(path, 'its checksum is wrong. Copy or export it again.');
  if (model?.kind !== 'textsweep model') {
    throw new InputError(`${path} is not a model file. textsweep export <run> --out <file> makes one.`);
  }
  checkVersion(path, model.formatVersion, MODEL_FORMAT_VERSION);
  checkShape(path, 'model', model);
  return {
    ...model,
    features: model.features.map((set) => ({ ...set, options: withFeatureDefaults(set.options as FeatureOptions) })),
  };
}
