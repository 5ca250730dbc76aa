import { basename } from 'node:path';
import { updatingIndexes } from '../../report/files.js';
import { isAlive } from '../../store/liveness.js';
import { whileLocked } from '../../store/lock.js';
import { findStored, recordKindAt } from '../../store/runs.js';
import { codeOf, InputError, RunError } from '../../support/errors.js';
import { reasonOf } from '../../support/files.js';
import type { Warn } from '../../support/messages.js';

export interface TagChange {
  readonly results: string;
  readonly onWarning?: Warn;
  readonly add?: readonly string[];
  readonly remove?: readonly string[];
  /** Replaces all the tags, before any are added or removed. */
  readonly tags?: readonly string[];
  /** null or an empty text removes the note. */
  readonly note?: string | null;
}

export interface Tagged {
  readonly id: string;
  readonly tags: readonly string[];
  readonly note: string | null;
}

/** Changes the tags and the note of a run or a suite, and gives them as they now are. With no change, it only reads. */
export function tagRun(reference: string, asked: TagChange): Tagged {
  const { add = [], remove = [], onWarning = () => {} } = asked;
  if ([...add, ...(asked.tags ?? [])].some((tag) => tag.trim() === '')) {
    throw new InputError('A tag cannot be empty. Give a word, such as baseline.');
  }
  const dir = findStored(asked.results, reference);
  const id = basename(dir);
  const { read, amend } = recordKindAt(dir);
  const isAsked = add.length + remove.length > 0 || asked.tags !== undefined || asked.note !== undefined;
  // Its process would write over the change.
  if (isAsked && isAlive(dir)) throw new InputError(`Run ${id} is still running. Tag it when it has ended.`);

  const change = (): Tagged => {
    const before = read(dir);
    const tags = [...new Set([...(asked.tags ?? before.tags), ...add])].filter((tag) => !remove.includes(tag));
    const note = asked.note === undefined ? before.note : asked.note || null;
    if (JSON.stringify([tags, note]) !== JSON.stringify([before.tags, before.note])) amend(dir, { tags, note });
    return { id, tags, note };
  };
  try {
    return isAsked ? updatingIndexes(asked.results, onWarning, () => whileLocked(dir, change)) : change();
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    throw new RunError(`Cannot change ${dir}: ${reasonOf(error)}. Check its permissions and the room on its disk.`);
  }
}
