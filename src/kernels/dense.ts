import { type DenseProducts, denseCount } from '../predict/features/dense.js';
import { allocate, inArena, scoped } from './arena.js';
import { kernels } from './kernels.js';

export const denseProducts: DenseProducts = (rows, others) =>
  scoped(() => {
    const { width } = rows;
    const [values, vectors] = [inArena(rows.values), inArena(others.values)];
    const size = denseCount(rows) * denseCount(others);
    // The kernel takes four vectors at a time, so it reads and writes a little past the ends.
    const out = allocate(Float32Array, size + 3 * width);
    kernels.denseProducts({ rows: denseCount(rows), values, count: denseCount(others), vectors, width, out });
    return out.slice(0, size);
  });
