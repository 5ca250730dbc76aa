import type { FileOptions } from '../../data/options.js';
import type { Messages } from '../../support/messages.js';
import type { Strings } from '../../support/strings.js';
import { counted, Occurrences } from '../../support/wording.js';
import type { Roles } from '../columns/roles.js';
import { type LabelCodes, LEFT_OUT, NO_LABEL } from '../labels/codes.js';
import type { SetCodes } from '../labels/sets.js';
import { nameKey } from '../read/tables/column-names.js';
import { type Batch, type Cells, cellAt, cellsFromTexts, stringsIn, type Table } from '../read/tables/table.js';
import { RowFilter } from './filter.js';
import type { NumberColumn } from './numbers.js';
import type { Sampler } from './sample.js';
import { StringsBuilder } from './strings-builder.js';

/** A side column of one table. An index of -1 reads as empty. */
export interface SideColumnReader {
  readonly index: number;
  readonly numbers?: NumberColumn;
}

/** One file to read, and where its columns are. */
export interface FilePass {
  readonly table: Table;
  readonly roles: Roles;
  readonly sides: readonly SideColumnReader[];
  readonly sampler?: Sampler;
}

/** A side column's values, trimmed, and with its numbers made plain. */
export function sideValues({ numbers }: SideColumnReader, cells: readonly string[], place: Batch['place']): string[] {
  return numbers?.normalise(cells, place) ?? cells.map((cell) => cell.trim().normalize('NFC'));
}

/** A test for the header that recurs where files were joined end to end. */
function headerTest({ columns }: Table, roles: Roles): (label: string, texts: Cells, row: number) => boolean {
  const [labelName, textName] = [roles.label, roles.text[0]].map((column) => nameKey(columns[column]));
  const longest = Buffer.byteLength(columns[roles.text[0]]) + 4;
  return (label, texts, row) =>
    texts.ends[row] - texts.starts[row] <= longest &&
    nameKey(label) === labelName &&
    nameKey(cellAt(texts, row)) === textName;
}

function isBlank(columns: readonly Cells[], row: number): boolean {
  for (const cells of columns) {
    const { bytes, starts, ends } = cells;
    let at = starts[row];
    while (at < ends[row] && bytes[at] <= 32) at++;
    // Spaces past ASCII are rare, and so are worth decoding for only in a short cell.
    if (at < ends[row] && (bytes[at] < 0xc2 || ends[row] - at > 12 || cellAt(cells, row).trim() !== '')) return false;
  }
  return true;
}

/** What lasts from batch to batch of one file. */
interface FilterState {
  readonly filter: RowFilter;
  readonly isHeader: ReturnType<typeof headerTest>;
  readonly sampler?: Sampler;
  readonly repeatedHeaders: Occurrences;
  rows: number;
  leftOut: number;
}

export interface CollectedRows {
  readonly texts: Strings;
  readonly ids: Strings;
  readonly sides: readonly Strings[];
}

/** Gathers the rows that have a label and a text, from one file and then perhaps another. */
export class RowCollector {
  /** A code from LabelCodes or SetCodes for each row. */
  codes: number[] = [];
  readonly noLabel = new Occurrences();
  readonly noText = new Occurrences();
  private readonly texts: StringsBuilder;
  private readonly ids = new StringsBuilder();
  private readonly sides: StringsBuilder[];

  constructor(
    private readonly labels: LabelCodes,
    /** Reads the cells in place of `labels`, where they are lists. */
    private readonly sets: SetCodes | undefined,
    private readonly options: FileOptions,
    sideCount: number,
    expectedBytes: number,
    readonly mostLabels: number,
  ) {
    this.texts = new StringsBuilder(expectedBytes);
    this.sides = Array.from({ length: sideCount }, () => new StringsBuilder());
  }

  /** Stops early if there are too many classes, for the caller to refuse. */
  async read({ table, roles, sides, sampler }: FilePass, messages: Messages, signal?: AbortSignal): Promise<void> {
    const filter = new RowFilter(table, this.options.where, messages);
    const ids = roles.id === undefined ? [] : [roles.id];
    const wanted = [
      ...new Set([
        roles.label,
        ...roles.text,
        ...ids,
        ...filter.columns,
        ...sides.map(({ index }) => Math.max(index, 0)),
      ]),
    ];
    const repeatedHeaders = new Occurrences();
    const screening = { filter, isHeader: headerTest(table, roles), sampler, repeatedHeaders, rows: 0, leftOut: 0 };
    for await (const batch of table.batches(wanted, messages)) {
      signal?.throwIfAborted();
      const cellsIn = (column: number): Cells => batch.columns[wanted.indexOf(Math.max(column, 0))];
      const [texts, idCells, filtered] = [roles.text, ids, filter.columns].map((columns) => columns.map(cellsIn));
      const labels = stringsIn(cellsIn(roles.label), batch.rows);
      const kept = this.addRows(batch, labels, texts, idCells, filtered, screening);
      if (!kept) return;
      for (const [index, side] of sides.entries()) {
        const values = kept.map((row) => (side.index < 0 ? '' : cellAt(cellsIn(side.index), row)));
        const cells = [cellsFromTexts(sideValues(side, values, (row) => batch.place(kept[row])))];
        for (let row = 0; row < kept.length; row++) this.sides[index].add(cells, row);
      }
      if (sampler?.isCrowded) this.keep(sampler.prune());
    }
    filter.report(messages);
    if (repeatedHeaders.count > 0) messages.note(`Skipped ${repeatedHeaders.describe('repeated header')}.`);
    const { leftOut } = screening;
    if (leftOut > 0) messages.note(`Left out ${counted(leftOut, 'row')} of ${table.name}, as the options ask.`);
    if (sampler) this.keep(sampler.finish(this.labels.names(), messages));
  }

  finish(): CollectedRows {
    return { texts: this.texts.finish(), ids: this.ids.finish(), sides: this.sides.map((side) => side.finish()) };
  }

  /** Returns the rows that it kept, or nothing once there are too many classes. */
  private addRows(
    batch: Batch,
    labels: readonly string[],
    texts: readonly Cells[],
    ids: readonly Cells[],
    filtered: readonly Cells[],
    screening: FilterState,
  ): number[] | undefined {
    const { filter, isHeader, sampler } = screening;
    const kept: number[] = [];
    for (let row = 0; row < batch.rows; row++) {
      if (isHeader(labels[row], texts[0], row)) {
        screening.repeatedHeaders.add(batch.place(row));
        continue;
      }
      screening.rows++;
      const passes = filter.passes(filtered, row);
      if (passes && isBlank(texts, row)) {
        this.noText.add(batch.place(row));
        continue;
      }
      const code = passes ? (this.sets ?? this.labels).codeOf(labels[row], batch, row) : LEFT_OUT;
      if (code === LEFT_OUT) screening.leftOut++;
      else if (code === NO_LABEL) this.noLabel.add(batch.place(row));
      else if (this.labels.size > this.mostLabels) return undefined;
      else if (!sampler || sampler.admits(code)) {
        kept.push(row);
        this.codes.push(code);
        this.texts.add(texts, row);
        if (ids.length > 0) this.ids.add(ids, row);
        else this.ids.addNumber(screening.rows);
      }
    }
    return kept;
  }

  private keep(rows: readonly number[]): void {
    if (rows.length === this.codes.length) return;
    this.codes = rows.map((row) => this.codes[row]);
    for (const builder of [this.texts, this.ids, ...this.sides]) builder.keep(rows);
  }
}
