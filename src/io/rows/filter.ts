import { DataOptionError } from '../../data/errors.js';
import type { FileOptions } from '../../data/options.js';
import type { Messages } from '../../support/messages.js';
import { listed, quoted } from '../../support/wording.js';
import { findColumn } from '../columns/names.js';
import { areCodes, labelKey } from '../labels/keys.js';
import { MAX_CLASSES } from '../read/bytes/limits.js';
import { type Cells, cellAt, type Table } from '../read/tables/table.js';

/** The `where` option for one table. */
export class RowFilter {
  readonly columns: number[];
  private readonly tests: {
    name: string;
    isCode: boolean;
    wanted: Set<string>;
    unseen: Set<string>;
    verdicts: Map<string, boolean>;
  }[];

  constructor(table: Table, where: FileOptions['where'], messages: Messages) {
    const entries = Object.entries(where ?? {});
    this.columns = entries.map(([name]) => findColumn(table, name, ['data', 'where', name], messages));
    this.tests = entries.map(([name, values], index) => {
      const written = [values].flat().map(String);
      const isCode = areCodes(table.preview.map((row) => row[this.columns[index]] ?? ''));
      const keys = written.map((value) => labelKey(value, isCode));
      return { name, isCode, wanted: new Set(keys), unseen: new Set(keys), verdicts: new Map() };
    });
  }

  passes(columns: readonly Cells[], row: number): boolean {
    let passes = true;
    for (let index = 0; index < columns.length; index++) {
      const { isCode, wanted, unseen, verdicts } = this.tests[index];
      const value = cellAt(columns[index], row);
      let verdict = verdicts.get(value);
      if (verdict === undefined) {
        verdict = wanted.has(labelKey(value, isCode));
        unseen.delete(labelKey(value, isCode));
        if (verdicts.size < MAX_CLASSES) verdicts.set(value, verdict);
      }
      passes &&= verdict;
    }
    return passes;
  }

  report(messages: Messages): void {
    for (const { name, wanted, unseen, verdicts } of this.tests) {
      if (unseen.size === 0) continue;
      const message = `data.where asks for ${listed([...unseen])} in ${quoted(name)}, which holds ${listed([...verdicts.keys()])}.`;
      if (unseen.size === wanted.size) throw new DataOptionError(['data', 'where', name], message);
      messages.warn(message);
    }
  }
}
