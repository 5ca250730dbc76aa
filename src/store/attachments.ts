import { join } from 'node:path';
import type * as z from 'zod';
import { DETAILS_FORMAT_VERSION, runDetails } from '../analysis/details/details.js';
import { storedEnsemble } from '../models/ensemble.js';
import { messageOf } from '../support/errors.js';
import { jsonText, readVersioned, writeAtomically } from '../support/files.js';
import type { Warn } from '../support/messages.js';
import { checkedAs } from '../support/schema.js';
import { BENCH_FORMAT_VERSION, type RunBench, runBench } from './bench.js';

const ATTACHMENTS = {
  bench: { schema: runBench, version: BENCH_FORMAT_VERSION },
  details: { schema: runDetails, version: DETAILS_FORMAT_VERSION },
  ensemble: { schema: storedEnsemble, version: 1 },
};

type AttachmentName = keyof typeof ATTACHMENTS;
type Attachment<Name extends AttachmentName> = z.infer<(typeof ATTACHMENTS)[Name]['schema']>;

/** Stores `<name>.json` in a run's folder. */
export function writeAttachment<Name extends AttachmentName>(dir: string, name: Name, value: Attachment<Name>): void {
  writeAtomically(join(dir, `${name}.json`), jsonText(value));
}

/** Undefined if the run has none. Throws InputError if it is damaged, or from a newer version. */
export function readAttachment<Name extends AttachmentName>(dir: string, name: Name): Attachment<Name> | undefined {
  const { schema, version } = ATTACHMENTS[name];
  return readVersioned(join(dir, `${name}.json`), checkedAs<Attachment<Name>>(schema), version);
}

/** Undefined if the run has none. A run is whole without it, so a damaged one is only reported. */
export function readBench(dir: string, warn: Warn): RunBench | undefined {
  try {
    return readAttachment(dir, 'bench');
  } catch (error) {
    warn(messageOf(error));
    return undefined;
  }
}
