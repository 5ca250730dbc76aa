// ROC, precision-recall and calibration: lines in the unit square.
import { type Chart, colours, type Encoding, type Layer, quantity, tooltip } from './spec.js';
import { FAINT, PALETTE } from './theme.js';

export interface Line {
  readonly label: string;
  readonly points: readonly (readonly [x: number, y: number])[];
}

export interface Square {
  readonly x: string;
  readonly y: string;
  /** The heights of a dashed line's two ends. */
  readonly reference: readonly [number, number] | null;
  readonly dots?: boolean;
}

const DASHES = [
  [1, 0],
  [7, 3],
  [2, 2],
  [7, 3, 2, 3],
  [12, 3],
];

const thousandths = (value: number): number => Math.round(value * 1000) / 1000;

/** A key under the plot, as a weak model's curve runs through any corner. Dashes tell the lines apart in grey print too. */
function keyedSeries(labels: readonly string[]): Encoding {
  const legend = {
    orient: 'bottom',
    direction: 'vertical',
    columns: 1,
    labelLimit: 300,
    symbolType: 'stroke',
    symbolSize: 500,
    offset: 10,
  } as const;
  const dashes = labels.map((_, index) => DASHES[index % DASHES.length]);
  return {
    color: { ...colours('label', labels), legend },
    strokeDash: { field: 'label', type: 'nominal', title: null, scale: { domain: [...labels], range: dashes }, legend },
  };
}

/** A ROC curve for each model. */
export function modelsRocChart(lines: readonly Line[]): Chart {
  const { rows, layers } = squareChart(lines, { x: 'False positive rate', y: 'True positive rate', reference: [0, 1] });
  const [diagonal] = layers;
  const encoding = {
    ...diagonal.encoding,
    ...keyedSeries(lines.map(({ label }) => label)),
    order: { field: 'step' },
    tooltip: tooltip({ Model: 'label' }),
  };
  return {
    rows,
    layers: [diagonal, { mark: { type: 'line', strokeWidth: 1.8, strokeJoin: 'round' }, encoding }],
    height: 340,
  };
}

export function squareChart(lines: readonly Line[], { x, y, reference, dots = false }: Square): Chart {
  const rows = lines.flatMap(({ label, points }) =>
    points.map((point, step) => ({ label, step, x: thousandths(point[0]), y: thousandths(point[1]) })),
  );
  const isColoured = lines.length > 1 && lines.length <= PALETTE.length;
  const legend = isColoured ? lines.map(({ label }) => label) : [];
  const unit = { scale: { domain: [0, 1] }, axis: { values: [0, 0.25, 0.5, 0.75, 1], format: '.2~f' } };
  const place = { x: { ...quantity('x', x), ...unit }, y: { ...quantity('y', y), ...unit } };
  const series = isColoured ? { color: colours('label', legend) } : { detail: { field: 'label' } };
  const isCrowded = lines.length > PALETTE.length;
  const layers: Layer[] = [
    {
      mark: { type: 'line', strokeWidth: isCrowded ? 1 : 2, opacity: isCrowded ? 0.35 : 1, strokeJoin: 'round' },
      encoding: { ...place, ...series, order: { field: 'step' } },
    },
    {
      mark: { type: 'circle', size: dots ? 30 : 80, opacity: dots && !isCrowded ? 1 : 0 },
      encoding: { ...place, ...series, tooltip: tooltip({ Class: 'label', [x]: 'x', [y]: 'y' }) },
    },
  ];
  if (reference) {
    const values = reference.map((height, end) => ({ x: end, y: height }));
    layers.unshift({
      data: { values },
      mark: { type: 'line', color: FAINT, strokeDash: [4, 3], strokeWidth: 1 },
      encoding: place,
    });
  }
  return { rows, layers, legend, height: 210 };
}
