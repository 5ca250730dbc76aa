import { rounded } from '../text/format.js';
import { type Chart, type Layer, quantity, tooltip, where } from './spec.js';
import { FAINT, INK } from './theme.js';

const STEP = 22;

/**
 * Demšar's critical-difference diagram. Each model hangs from the axis at its mean rank, with the better half named on
 * the left. A bar joins each of `groups`, which are places among the models.
 */
export function criticalDifferenceChart(
  models: readonly { readonly name: string; readonly rank: number }[],
  groups: readonly (readonly [first: number, last: number])[],
): Chart {
  const half = Math.ceil(models.length / 2);
  const top = 0.6 * groups.length + 1;
  const hanging = models.map(({ name, rank }, place) => {
    const isLeft = place < half;
    const text = isLeft ? `${name}  ${rank.toFixed(2)}` : `${rank.toFixed(2)}  ${name}`;
    const depth = top + (isLeft ? place : models.length - 1 - place);
    const edge = isLeft ? 1 : models.length;
    return {
      name,
      rank: rounded(rank, 4),
      depth,
      edge,
      axis: 0,
      text,
      left: isLeft ? edge : null,
      right: isLeft ? null : edge,
    };
  });
  const bars = groups.map(([first, last], at) => ({
    from: models[first].rank,
    to: models[last].rank,
    level: 0.6 * (at + 1),
  }));
  const values = models.map((_, place) => place + 1);
  const x = (field: string) =>
    ({
      ...quantity(field, 'Mean rank (1 is best)'),
      scale: { domainMin: 1, domainMax: models.length, nice: false, zero: false },
      axis: {
        orient: 'top',
        values,
        format: 'd',
        grid: false,
        domain: true,
        ticks: true,
        labelFlush: false,
        labelOverlap: false,
        tickCount: models.length,
      },
    }) as const;
  const y = (field: string) => ({
    ...quantity(field, 'Model'),
    scale: { domain: [top + half - 0.5, 0], nice: false },
    axis: null,
  });
  const line = { type: 'rule', color: FAINT } as const;
  const label = (field: string, align: 'left' | 'right', dx: number): Layer => ({
    transform: where(field),
    mark: { type: 'text', align, dx, limit: 220 },
    encoding: {
      x: x('edge'),
      y: y('depth'),
      text: { field: 'text' },
      tooltip: tooltip({ Model: 'name', 'Mean rank': 'rank' }),
    },
  });
  const layers: Layer[] = [
    { transform: where('rank'), mark: line, encoding: { x: x('rank'), y: y('axis'), y2: { field: 'depth' } } },
    { transform: where('rank'), mark: line, encoding: { x: x('rank'), x2: { field: 'edge' }, y: y('depth') } },
    label('left', 'right', -6),
    label('right', 'left', 6),
    {
      transform: where('level'),
      mark: { type: 'rule', color: INK, strokeWidth: 4, strokeCap: 'round' },
      encoding: { x: x('from'), x2: { field: 'to' }, y: y('level') },
    },
  ];
  return { rows: [...hanging, ...bars], layers, height: Math.round(STEP * (top + half)), leastWidth: 520 };
}
