import { categoryOf } from '../../predict/features/side-columns.js';
import type { StoredModel } from '../../predict/file/format.js';
import type { NewRows } from '../../predict/predictor.js';
import type { Messages } from '../../support/messages.js';
import { counted, listed, quoted } from '../../support/wording.js';

const MOST_KEPT = 1000;

/** Counts the values of side columns that no training row had. The model reads nothing from them. */
export class UnseenCategories {
  private readonly columns = new Map<string, { known: Set<string>; unseen: Set<string>; rows: number }>();

  constructor({ features }: StoredModel) {
    for (const encoder of features.flatMap(({ encoders }) => encoders)) {
      if (encoder.encoding === 'numeric') continue;
      this.columns.set(encoder.name, { known: new Set(encoder.categories), unseen: new Set(), rows: 0 });
    }
  }

  add(cellAt: NewRows['cellAt'], rows: number): void {
    for (const [name, column] of this.columns) {
      for (let row = 0; row < rows; row++) {
        const value = categoryOf(cellAt(name, row));
        if (column.known.has(value)) continue;
        column.rows++;
        if (column.unseen.size < MOST_KEPT) column.unseen.add(value);
      }
    }
  }

  report({ warn }: Messages): void {
    for (const [name, { known, unseen, rows }] of this.columns) {
      if (rows === 0) continue;
      const byCase = new Map([...known].map((value) => [value.toLowerCase(), value]));
      const twin = [...unseen].find((value) => byCase.has(value.toLowerCase()));
      const hint = twin
        ? ` Case matters: it knows ${quoted(byCase.get(twin.toLowerCase()) ?? '')}, not ${quoted(twin)}.`
        : '';
      warn(
        `The model ignores ${quoted(name)} in ${counted(rows, 'row')}, whose values it never saw in training: ${listed([...unseen], 5)}.${hint}`,
      );
    }
  }
}
