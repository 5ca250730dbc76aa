// Reads an audit sheet back. A spreadsheet may have saved it since, and changed how its ids and texts are written.

import { DataOptionError } from '../../data/errors.js';
import { groupBy } from '../../support/arrays.js';
import { type Messages, safe, say } from '../../support/messages.js';
import { nearest } from '../../support/nearest.js';
import { counted, listed, quoted } from '../../support/wording.js';
import { findColumn, indexOfColumn } from '../columns/names.js';
import type { LabelCodes } from '../labels/codes.js';
import { likeliestMark, splitLabels } from '../labels/lists.js';
import type { SetCodes } from '../labels/sets.js';
import { findPath } from '../read/locate.js';
import { openTable } from '../read/open.js';
import { stringsIn } from '../read/tables/table.js';

const OPTION = ['data', 'corrections'];
/** A spreadsheet cuts a long cell short, so texts are told apart by their starts. */
const COMPARED_LENGTH = 2000;

interface Correction {
  readonly id: string;
  /** Empty if the sheet has none. */
  readonly text: string;
  readonly label: string;
  readonly place: string;
}

export interface CorrectedRows {
  readonly ids: readonly string[];
  textAt(row: number): string;
  /** The ids are row numbers, which change when a row is put in or taken out. */
  readonly areNumbered: boolean;
  /** Some rows of the file were not read, so a sound id may be absent. */
  readonly arePartial: boolean;
  /** Each row's code, which is changed in place. */
  readonly codes: number[];
  readonly labels: LabelCodes;
  readonly sets: SetCodes | undefined;
  readonly takesSeveral: boolean;
}

const refusal = ({ place }: Correction, problem: string): Error => new DataOptionError(OPTION, `${place}: ${problem}`);

/** Without the mark that kept a spreadsheet from taking it for a formula. */
const unescaped = (cell: string): string => cell.trim().replace(/^'(?=[=+\-@])/, '');

const lettersOf = (text: string, others = /[^\p{L}\p{N}]+/gu): string =>
  text
    .slice(0, 2 * COMPARED_LENGTH)
    .replace(others, '')
    .slice(0, COMPARED_LENGTH / 2);

/** Saving in another encoding spoils all but ASCII. */
const mayBeSame = (one: string, other: string): boolean =>
  lettersOf(one, /[^a-z\d]+/gi).slice(0, 40) === lettersOf(other, /[^a-z\d]+/gi).slice(0, 40);

async function readSheet(path: string, folders: readonly string[], messages: Messages): Promise<Correction[]> {
  const found = findPath(path, folders);
  if (found === undefined)
    throw new DataOptionError(
      OPTION,
      `Cannot find the corrections ${quoted(path)}. textsweep audit --out writes such a sheet.`,
    );
  const table = await openTable(found, { options: { badRows: 'refuse' }, expected: ['id', 'correction'], messages });
  const wanted = ['id', 'correction'].map((name) => findColumn(table, name, OPTION, messages));
  const text = indexOfColumn(table, 'text');
  const corrections: Correction[] = [];
  for await (const batch of table.batches(text < 0 ? wanted : [...wanted, text], messages)) {
    const [ids, labels, texts = []] = batch.columns.map((cells) => stringsIn(cells, batch.rows).map(unescaped));
    for (const [row, label] of labels.entries())
      if (label !== '') corrections.push({ id: ids[row], label, text: texts[row] ?? '', place: batch.place(row) });
  }
  if (corrections.length === 0)
    messages.warn(safe(`${path} corrects nothing. Write the right labels in its column "correction".`));
  return corrections;
}

/** A spreadsheet writes 007 as 7, and rounds a long number to 15 digits, or to 1.23457E+17. */
function isRewritten(id: string, written: string): boolean {
  const decimals = /^\d[.,]?(\d*)e\+\d+$/i.exec(written)?.[1].length ?? 14;
  return id !== '' && Math.abs(Number(id) / Number(written.replace(',', '.')) - 1) <= 10 ** -decimals;
}

/** Finds the rows that a correction is for. The id names them, and the text shows that they are the ones meant. */
function rowFinder({ ids, textAt, areNumbered }: CorrectedRows): (correction: Correction) => number[] {
  const byId = groupBy([...ids.keys()], (row) => ids[row]);
  let byText: Map<string, number[]> | undefined;
  return (correction) => {
    const { id, text } = correction;
    const named = byId.get(id) ?? [];
    const confirmed = named.filter((row) => text !== '' && lettersOf(textAt(row)) === lettersOf(text));
    if (confirmed.length > 0) return confirmed;
    if (named.length > 1)
      throw refusal(
        correction,
        `${named.length} rows have the id ${quoted(id)}. Name a column of unique ids in data.id.`,
      );
    if (text === '' || (named.length === 1 && !areNumbered)) return named;
    byText ??= groupBy([...ids.keys()], (row) => lettersOf(textAt(row)));
    const alike = byText.get(lettersOf(text)) ?? [];
    if (named.length === 0) return alike.filter((row) => isRewritten(ids[row], id));
    if (alike.length === 1) return alike;
    if (alike.length === 0 && mayBeSame(textAt(named[0]), text)) return named;
    throw refusal(
      correction,
      `row ${id} of the data no longer has this text. Give its present number, or delete this line. A column of ids in the data prevents this.`,
    );
  };
}

function codeFor(correction: Correction, { labels, sets, takesSeveral }: CorrectedRows): number {
  const cell = correction.label.replace(/[“”]/g, '"');
  const names =
    takesSeveral && labels.find(correction.label) === undefined
      ? (splitLabels(cell, likeliestMark([cell]) ?? sets?.lists.separator ?? null) ?? [])
      : [correction.label];
  const codes = names.map((name) => {
    const code = labels.find(name);
    if (code !== undefined) return code;
    const near = nearest(name.trim(), labels.names());
    const hint = near === undefined ? `It has ${listed(labels.names())}.` : `Did you mean ${quoted(near)}?`;
    throw refusal(correction, `the data has no class ${quoted(name.trim())}. ${hint}`);
  });
  return sets ? sets.numbers.of(codes) : codes[0];
}

/** Returns how many labels changed. A later sheet overrules an earlier one. */
export async function applyCorrections(
  paths: readonly string[],
  folders: readonly string[],
  rows: CorrectedRows,
  messages: Messages,
): Promise<number> {
  const [rowsFor, given] = [rowFinder(rows), [...rows.codes]];
  for (const path of paths) {
    const earlier = new Map<number, Correction>();
    const absent: string[] = [];
    for (const correction of await readSheet(path, folders, messages)) {
      const [found, code] = [rowsFor(correction), codeFor(correction, rows)];
      if (found.length === 0 && !rows.arePartial)
        throw refusal(
          correction,
          `no labelled row of the data has the id ${quoted(correction.id)}. Fix it, or delete this line.`,
        );
      if (found.length === 0) absent.push(correction.id);
      for (const row of found) {
        if (earlier.has(row) && rows.codes[row] !== code)
          throw refusal(correction, `${earlier.get(row)?.place} gives the same row another label. Keep one of them.`);
        earlier.set(row, correction);
        rows.codes[row] = code;
      }
    }
    if (absent.length > 0)
      messages.warn(say`${safe(path)} corrects ids that are not among the rows that were kept: ${listed(absent, 5)}.`);
  }
  const changed = given.filter((code, row) => code !== rows.codes[row]).length;
  messages.note(
    `Corrected the labels of ${counted(changed, 'row')}, as ${listed(paths)} asks. The data file is unchanged.`,
  );
  return changed;
}
