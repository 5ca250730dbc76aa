// The files that a program's results rest on.

import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { listFolder } from '../../io/read/bytes/archive.js';
import type { CodeModel } from '../../models/outside.js';
import { InputError } from '../../support/errors.js';

function kindOf(path: string): 'file' | 'folder' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}

/** A hash of its script, of every word of its command that names a file, and of the files that the user lists. */
export async function hashScripts(model: CodeModel, folder: string): Promise<string> {
  const listed = [...(model.type === 'module' && model.path ? [model.path] : []), ...(model.files ?? [])];
  const lost = listed.find((path) => !kindOf(resolve(folder, path)));
  if (lost !== undefined)
    throw new InputError(`Cannot find ${lost}, which the model ${model.name} names. Paths start from ${folder}.`);
  const words = model.type === 'command' ? (model.run ?? []).map(String) : [];
  const hash = createHash('sha256');
  for (const name of [...words.filter((word) => kindOf(resolve(folder, word)) === 'file'), ...listed]) {
    const path = resolve(folder, name);
    const files =
      kindOf(path) === 'file'
        ? ['']
        : listFolder(path)
            .map((member) => member.path)
            .filter((inner) => !inner.includes('__pycache__/'));
    for (const inner of files.sort()) {
      hash.update(`\0${name}\0${inner}\0`);
      for await (const chunk of createReadStream(resolve(path, inner))) hash.update(chunk);
    }
  }
  return hash.digest('hex');
}
