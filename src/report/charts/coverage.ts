import type { ConfidenceProfile } from '../../analysis/details/details.js';
import { percent, rounded } from '../text/format.js';
import { type Chart, type Layer, quantity, scoreAxis, tooltip } from './spec.js';

/** Accuracy against the share of rows that are labelled, the surest first. */
export function coverageChart(curve: ConfidenceProfile['curve'], axis: string): Chart {
  const rows = curve.map(({ confidence, share, accuracy }) => ({
    ...{ confidence, share: rounded(share), accuracy: rounded(accuracy, 4) },
    ...{ shareText: percent(share), accuracyText: `${(100 * accuracy).toFixed(1)}%` },
  }));
  const place = {
    x: {
      ...quantity('share', 'Share of rows labelled'),
      scale: { zero: false, domainMax: 1 },
      axis: { format: '.0%' },
    },
    y: { ...scoreAxis('accuracy', axis), axis: { format: '~%' } },
  };
  const tips = tooltip({ 'Least confidence': 'confidence', Labelled: 'shareText', [axis]: 'accuracyText' });
  const layers: Layer[] = [
    { mark: 'line', encoding: place },
    { mark: { type: 'circle', size: 80, opacity: rows.length > 2 ? 0 : 1 }, encoding: { ...place, tooltip: tips } },
  ];
  return { rows, layers, height: 220 };
}
