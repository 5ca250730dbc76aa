import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect } from 'vitest';
import { exportModel, run } from '../../src/api/index.js';
import { scratch } from './cli.js';
import { releasedText } from './release.js';
import { projectRoot } from './requirements.js';
import { toJsonLines } from './texts.js';

export const fixturePath = (name) => join(projectRoot, 'test/fixtures', name);

/** The prediction that a line of a predictions file stands for, to the file's six decimals. */
function predictionOf(line, label) {
  const scores = Object.entries(line).flatMap(([column, cell]) => {
    const [, name] = column.match(/^(?:probability|margin)_(.*)/) ?? [];
    return name === undefined ? [] : [[name, expect.closeTo(Number(cell), 5)]];
  });
  return { ...(label.startsWith('[') ? { labels: JSON.parse(label) } : { label }), scores: Object.fromEntries(scores) };
}

/** Runs one trial and exports it. `expected` is what the run itself predicted for the `tested` rows. */
export async function exportedTrial(rows, experiment, reading = {}) {
  const folder = scratch({ 'rows.jsonl': toJsonLines(rows) });
  const data = { path: join(folder, 'rows.jsonl'), text: 'text', label: 'label', id: 'id', ...reading };
  const { dir, best } = await run(
    { data, split: { folds: 2 }, models: 'linearSvc', ...experiment },
    { results: join(folder, 'results'), report: false, workers: 1 },
  );
  const { path } = await exportModel(dir, join(folder, 'best.model'));
  const lines = parse(readFileSync(join(dir, 'predictions', `${best}.csv`)), { columns: true });
  return {
    folder,
    path,
    tested: lines.map(({ id }) => rows.find((row) => row.id === id)),
    expected: lines.map((line) => predictionOf(line, line.prediction)),
  };
}

/** Release 0.1's ensemble, some rows, and what that release predicted for them. */
export const released = {
  path: fixturePath('release-0.1/ensemble.model'),
  tested: parse(releasedText('new.csv'), { columns: true }),
  expected: parse(releasedText('ensemble.csv'), { columns: true }).map((line) => predictionOf(line, line.label)),
};
