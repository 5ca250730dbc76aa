import { denseProducts } from '../kernels/dense.js';
import { indexRows } from '../models/nearest-neighbours.js';
import { denseCount, denseSlice } from '../predict/features/dense.js';
import type { DenseRows, SparseMatrix } from '../predict/features/matrix.js';
import { findNeighbours } from '../predict/scoring/neighbours.js';
import { stringAt } from '../support/strings.js';
import { shortened } from '../support/wording.js';
import type { FitContext, Fold } from './fold.js';
import type { NearRow } from './result.js';

const NEAREST_ROWS = 3;
const MAX_CHARACTERS = 200;

function vectorsAlone(dense: DenseRows): SparseMatrix {
  const rowStarts = new Int32Array(denseCount(dense) + 1);
  const entries = {
    rowStarts,
    sharedEnds: rowStarts.subarray(1),
    indices: new Int32Array(),
    values: new Float32Array(),
  };
  return { rows: denseCount(dense), columns: 0, sharedColumns: 0, ...entries, dense };
}

/** Finds the training rows that are nearest to a held-out row, given its place. Undefined without an embedding. */
export function nearestRowsFinder(
  { data, target }: FitContext,
  fold: Fold,
): ((place: number) => NearRow[]) | undefined {
  const [training, heldOut] = [fold.training.matrix.dense, fold.heldOut.dense];
  if (!training || !heldOut) return undefined;
  const index = indexRows({ matrix: vectorsAlone(training), weights: fold.training.weights });
  return (place) => {
    const found = findNeighbours(
      index,
      vectorsAlone(denseSlice(heldOut, place, place + 1)),
      NEAREST_ROWS,
      denseProducts,
    );
    return Array.from(
      found.rows.filter((own) => own >= 0),
      (own, rank) => {
        const row = fold.trainingRows[own];
        const text = shortened(stringAt(data.texts, row), MAX_CHARACTERS);
        const [label, similarity] = [data.labels[row], Number(found.similarities[rank].toFixed(3))];
        return { row, label, ...(!target.isExclusive && { labels: target.classesIn(label) }), similarity, text };
      },
    );
  };
}
