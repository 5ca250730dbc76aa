import { classOrder, rangeStart } from '../../data/class-order.js';
import { DataOptionError } from '../../data/errors.js';
import type { DataOptions } from '../../data/options.js';
import type { Messages } from '../../support/messages.js';
import { isMissing, mayBeMissing } from '../../support/missing.js';
import { nearest } from '../../support/nearest.js';
import { listed, quoted } from '../../support/wording.js';
import type { Batch } from '../read/tables/table.js';
import { areCodes, labelKey, tidyLabel } from './keys.js';

const MAX_STRAYS = 3;

export const NO_LABEL = -1;
export const LEFT_OUT = -2;

interface Spelling {
  readonly written: string;
  readonly name: string;
  readonly code: number;
  /** Of its first row. */
  readonly place: string;
  rows: number;
}

/** Numbers the classes in the order met, merging the spellings of each and applying the renames. */
export class LabelCodes {
  private readonly spellings = new Map<string, Spelling>();
  private readonly codes = new Map<string, number>();
  private readonly renames = new Map<string, string | null>();

  constructor(
    private readonly written: DataOptions['labels'] = {},
    /** Whether the column is one of numbers. */
    private readonly isNumeric = false,
    private readonly holdsCodes = false,
  ) {
    for (const [from, to] of Object.entries(written))
      this.renames.set(this.keyOf(from), to === null ? null : String(to));
  }

  get size(): number {
    return this.codes.size;
  }

  /** How many rows have had a class. */
  get rows(): number {
    return [...this.spellings.values()].reduce((sum, { code, rows }) => sum + (code >= 0 ? rows : 0), 0);
  }

  /** Whether labels were merged or renamed as numbers, though they turn out to be codes. */
  get mistookCodes(): boolean {
    return !this.holdsCodes && areCodes([...this.spellings.keys()]);
  }

  /** The labels as the file has them: all, and those that the user has not named. */
  found(): { all: string[]; unnamed: string[] } {
    const all = [...this.spellings.values()]
      .filter(({ code }) => code !== NO_LABEL)
      .map(({ written }) => written.trim());
    return { all, unnamed: all.filter((written) => !this.renames.has(this.keyOf(written))) };
  }

  rowsWith(written: string): number {
    return this.spellings.get(written)?.rows ?? 0;
  }

  isRenamed(written: string): boolean {
    return this.renames.size > 0 && this.renames.has(this.keyOf(written));
  }

  /** A class's code, NO_LABEL or LEFT_OUT. */
  codeOf(written: string, batch: Batch, row: number): number {
    const spelling = this.spellings.get(written) ?? this.add(written, batch.place(row));
    spelling.rows++;
    return spelling.code;
  }

  /** The name of each code: its commonest spelling. */
  names(): string[] {
    const names: string[] = [];
    const commonestFirst = [...this.spellings.values()].sort((one, other) => other.rows - one.rows);
    for (const { code, name } of commonestFirst) if (code >= 0) names[code] ??= name;
    return names;
  }

  /** The given codes in the order of their classes. */
  sorted(codes: readonly number[]): number[] {
    const names = this.names();
    // The classes of `cuts` keep the order of their ranges under any new names.
    const ranged = [...this.spellings.values()].filter(({ code }) => code >= 0);
    if (ranged.every(({ written }) => !Number.isNaN(rangeStart(written))))
      for (const { code, written } of ranged) names[code] = written;
    const order = classOrder(codes.map((code) => names[code]));
    return codes.toSorted((one, other) => order(names[one], names[other]));
  }

  /** The code of a class that an option names, by its new name or else its old one. */
  find(label: string | number | boolean): number | undefined {
    const key = this.keyOf(label);
    return this.codes.get(key) ?? this.codes.get(this.keyOf(this.renames.get(key) ?? ''));
  }

  /** `isPartial`: these are a few rows, in which a label may well be rare or missing. */
  report(messages: Messages, isPartial = false): void {
    const spellings = [...this.spellings.values()];
    const plain = spellings.filter(({ written }) => !this.renames.has(this.keyOf(written)));
    const groups = this.names().map((): Spelling[] => []);
    for (const spelling of plain) groups[spelling.code]?.push(spelling);
    const merged = groups
      .filter((group) => group.length > 1)
      .map((group) =>
        listed(
          group.map(({ written }) => written),
          5,
        ),
      );
    if (merged.length > 0) {
      messages.note(
        `Merged labels that differ only in case, spaces or number format: ${merged.slice(0, 5).join('; ')}.`,
      );
    }
    const missing = plain.filter(({ code, name }) => code === NO_LABEL && name !== '').map(({ name }) => name);
    if (missing.length > 0)
      messages.note(`Read ${listed(missing)} as no label. To keep one as a class, name it in data.labels.`);
    for (const { name } of plain.filter(
      ({ code, name }) => code >= 0 && mayBeMissing(name) && name.toLowerCase() !== 'none',
    )) {
      messages.warn(`${quoted(name)} was read as a class. If it means no label, rename it to null in data.labels.`);
    }
    if (isPartial) return;
    this.reportStrays(plain, messages);
    this.checkRenames(spellings, plain, messages);
  }

  /** A class of one row among large ones is most likely a typo, a row of totals or a misread row. */
  private reportStrays(plain: readonly Spelling[], messages: Messages): void {
    const sizes = this.names().map(() => 0);
    for (const { code, rows } of this.spellings.values()) if (code >= 0) sizes[code] += rows;
    const strays = plain.filter(({ code }) => sizes[code] === 1);
    if (strays.length > MAX_STRAYS || !sizes.some((size) => size >= 5)) return;
    for (const { name, place } of strays) {
      messages.warn(
        `Only one row has the label ${quoted(name)}: ${place}. If that is a typo, fix it, or rename it in data.labels.`,
      );
    }
  }

  private checkRenames(spellings: readonly Spelling[], plain: readonly Spelling[], messages: Messages): void {
    const found = [...new Set(spellings.map(({ written }) => tidyLabel(written, this.holdsCodes)).filter(Boolean))];
    const keys = new Set(found.map((name) => this.keyOf(name)));
    const unused = Object.keys(this.written ?? {}).filter((from) => !keys.has(this.keyOf(from)));
    const unnamed = plain.filter(({ code }) => code >= 0).map(({ name }) => name);
    for (const from of unused) {
      const near = nearest(from, unnamed);
      const message = `data.labels renames ${quoted(from)}, but no row has that label.`;
      // With no rename used, or a label left over that it resembles, this is a typo and not just a smaller file.
      if (near !== undefined || unused.length === this.renames.size) {
        const hint = near === undefined ? '' : ` Did you mean ${quoted(near)}?`;
        throw new DataOptionError(['data', 'labels', from], `${message}${hint} The labels are ${listed(found)}.`);
      }
      messages.warn(message);
    }
  }

  private keyOf(written: string | number | boolean): string {
    return labelKey(written, this.holdsCodes);
  }

  private add(written: string, place: string): Spelling {
    const tidy = tidyLabel(written, this.holdsCodes);
    const renamed = this.renames.get(this.keyOf(tidy));
    const name = renamed ?? tidy;
    const isAbsent =
      name === '' || (renamed === undefined && (isMissing(name) || (this.isNumeric && mayBeMissing(name))));
    let code = renamed === null ? LEFT_OUT : NO_LABEL;
    if (renamed !== null && !isAbsent) {
      code = this.codes.get(this.keyOf(name)) ?? this.codes.size;
      this.codes.set(this.keyOf(name), code);
    }
    const spelling = { written, name, code, place, rows: 0 };
    this.spellings.set(written, spelling);
    return spelling;
  }
}
