// Replies cost money, so each is written as it arrives, and apart from the fit cache, which is cleared freely.

import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Attempts, readIfThere } from '../../support/files.js';
import { hashOf } from '../../support/hash.js';
import type { Warn } from '../../support/messages.js';
import type { Completion } from './client.js';

export interface Reply extends Omit<Completion, 'tokens'> {
  /** For each class. */
  readonly chances?: readonly number[];
}

/** One model's replies on one server, as JSON lines of `[key, reply]`. Runs only append, so they need no lock. */
export class ReplyStore {
  readonly earlier = new Map<string, Reply>();
  private readonly attempts: Attempts;
  private readonly place: { readonly folder: string; readonly file: string } | undefined;

  /** Without `results`, nothing is kept. */
  constructor(results: string | null, url: string, model: string, reads: boolean, warn: Warn) {
    this.attempts = new Attempts(warn);
    if (results === null) return;
    const folder = join(results, '.replies', 'v1');
    const file = join(folder, `${hashOf(url, model).slice(0, 24)}.jsonl`);
    this.place = { folder, file };
    const bytes = reads && this.attempts.run('The stored replies could not be read', () => readIfThere(file));
    for (const line of bytes ? Buffer.from(bytes).toString().split('\n') : []) {
      try {
        const [key, reply] = line ? JSON.parse(line) : [];
        if (typeof reply?.content === 'string') this.earlier.set(key, reply);
      } catch {
        // A crash cut this line short, so its question is asked again.
      }
    }
  }

  add(key: string, reply: Reply): void {
    const { place } = this;
    if (!place) return;
    this.attempts.run('Some replies could not be stored, so a later run will pay for them again', () => {
      mkdirSync(place.folder, { recursive: true });
      // The line break comes first, to end any line that a crash cut short.
      appendFileSync(place.file, `\n${JSON.stringify([key, reply])}`);
    });
  }
}
