import { statSync } from 'node:fs';
import type { StoredModel } from '../../predict/file/format.js';
import { readModel } from '../../store/model-file.js';
import { InputError } from '../../support/errors.js';
import type { Messages } from '../../support/messages.js';
import type { ModelChoice } from './export.js';

async function isStored(results: string, reference: string): Promise<boolean> {
  const { findStored } = await import('./heavy.js');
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
  if (found ? found.isDirectory() : !/[./\\]/.test(reference) || (await isStored(results, reference))) {
    const { modelFromRun, openSummary } = await import('./heavy.js');
    return modelFromRun(openSummary(results, reference), choice, messages);
  }
  if (choice.trial !== undefined || choice.allRows) {
    throw new InputError(
      `--trial and --all-rows choose from a run, and ${reference} names a model file. Leave them out.`,
    );
  }
  return readModel(reference, true);
}
