// Work on whole weight vectors, apart or laid side by side. `vectors` holds each lane's address.
import { entryOffset, field } from './rows';

/** Columns are copied this many at a time, so that the passes for the lanes stay in the cache. */
const BLOCK: usize = 512;

/** Lays eight weight vectors side by side. */
export function interleave(vectors: usize, columns: usize, out: usize): void {
  for (let first: usize = 0; first < columns; first += BLOCK) {
    const end = min(first + BLOCK, columns);
    for (let lane: usize = 0; lane < 32; lane += 4) {
      const vector = <usize>load<u32>(vectors + lane);
      for (let column = first; column < end; column++)
        store<f32>(out + (column << 5) + lane, load<f32>(vector + (column << 2)));
    }
  }
}

/** Row by row, each of `width` outputs plus its float64 intercept. `lanes` has each output's address in a table of eight. */
export function gatherMargins(rows: usize, lanes: usize, width: usize, intercepts: usize, out: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    for (let output: usize = 0; output < width; output++) {
      const product = load<f32>(field(lanes, output << 2) + (row << 5));
      store<f32>(out + ((row * width + output) << 2), <f32>(<f64>product + load<f64>(intercepts + (output << 3))));
    }
  }
}

/** Copies each of `width` lanes to its vector. An address of 0 leaves the lane out. */
export function readShared(vectors: usize, width: usize, columns: usize, weights: usize): void {
  const stride = width << 2;
  for (let first: usize = 0; first < columns; first += BLOCK) {
    const end = min(first + BLOCK, columns);
    for (let lane: usize = 0; lane < stride; lane += 4) {
      const vector = <usize>load<u32>(vectors + lane);
      if (vector === 0) continue;
      for (let column = first; column < end; column++)
        store<f32>(vector + (column << 2), load<f32>(weights + column * stride + lane));
    }
  }
}

/** A private column's weight is its value times its row's coefficient. */
export function readPrivate(
  vectors: usize,
  width: usize,
  rows: usize,
  rowStarts: usize,
  sharedEnds: usize,
  indices: usize,
  values: usize,
  coefficients: usize,
): void {
  const stride = width << 2;
  for (let row: usize = 0; row < rows; row++) {
    const from = entryOffset(sharedEnds, row);
    const to = entryOffset(rowStarts, row + 1);
    for (let lane: usize = 0; lane < stride; lane += 4) {
      const vector = <usize>load<u32>(vectors + lane);
      if (vector === 0) continue;
      const coefficient = load<f32>(coefficients + row * stride + lane);
      for (let at = from; at < to; at += 4)
        store<f32>(vector + ((<usize>load<i32>(indices + at)) << 2), coefficient * load<f32>(values + at));
    }
  }
}

export function clear(start: usize, bytes: usize): void {
  memory.fill(start, 0, bytes);
}

/** out = scale * (a + smoothing) / (b + smoothing), from float64 vectors to a float32 one. */
export function shareRatios(a: usize, b: usize, columns: usize, smoothing: f64, scale: f64, out: usize): void {
  for (let column: usize = 0; column < columns; column++) {
    const ratio = (scale * (load<f64>(a + (column << 3)) + smoothing)) / (load<f64>(b + (column << 3)) + smoothing);
    store<f32>(out + (column << 2), <f32>ratio);
  }
}

/** Of float64 values. */
export function total(values: usize, count: usize): f64 {
  let sum: f64 = 0;
  for (let at = values; at < values + (count << 3); at += 8) sum += load<f64>(at);
  return sum;
}

export function allFinite(values: usize, count: usize): bool {
  const end = values + (count << 2);
  let at = values;
  // x * 0 is zero, or else not a number.
  let faults = f32x4.splat(0);
  for (; at + 16 <= end; at += 16) faults = v128.or(faults, f32x4.abs(f32x4.mul(v128.load(at), f32x4.splat(0))));
  for (; at < end; at += 4) if (load<f32>(at) * 0 !== 0) return false;
  return !v128.any_true(faults);
}
