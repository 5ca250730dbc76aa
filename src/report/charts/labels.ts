import { count, rounded, score } from '../text/format.js';
import { type Chart, type Layer, quantity, tooltip } from './spec.js';

interface LabelDot {
  readonly label: string;
  readonly size: number;
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
}

/** A dot for each label: its F1 against its size. */
export function labelSizeChart(dots: readonly LabelDot[]): Chart {
  const rows = dots.map(({ label, size, precision, recall, f1 }) => ({
    ...{ label, size, f1: rounded(f1) },
    ...{ sizeText: count(size), precision: score(precision), recall: score(recall) },
  }));
  const isCrowded = dots.length > 100;
  const layer: Layer = {
    mark: { type: 'circle', size: isCrowded ? 28 : 70, opacity: isCrowded ? 0.45 : 0.8 },
    encoding: {
      x: {
        ...quantity('size', 'Rows with the label'),
        scale: { type: 'log', padding: 12, nice: false },
        axis: { format: ',d', tickCount: 4, grid: false, ticks: true },
      },
      y: { ...quantity('f1', 'F1'), scale: { domain: [0, 1] } },
      tooltip: tooltip({ Label: 'label', Rows: 'sizeText', Precision: 'precision', Recall: 'recall', F1: 'f1' }),
    },
  };
  return { rows, layers: [layer], height: 260 };
}
