import { resolve } from 'node:path';
import { labelCell, labelValue } from '../../data/labels.js';
import { HELD_OUT, TRAINING } from '../../data/partition.js';
import { repeatedId, rowIds } from '../../data/row-ids.js';
import type { Split } from '../../data/split.js';
import { refuseToOverwrite, writeChunks } from '../../store/output-file.js';
import { InputError } from '../../support/errors.js';
import { csvLine } from '../../support/escape.js';
import { type Listeners, Messages } from '../../support/messages.js';
import { stringAt } from '../../support/strings.js';
import { quoted } from '../../support/wording.js';
import { type ExperimentRequest, type PreparedRun, prepare } from '../../sweep/prepare.js';

const ROWS_PER_CHUNK = 1000;

/** Folds count from 1. `train` is a row that is only ever trained on; undefined, one that is not used. */
function foldOf({ folds, foldsPerRepeat, test, training }: Split, row: number): string | undefined {
  if (test?.[row] === HELD_OUT) return 'test';
  const fold = folds.findIndex((partition) => partition[row] === HELD_OUT);
  return fold >= 0 && fold < foldsPerRepeat ? String(fold + 1) : training[row] === TRAINING ? 'train' : undefined;
}

async function* splitLines(
  { dataset, split }: PreparedRun,
  ids: readonly string[],
  asJson: boolean,
): AsyncGenerator<string> {
  if (!asJson) yield csvLine(['id', 'fold', 'text', 'label']);
  for (let first = 0; first < ids.length; first += ROWS_PER_CHUNK) {
    const lines = ids.slice(first, first + ROWS_PER_CHUNK).map((id, at) => {
      const row = first + at;
      const fold = foldOf(split, row);
      if (fold === undefined) return '';
      const record = { id, fold, text: stringAt(dataset.texts, row), label: labelValue(dataset, dataset.labels[row]) };
      return asJson ? `${JSON.stringify(record)}\n` : csvLine(Object.values(record).map(labelCell));
    });
    yield lines.join('');
  }
}

/** Each row's id, fold, text and label, as a run would split them. Written to `out`, or else returned, as CSV. */
export async function writeSplits(
  request: ExperimentRequest & Listeners & { readonly input: string },
  out?: string,
): Promise<AsyncIterable<string> | undefined> {
  if (out !== undefined && /\.(?!(csv|jsonl|ndjson)$)\w+$/i.test(out)) {
    throw new InputError(`--out ${out}: splits writes CSV or JSON lines. Give a name that ends in .csv or .jsonl.`);
  }
  const messages = new Messages(request);
  const prepared = await prepare(request, messages);
  const { split } = prepared.experiment;
  const ids = rowIds(prepared.dataset);
  const twice = repeatedId(ids);
  if (twice !== undefined) {
    throw new InputError(
      `The data has the id ${quoted(twice)} twice, so predictions could not be joined to it. Name a column of unique ids in data.id, or none for row numbers.`,
    );
  }
  if (split.repeats > 1)
    messages.note('These are the folds of the first repeat. One prediction for each row serves every repeat.');
  if (split.strategy === 'time')
    messages.note('Predict each fold from the rows marked train and from the earlier folds alone.');
  const lines = splitLines(prepared, ids, /\.(jsonl|ndjson)$/i.test(out ?? ''));
  if (out === undefined) return lines;
  const testFile =
    typeof split.test === 'object' && 'path' in split.test ? [resolve(prepared.folder, split.test.path)] : [];
  refuseToOverwrite(out, [prepared.dataset.summary.path, request.input, ...testFile]);
  await writeChunks(out, lines);
  return undefined;
}
