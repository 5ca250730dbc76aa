import { statSync } from 'node:fs';
import type { StoredModel } from '../predict/format.js';
import { readModel } from '../store/model-file.js';
import { findStored, openRun } from '../store/runs.js';
import { InputError } from '../support/errors.js';
import type { Messages } from '../support/messages.js';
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
    return modelFromRun(openRun(results, reference), choice, messages);
  }
  if (choice.trial !== undefined || choice.allRows) {
    throw new InputError(
      `--trial and --all-rows choose from a run, and ${reference} names a model file. Leave them out.`,
    );
  }
  return readModel(reference);
}
