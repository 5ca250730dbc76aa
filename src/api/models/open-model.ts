import { statSync } from 'node:fs';
import type { StoredModel } from '../../predict/file/format.js';
import { type Model, toModel } from '../../predict/model.js';
import { readModel } from '../../store/model-file.js';
import { findStored, openSummary } from '../../store/runs.js';
import { InputError } from '../../support/errors.js';
import type { Messages } from '../../support/messages.js';
import { LEXICON } from '../../text/lexicon.js';
import { type Encoders, encodersFor } from '../serving/encoders.js';
import type { ModelFacts } from '../serving/openapi.js';
import { modelFacts } from '../serving/openapi.js';
import { type ModelChoice, modelFromRun } from './export.js';

function isStored(results: string, reference: string): boolean {
  try {
    return Boolean(findStored(results, reference));
  } catch {
    return false;
  }
}

/** A model file if there is one by that name, else a run. */
export async function modelNamed(
  reference: string,
  choice: ModelChoice & { readonly confidence?: boolean },
  messages: Messages,
): Promise<StoredModel> {
  const found = statSync(reference, { throwIfNoEntry: false });
  const { results = 'results' } = choice;
  // A run's name may look like a file's.
  if (found ? found.isDirectory() : !/[./\\]/.test(reference) || isStored(results, reference)) {
    return modelFromRun(openSummary(results, reference), choice, messages);
  }
  if (choice.trial !== undefined || choice.allRows) {
    throw new InputError(
      `--trial and --all-rows choose from a run, and ${reference} names a model file. Leave them out.`,
    );
  }
  return readModel(reference);
}

export interface ReadyModel {
  readonly stored: StoredModel;
  readonly model: Model;
  readonly facts: ModelFacts;
  readonly encoders: Encoders;
}

/** With its encoder and its confidence, to answer one call after another. */
export async function readyModel(reference: string, choice: ModelChoice, messages: Messages): Promise<ReadyModel> {
  const stored = await modelNamed(reference, { ...choice, confidence: true }, messages);
  const encoders = await encodersFor(stored, choice.encoder, messages);
  const model = toModel(stored, LEXICON, encoders);
  return { stored, model, facts: modelFacts(stored, model), encoders };
}
