import type { Labelling } from '../data/dataset.js';
import type { Target } from './common/target.js';
import { multiLabelTarget } from './multi-label/target.js';
import { singleLabelTarget } from './single-label/target.js';

/** Any description of some rows' labels: a data set, or a stored run's classes with its predictions. */
export type TargetSource = Omit<Labelling, 'labels'>;

export const targetOf = (source: TargetSource): Target =>
  source.labelSets ? multiLabelTarget(source, source.labelSets) : singleLabelTarget(source);
