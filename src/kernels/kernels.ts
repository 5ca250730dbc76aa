// The kernels of ./assembly, where their parameters are explained. A call names each argument and passes typed arrays,
// so no caller knows an order or an address. A test holds these signatures to the AssemblyScript source.
import { addressOf, isInArena, type NumberArray, scoped } from './arena.js';
import { wasmExports } from './wasm.js';

/** Turns an argument into the number that WebAssembly takes. */
type Parameter<T> = (argument: T) => number;

const number: Parameter<number> = (value) => value;
const flag: Parameter<boolean> = Number;

/** An array from outside the arena is copied in for the call. */
const reads = <T extends NumberArray>(): Parameter<T> => addressOf;

function writes<T extends NumberArray>(): Parameter<T> {
  return (array) => {
    if (!isInArena(array)) throw new Error('a kernel can write only to the arena');
    return array.byteOffset;
  };
}

function orNull<T>(parameter: Parameter<T>): Parameter<T | null> {
  return (argument) => (argument === null ? 0 : parameter(argument));
}

const [bytes, ints, floats, doubles] = [
  reads<Uint8Array>(),
  reads<Int32Array>(),
  reads<Float32Array>(),
  reads<Float64Array>(),
];
const [outInts, outFloats, outDoubles] = [writes<Int32Array>(), writes<Float32Array>(), writes<Float64Array>()];
/** Addresses, offsets and counts that describe other arrays. */
const [record, outRecord] = [reads<Uint32Array>(), writes<Uint32Array>()];

const entries = { rowStarts: ints, sharedEnds: ints, indices: ints, values: floats };
const dense = { denseValues: orNull(floats), denseWidth: number };
const pass = {
  rows: number,
  order: ints,
  ...entries,
  lengths: floats,
  weights: outFloats,
  ...dense,
  denseWeights: outFloats,
};
const runningSets = { rowStates: outFloats, lanes: outFloats, sets: number, running: number };
const workingState = { signedCosts: floats, alphas: outFloats, totals: outDoubles };
const staged = { rows: ints, rowCount: number, blocks: record };

// biome-ignore format: a line or two for each kernel
export const SIGNATURES = {
  binaryPass: { ...pass, ...runningSets, laggardsOnly: flag },
  markLaggards: { rows: number, order: ints, ...runningSets, out: outInts },
  writeCosts: { rows: number, targets: ints, costs: orNull(floats), l2: number, rowStates: outFloats, sets: number },
  readCoefficients: { rows: number, targets: ints, rowStates: floats, sets: number, out: outFloats },
  workingPass: { rows: number, working: outInts, rowStarts: ints, indices: ints, values: floats, lengths: floats,
    weights: outFloats, ...workingState, interceptRate: number, seed: number },
  chooseWorkingRows: { rows: number, products: floats, lengths: floats, ...workingState,
    working: outInts },
  softmaxPass: { ...pass, distributions: outFloats, targets: ints, costs: floats, intercepts: outFloats,
    movements: outFloats, interceptRate: number, stride: number, scratch: outFloats, totals: outDoubles },
  costTotals: { rows: number, costs: floats, lengths: floats, out: outDoubles },
  squaredLengths: { rows: number, rowStarts: ints, sharedEnds: ints, values: floats, ...dense, out: outFloats },
  denseProducts: { rows: number, values: floats, count: number, vectors: floats, width: number, out: outFloats },
  scoreRows: { rows: number, ...entries, weights: floats, vectors: orNull(record), out: outFloats },
  interleave: { vectors: record, columns: number, out: outFloats },
  gatherMargins: { rows: number, lanes: record, width: number, intercepts: doubles, out: outFloats },
  subtractProducts: { count: number, indices: ints, values: floats, starts: ints, owners: ints, cells: floats,
    width: number, distances: outDoubles },
  readShared: { vectors: record, width: number, columns: number, weights: floats },
  readPrivate: { vectors: record, width: number, rows: number, ...entries, coefficients: floats },
  logarithms: { values: outFloats, count: number },
  shareRatios: { a: doubles, b: doubles, columns: number, smoothing: number, scale: number, out: outFloats },
  allFinite: { values: floats, count: number },
  total: { values: doubles, count: number },
  countRows: { ...staged, frequencies: outInts, offset: number, seen: outInts, length: number },
  numberByFrequency: { terms: ints, count: number, frequencies: ints, counters: outInts, columnOf: orNull(outInts) },
  weightRows: { ...staged, blockCount: number, side: ints, sideCount: number, termFrequencies: floats,
    idf: orNull(floats), norm: number, hasZeros: flag, pairs: outInts, sharedColumns: number, rowStarts: outInts,
    sharedEnds: outInts, indices: outInts, values: outFloats },
  sumByClass: { rows: number, rowStarts: ints, indices: ints, values: floats, labels: ints, weights: floats,
    sums: record, presence: flag },
  divideEntries: { first: number, end: number, marks: outInts, positions: outInts, goesRight: bytes,
    spareMarks: outInts, sparePositions: outInts },
  nextContender: { first: number, end: number, marks: ints, slots: ints, amounts: doubles, weights: doubles,
    copies: ints, outputs: number, means: doubles, rightTotals: outDoubles, meansSquared: number, weight: number,
    fewestRows: number, fewestCopies: number, bar: number },
  countConfusion: { rows: number, labels: ints, predicted: reads<Uint16Array>(), classes: number, cells: outInts },
  rankingAreas: { rows: number, labels: ints, positive: number, scores: floats, stride: number, negate: flag,
    room: outDoubles, out: outDoubles },
  totalLogLoss: { rows: number, labels: ints, logOdds: floats, classes: number, series: doubles,
    stepsPerUnit: number, lastStep: number, largest: number },
  fillLogOdds: { rows: number, margins: floats, classes: number, room: outFloats, out: outFloats },
  idOfWord: { table: outRecord, word: bytes, length: number },
  idsOfWords: { table: outRecord, bytes, offsets: record, first: number, count: number, out: outInts },
  lowerAscii: { text: writes<Uint8Array>(), length: number },
  scanWords: { cursor: outRecord, text: bytes, ends: outRecord, rows: number, table: outRecord,
    keepsPunctuation: flag, ids: outInts },
};

type Arguments<Signature> = { [Name in keyof Signature]: Signature[Name] extends Parameter<infer T> ? T : never };
type Kernels = { [Name in keyof typeof SIGNATURES]: (given: Arguments<(typeof SIGNATURES)[Name]>) => number };

function bind(name: string, signature: Record<string, Parameter<never>>): (given: Record<string, never>) => number {
  const parameters = Object.entries(signature);
  return (given) => scoped(() => wasmExports()[name](...parameters.map(([key, convert]) => convert(given[key]))));
}

export const kernels = Object.fromEntries(
  Object.entries(SIGNATURES).map(([name, signature]) => [name, bind(name, signature)]),
) as unknown as Kernels;
