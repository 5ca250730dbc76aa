// What MLflow accepts: the characters of a key, the length of a value and the size of a batch.

import { groupBy } from '../../support/arrays.js';
import { hashOf } from '../../support/hash.js';
import type { Warn } from '../../support/messages.js';
import { formatCount } from '../../support/wording.js';

export interface Pair {
  readonly key: string;
  readonly value: string;
}

interface MetricPoint {
  readonly key: string;
  readonly value: number;
  readonly step: number;
  readonly timestamp: number;
}

export interface LogBatch {
  readonly params: Pair[];
  readonly tags: Pair[];
  readonly metrics: MetricPoint[];
}

/** Of a key's 250 characters, the rest are for its prefix and a hash. */
const MAX_NAME = 200;
const MAX_VALUE = { param: 6000, tag: 8000 };
const MAX_ITEMS = { params: 100, tags: 100, metrics: 800 };
const MAX_BATCH_BYTES = 900_000;

const cut = (text: string, length: number): string => [...text].slice(0, length).join('');

/** Each name as part of a key. One that had to change ends in its hash, so that `c++` and `c##` stay apart. */
export function keyNames(names: readonly string[]): Map<string, string> {
  // MySQL ignores case and accents in a key.
  const folded = (name: string): string => name.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const alike = groupBy([...new Set(names)], folded);
  return new Map(
    names.map((name) => {
      const safe = cut(name.replace(/[^\p{L}\p{N}_.\- ]/gu, '_'), MAX_NAME).trim();
      const isKept = safe === name && alike.get(folded(name))?.length === 1;
      return [name, isKept ? name : `${safe}-${hashOf(name).slice(0, 8)}`];
    }),
  );
}

/** A URL's user name can be a token, and its query a signature. Colleagues read what is sent, so both are struck. */
export const withoutCredentials = (text: string): string =>
  text.replace(/:\/\/[^\s"]+/g, (rest) => rest.replace(/^:\/\/.*@/, '://***@').replace(/\?[^']*/, '?***'));

/** Values as text that fits, without any URL's credentials. Those that are undefined are left out. */
export function pairs(kind: 'param' | 'tag', values: Readonly<Record<string, unknown>>, warn: Warn): Pair[] {
  const most = MAX_VALUE[kind];
  return Object.entries(values).flatMap(([key, given]) => {
    if (given === undefined) return [];
    const written = typeof given === 'string' ? given : JSON.stringify(given);
    // The trip through UTF-8 mends half a surrogate pair, which the server would refuse.
    const whole = Buffer.from(withoutCredentials(written)).toString();
    if (cut(whole, most) === whole) return { key, value: whole };
    warn(`The ${kind} ${key} is cut to MLflow's limit of ${formatCount(most)} characters.`);
    return { key, value: `${cut(whole, most - 3)}...` };
  });
}

export function batches(all: LogBatch): LogBatch[] {
  const made: LogBatch[] = [];
  let bytes = 0;
  for (const kind of ['params', 'tags', 'metrics'] as const) {
    for (const item of all[kind]) {
      const size = Buffer.byteLength(JSON.stringify(item));
      bytes += size;
      if (made.length === 0 || made[made.length - 1][kind].length === MAX_ITEMS[kind] || bytes > MAX_BATCH_BYTES) {
        made.push({ params: [], tags: [], metrics: [] });
        bytes = size;
      }
      const items: (Pair | MetricPoint)[] = made[made.length - 1][kind];
      items.push(item);
    }
  }
  return made;
}
