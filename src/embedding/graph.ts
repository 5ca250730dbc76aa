// An ONNX graph's inputs and outputs, read without the runtime or the weights. The field numbers are onnx.proto's.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

export interface GraphOutline {
  readonly inputs: readonly string[];
  /** The length of each output's last axis, where that is fixed. */
  readonly outputs: ReadonlyMap<string, number | undefined>;
}

/** A protocol buffer's field: a whole number, which is `size`, or the bytes from `start`. */
interface Field {
  readonly start: number;
  readonly size: number;
}

const FIELDS = {
  graph: [7],
  weights: [5, 8],
  inputs: [11, 1],
  outputs: [12],
  name: [1],
  axes: [2, 1, 2, 1],
  length: [1],
};
const [VARINT, BYTES] = [0, 2];

/** The fields at a path of field numbers within a message. */
function fieldsAt(file: number, message: Field, [wanted, ...rest]: readonly number[]): Field[] {
  const found: Field[] = [];
  const head = Buffer.alloc(20);
  for (let at = message.start; at < message.start + message.size; ) {
    if (readSync(file, head, 0, head.length, at) === 0) throw new RangeError('the file is cut short');
    let used = 0;
    const varint = (): number => {
      const byte = head.readUInt8(used++);
      return byte < 128 ? byte : byte - 128 + 128 * varint();
    };
    const tag = varint();
    const type = tag & 7;
    const size = type === VARINT || type === BYTES ? varint() : type === 1 ? 8 : 4;
    if (tag >> 3 === wanted) found.push({ start: at + used, size });
    at += used + (type === VARINT ? 0 : size);
  }
  return rest.length === 0 ? found : found.flatMap((field) => fieldsAt(file, field, rest));
}

/** Undefined for a file that is no graph: the runtime says what is wrong with it. */
export function readOutline(path: string): GraphOutline | undefined {
  const file = openSync(path, 'r');
  const names = (message: Field, at: readonly number[]): string[] =>
    fieldsAt(file, message, at).map(({ start, size }) => {
      const name = Buffer.alloc(Math.min(size, 1000));
      readSync(file, name, 0, name.length, start);
      return name.toString();
    });
  try {
    const [graph] = fieldsAt(file, { start: 0, size: fstatSync(file).size }, FIELDS.graph);
    // Older graphs list their weights among the inputs.
    const weights = new Set(names(graph, FIELDS.weights));
    const outputs = fieldsAt(file, graph, FIELDS.outputs).map((output) => {
      const axis = fieldsAt(file, output, FIELDS.axes).at(-1);
      return [names(output, FIELDS.name)[0], axis && fieldsAt(file, axis, FIELDS.length).at(0)?.size] as const;
    });
    return { inputs: names(graph, FIELDS.inputs).filter((name) => !weights.has(name)), outputs: new Map(outputs) };
  } catch {
    return undefined;
  } finally {
    closeSync(file);
  }
}

export const TEXT_OUTPUT = 'sentence_embedding';
export const TOKEN_OUTPUTS = ['last_hidden_state', 'token_embeddings'];

/** The inputs that we can give. */
export const INPUTS: Record<string, (id: number, position: number) => number> = {
  input_ids: (id) => id,
  attention_mask: () => 1,
  token_type_ids: () => 0,
  position_ids: (_, position) => position,
};
