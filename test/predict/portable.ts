import { expect } from 'vitest';
import { predictBatches } from '../../src/api/models/batches.js';
import { concatPredictions } from '../../src/predict/decisions/predictions.js';
import { predictor } from '../../src/predict/predictor.js';
import { readModel } from '../../src/store/model-file.js';
import { Messages } from '../../src/support/messages.js';
import { LEXICON } from '../../src/text/lexicon.js';
import { LEAST_SCANNED_LENGTH } from '../../src/text/scanned-numbering.js';

/** Through the commands' path. A stream that claims to be long gets threads. */
async function streamed(model, given, { onThreads = false } = {}) {
  const stream = { batches: [given], expected: { rows: given.texts.length, bytes: onThreads ? 1e9 : 0 } };
  const parts = [];
  for await (const part of await predictBatches(model, stream, {}, new Messages())) parts.push(part);
  return parts;
}

export async function expectSameAsPortable(path, some, options) {
  // Enough for the scanner, even in the first batch.
  const all = some.map((row, at) => ({ ...row, text: at % 20 ? row.text : row.text.padEnd(LEAST_SCANNED_LENGTH) }));
  const model = readModel(path, true);
  const given = { texts: all.map(({ text }) => text), cellAt: (column, row) => String(all[row][column] ?? '') };
  const parts = await streamed(model, given, options);
  const plain = predictor(readModel(path), LEXICON)(given);
  expect(parts.flatMap(({ texts }) => texts)).toEqual(given.texts);
  expect(concatPredictions(parts.map(({ predictions }) => predictions))).toEqual(concatPredictions([plain]));
  expect(parts.flatMap(({ predictions }) => [...predictions.isKnown])).toEqual([...plain.isKnown]);
}
