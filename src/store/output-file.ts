// Files that the user names with --out.
import { closeSync, openSync, statSync, writeFileSync } from 'node:fs';
import { codeOf, InputError, RunError } from '../support/errors.js';
import { discardDraft, draftFor, reasonOf } from '../support/files.js';
import { isHeldOpen, renameWithRetries } from '../support/rename.js';

/** Writing over an input would lose it. */
export function refuseToOverwrite(out: string, inputs: readonly string[]): void {
  const [target, ...sources] = [out, ...inputs].map((path) => {
    try {
      // Windows has 64-bit inode numbers, which a double would round together.
      return statSync(path, { bigint: true });
    } catch {
      return undefined;
    }
  });
  if (target?.isDirectory()) throw new InputError(`--out ${out} is a folder. Name a file.`);
  if (target?.isFile() && sources.some((source) => source?.ino === target.ino && source.dev === target.dev)) {
    throw new InputError(`--out ${out} is an input of this command. Name another file.`);
  }
}

/** An earlier file stays as it was unless all goes well. A pipe or device is written to directly. */
export async function writeChunks(
  path: string,
  chunks: AsyncIterable<string | Uint8Array> | Iterable<Uint8Array>,
): Promise<void> {
  const draft = statSync(path, { throwIfNoEntry: false })?.isFile() === false ? path : draftFor(path);
  let file: number | undefined;
  try {
    file = openSync(draft, 'w');
    for await (const chunk of chunks) writeFileSync(file, chunk);
    closeSync(file);
    file = undefined;
    if (draft !== path) renameWithRetries(draft, path);
  } catch (error) {
    if (file !== undefined) closeSync(file);
    if (codeOf(error) === undefined) throw error;
    if (codeOf(error) === 'ENOENT')
      throw new InputError(`The folder for ${path} does not exist. Make it, or name another.`);
    const advice = isHeldOpen(error) ? ' Close any program that has it open, or name another file.' : '';
    throw new RunError(`${path} could not be written: ${reasonOf(error)}.${advice}`);
  } finally {
    if (draft !== path) discardDraft(draft);
  }
}
