import { readFileSync } from 'node:fs';
import { withFeatureDefaults } from '../experiment/identity.js';
import type { FeatureOptions } from '../features/options.js';
import type { ColumnChoice } from '../features/selection.js';
import type { SideEncoder } from '../features/side-columns.js';
import type { TermTable } from '../features/term-table.js';
import type { Vocabulary } from '../features/vocabulary.js';
import type { Combiner } from '../models/ensemble.js';
import type { FittedModel } from '../models/model.js';
import type { Decision } from '../predict/decision.js';
import { codeOf, InputError, messageOf } from '../support/errors.js';
import { isPacked, unpack } from '../support/pack.js';
import { checkVersion, DamagedError } from './files.js';
import type { Trial } from './run.js';

export const MODEL_FORMAT_VERSION = 1;

/** All that turns a new row into a row of features. */
export interface StoredFeatures extends Omit<Vocabulary, 'columnOf'> {
  readonly options: FeatureOptions;
  /** One for each block of `options`. */
  readonly terms: readonly TermTable[];
  readonly encoders: readonly SideEncoder[];
  readonly choice: ColumnChoice | null;
}

export interface StoredMember {
  /** An index into `features`. */
  readonly features: number;
  readonly model: FittedModel;
  readonly decision: Decision;
}

/** A model file: plain data that needs neither its run nor the training data. */
export interface StoredModel {
  readonly kind: 'textsweep model';
  readonly formatVersion: typeof MODEL_FORMAT_VERSION;
  readonly origin: {
    readonly run: string;
    readonly trial: string;
    readonly params: Trial['params'];
    readonly rows: number;
    readonly textsweep: string;
  };
  /** The training data's column names. */
  readonly columns: { readonly text: readonly string[]; readonly label: string; readonly id: string | null };
  readonly classes: readonly string[];
  readonly features: readonly StoredFeatures[];
  /** One, unless there is a combiner. */
  readonly members: readonly StoredMember[];
  readonly combiner: Combiner | null;
}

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
  return { ...model, features: model.features.map((set) => ({ ...set, options: withFeatureDefaults(set.options) })) };
}
