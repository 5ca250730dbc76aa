import type { Labelling } from '../data/dataset.js';
import type { Target } from './common/target.js';
import { multiLabelTarget } from './multi-label/target.js';
import { orderedTarget } from './ordered/target.js';
import { singleLabelTarget } from './single-label/target.js';

/** Any description of some rows' labels: a data set, or a stored run's classes with its predictions. */
export type TargetSource = Omit<Labelling, 'labels'>;

export function targetOf(source: TargetSource): Target {
  if (source.labelSets) return multiLabelTarget(source, source.labelSets);
  return source.scale ? orderedTarget(source, source.scale) : singleLabelTarget(source);
}
