// A typo in --out must not cost the user a file, or leave one whose name belies its contents.
import { InputError } from '../support/errors.js';
import type { TableFormat } from './table-formats.js';

const OTHER_FORMATS = /\.(tsv|jsonl?|ndjson|xlsx?|parquet|ya?ml|html?|gz|bz2|zip)$/i;
/** Other programs' models. */
const MODEL_FORMATS =
  /\.(onnx|ort|pkl|pickle|joblib|skops|dill|pt|pth|ckpt|safetensors|h5|hdf5|keras|pb|tflite|gguf|ftz|npy|npz|pmml|mlmodel|mlpackage|rds|rdata|cbm|ubj)$/i;

/** The format that a name stands for, which must be `asked` if that is given. */
export function predictionsFormat(out: string, asked?: TableFormat): TableFormat {
  const named = /\.(jsonl|ndjson)$/i.test(out)
    ? 'jsonl'
    : /\.xlsx$/i.test(out)
      ? 'xlsx'
      : /\.csv$/i.test(out)
        ? 'csv'
        : undefined;
  if (!named && (OTHER_FORMATS.test(out) || MODEL_FORMATS.test(out) || /\.model$/i.test(out))) {
    throw new InputError(
      `--out ${out}: predict writes CSV, JSON lines or a workbook. Give a name that ends in .csv, .jsonl or .xlsx.`,
    );
  }
  if (named && asked && named !== asked)
    throw new InputError(`--out ${out} is no name for --format ${asked}. Change one of them.`);
  return named ?? asked ?? 'csv';
}

export function checkModelName(out: string): void {
  if (MODEL_FORMATS.test(out)) {
    throw new InputError(
      `--out ${out}: export writes only textsweep's own format, which textsweep predict and loadModel read. ` +
        'Give a name such as best.model.',
    );
  }
  if (OTHER_FORMATS.test(out) || /\.(csv|txt)$/i.test(out)) {
    throw new InputError(
      `--out ${out}: export writes a model file, so give a name such as best.model. ` +
        'For the scores, use textsweep show <run> --format csv.',
    );
  }
}
