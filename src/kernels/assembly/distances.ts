/** Takes `factor` times two floats from two doubles. */
function subtractPair(from: usize, floats: usize, factor: v128): void {
  const products = f64x2.mul(factor, f64x2.promote_low_f32x4(v128.load64_zero(floats)));
  v128.store(from, f64x2.sub(v128.load(from), products));
}

/**
 * Takes twice a sparse row's product with each candidate from `distances`. Column j of the candidates is
 * starts[j] .. starts[j + 1] of `owners` and `cells`. One of `width` cells, a multiple of 8, has every candidate in
 * turn, and its owners are not read. Either way a distance takes the row's terms in order, so it rounds alike.
 */
export function subtractProducts(
  count: usize,
  indices: usize,
  values: usize,
  starts: usize,
  owners: usize,
  cells: usize,
  width: usize,
  distances: usize,
): void {
  for (let entry: usize = 0; entry < count << 2; entry += 4) {
    const column = starts + (load<usize>(indices + entry) << 2);
    const first = load<usize>(column) << 2;
    const end = load<usize>(column, 4) << 2;
    const factor = 2 * <f64>load<f32>(values + entry);
    if (end - first === width << 2) {
      const factors = f64x2.splat(factor);
      for (let at = cells + first, to = distances; at < cells + end; at += 32, to += 64) {
        inline.always(subtractPair(to, at, factors));
        inline.always(subtractPair(to + 16, at + 8, factors));
        inline.always(subtractPair(to + 32, at + 16, factors));
        inline.always(subtractPair(to + 48, at + 24, factors));
      }
    } else {
      for (let at = first; at < end; at += 4) {
        const to = distances + (load<usize>(owners + at) << 3);
        store<f64>(to, load<f64>(to) - factor * <f64>load<f32>(cells + at));
      }
    }
  }
}
