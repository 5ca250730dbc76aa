// What a user's word for a run stands for.
import { resolve } from 'node:path';
import { InputError } from '../support/errors.js';
import { nearest } from '../support/nearest.js';
import { counted } from '../support/wording.js';

export const TIMED_ID = /^\d{8}-\d{6}-\d{3}/;
const IDS_SHOWN = 5;

/** What a results folder holds. The ids are sorted. */
export interface StoredIds {
  readonly results: string;
  readonly runs: readonly string[];
  suites(): readonly string[];
  /** Throws if it is damaged. */
  read(id: string): { readonly name: string; readonly startedAt: string };
}

/** A damaged run is known by its id, so that it is reported and not passed over for an older one. */
function factsOf(stored: StoredIds, id: string): { id: string; name: string; startedAt: string } {
  try {
    const { name, startedAt } = stored.read(id);
    return { id, name, startedAt };
  } catch {
    return { id, name: id.replace(TIMED_ID, '').replace(/^-/, ''), startedAt: '' };
  }
}

/** By id where the id tells the time. Renamed folders follow those. */
function newestFirst(stored: StoredIds, ids: readonly string[]): string[] {
  const renamed = ids.filter((id) => !TIMED_ID.test(id)).map((id) => factsOf(stored, id));
  renamed.sort((a, b) => (a.startedAt + a.id < b.startedAt + b.id ? -1 : 1));
  return [...renamed.map(({ id }) => id), ...ids.filter((id) => TIMED_ID.test(id)).sort()].reverse();
}

function stepBack({ results }: StoredIds, ids: readonly string[], base: string, steps: number): string {
  if (steps < ids.length) return resolve(results, ids[steps]);
  const held = `${counted(ids.length, 'run')}${base === 'latest' ? '' : ` named "${base}"`}`;
  const oldest = ids.length > 1 ? `${base}~${ids.length - 1}` : base;
  throw new InputError(`${base}~${steps} goes too far back: ${results} has ${held}. The oldest is ${oldest}.`);
}

/**
 * The folder for an id, the start of one, `latest` or a name, in that order. `~N` after the last two steps back.
 * With `mustBeSure`, a bare name must have only one run.
 */
export function folderFor(stored: StoredIds, reference: string, mustBeSure: boolean): string {
  const { results, runs } = stored;
  if (runs.includes(reference) && reference !== 'latest') return resolve(results, reference);
  const [, base = reference, steps = '0'] = /^(.+)~(\d+)$/s.exec(reference) ?? [];
  if (base === 'latest' && runs.length > 0) return stepBack(stored, newestFirst(stored, runs), base, Number(steps));
  const starting = runs.filter((id) => reference && id.startsWith(reference));
  if (starting.length === 1) return resolve(results, starting[0]);
  if (starting.length > 1) {
    const shown = starting.slice(-IDS_SHOWN).join(', ');
    throw new InputError(`"${reference}" starts ${starting.length} run ids, such as ${shown}. Give more of the id.`);
  }

  const all = [...runs, ...stored.suites()].map((id) => factsOf(stored, id));
  const named = (wanted: string): string[] =>
    newestFirst(
      stored,
      all.filter(({ name }) => wanted && name === wanted).map(({ id }) => id),
    );
  const [exact, earlier] = [reference, base].map(named);
  if (mustBeSure && exact.length > 1) {
    throw new InputError(
      `${exact.length} runs are named "${reference}", such as ${exact.slice(0, IDS_SHOWN).join(', ')}. Give an id, or ${reference}~0 for the newest.`,
    );
  }
  if (exact.length > 0) return resolve(results, exact[0]);
  if (earlier.length > 0) return stepBack(stored, earlier, base, Number(steps));

  if (runs.length === 0) {
    throw new InputError(`There are no runs in ${results}. Make one with textsweep run, or give --results.`);
  }
  const guess = nearest(base, ['latest', ...new Set(all.map(({ name }) => name)), ...runs]);
  const advice = guess ? `Did you mean ${guess}${reference.slice(base.length)}?` : 'textsweep list shows the ids.';
  throw new InputError(`There is no run "${reference}" in ${results}. ${advice}`);
}
