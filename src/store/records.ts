// What runs and suites share. Each is a folder whose name is its id, so it can be moved, copied and renamed.

import { existsSync } from 'node:fs';
import { basename, relative, resolve } from 'node:path';
import type { RunHeader } from '../analysis/run/header.js';
import { messageOf } from '../support/errors.js';
import { namesIn } from '../support/files.js';
import type { Warn } from '../support/messages.js';
import { isAlive } from './liveness.js';

export type StoredRecord = Pick<RunHeader, 'id' | 'name' | 'status' | 'startedAt' | 'tags' | 'note' | 'dir' | 'report'>;

/** How one kind of record lies in its folder. */
export interface RecordKind<T extends StoredRecord> {
  readonly noun: string;
  isFolder(dir: string): boolean;
  /** Throws if it is damaged. */
  read(dir: string): T;
  /** Every other field stays as it was stored, by whichever version. Call it, and the `read` before it, `whileLocked`. */
  amend(dir: string, change: Pick<StoredRecord, 'tags' | 'note'>): void;
}

/** Where a report is now, if its record's folder has moved from `from` to `dir`, with the report or without it. */
export function findReport(report: string | null, from: string, dir: string): string | null {
  const places = report === null ? [] : [resolve(dir, relative(from, report)), report];
  return places.find((path) => existsSync(path)) ?? null;
}

/** Brings the parts of a record that can change after it was written up to date. */
export function asFound<T extends StoredRecord>(stored: T, dir: string): T {
  const status = stored.status === 'running' && !isAlive(dir) ? 'interrupted' : stored.status;
  return { ...stored, id: basename(dir), dir, report: findReport(stored.report, stored.dir, dir), status };
}

/** Sorted. Without a kind, all the names that are not hidden. */
export function idsIn(results: string, kind?: RecordKind<StoredRecord>): string[] {
  return namesIn(results).filter((name) => !name.startsWith('.') && (kind?.isFolder(resolve(results, name)) ?? true));
}

/** Newest first. One that cannot be read is reported and left out. */
export function listRecords<T extends StoredRecord>(kind: RecordKind<T>, results: string, warn: Warn): T[] {
  const records = idsIn(results, kind).flatMap((id) => {
    try {
      return [kind.read(resolve(results, id))];
    } catch (error) {
      warn(`Left out ${kind.noun} ${id}: ${messageOf(error)}`);
      return [];
    }
  });
  return records.sort((a, b) => (a.startedAt + a.id < b.startedAt + b.id ? 1 : -1));
}
