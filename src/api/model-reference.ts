import { statSync } from 'node:fs';
import type { StoredModel } from '../predict/format.js';
import { readModel } from '../store/model-file.js';
import { openRun } from '../store/runs.js';
import { InputError } from '../support/errors.js';
import type { Messages } from '../support/messages.js';
import { type ModelChoice, modelFromRun } from './export.js';

/** A model file if there is one by that name, else a run. */
export async function modelOf(reference: string, choice: ModelChoice, messages: Messages): Promise<StoredModel> {
  const found = statSync(reference, { throwIfNoEntry: false });
  if (found ? found.isDirectory() : !/[./\\]/.test(reference)) {
    return modelFromRun(openRun(choice.results ?? 'results', reference), choice, messages);
  }
  if (choice.trial !== undefined || choice.allRows) {
    throw new InputError(
      `--trial and --all-rows choose from a run, and ${reference} names a model file. Leave them out.`,
    );
  }
  return readModel(reference);
}
