import { createHash } from 'node:crypto';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn, readIfThere, reasonOf, writeAtomically } from '../support/files.js';
import { hashOf } from '../support/hash.js';
import { pack, unpack } from '../support/pack.js';
import type { Encoder } from './encoder.js';

/** Raise the version when the format changes, or the vector that a text gets. */
const FORMAT_FOLDER = 'vectors-v1';
const EXTENSION = '.vectors';

/** Texts that were embedded together. */
export interface Piece {
  readonly keys: readonly string[];
  readonly vectors: Float32Array;
  readonly isCut: Uint8Array;
  readonly seconds: number;
}

export function keyOf(text: Uint8Array): string {
  return createHash('sha256').update(text).digest().toString('base64url', 0, 18);
}

/** One encoder's vectors. Each write adds a file and changes no other, so runs need no lock. */
export class VectorCache {
  private readonly folder: string;
  private readonly warn: (message: string) => void;
  private readonly reported = new Set<string>();

  constructor(cacheDir: string, { hash, spec }: Encoder, warn: (message: string) => void) {
    // The hash stands for the model, whatever its name or place.
    this.folder = join(cacheDir, FORMAT_FOLDER, hashOf({ ...spec, model: hash }).slice(0, 24));
    this.warn = warn;
  }

  *read(): Generator<Piece> {
    const consequence = 'The vector cache could not be read, so texts are embedded again';
    for (const name of this.attempt(consequence, () => namesIn(this.folder)) ?? []) {
      const piece = name.endsWith(EXTENSION) && this.attempt(consequence, () => this.readFile(join(this.folder, name)));
      if (piece) yield piece;
    }
  }

  write(piece: Piece): void {
    this.attempt('Some vectors could not be cached, so a later run will compute them again', () => {
      mkdirSync(this.folder, { recursive: true });
      writeAtomically(join(this.folder, hashOf(piece.keys).slice(0, 24) + EXTENSION), pack(piece));
    });
  }

  private readFile(path: string): Piece | undefined {
    const bytes = readIfThere(path);
    const piece = bytes && unpack<Piece>(bytes);
    if (bytes && !piece) {
      this.warnOnce('damaged', `The vector cache had damaged files, such as ${path}. Their texts are embedded again.`);
      rmSync(path, { force: true });
    }
    return piece;
  }

  private attempt<T>(consequence: string, action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      this.warnOnce(consequence, `${consequence}: ${reasonOf(error)}.`);
      return undefined;
    }
  }

  private warnOnce(kind: string, message: string): void {
    if (!this.reported.has(kind)) this.warn(message);
    this.reported.add(kind);
  }
}
