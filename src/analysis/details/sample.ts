import type { LabelledRows } from '../../data/dataset.js';

/** Rows with about `bytes` of text in all: every nth of each class, so that small classes are read too. */
export function sampleByClass({ labels, classes, texts }: LabelledRows, bytes: number): number[] {
  const stride = Math.max(1, Math.ceil(texts.offsets[labels.length] / bytes));
  const seen = classes.map(() => 0);
  const rows: number[] = [];
  labels.forEach((label, row) => {
    if (seen[label]++ % stride === 0) rows.push(row);
  });
  return rows;
}
