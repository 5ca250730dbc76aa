// The parts of a report that differ with the kind of target.

import type { DoubtedRow } from '../../analysis/audit/result.js';
import type { Breakdown, CompletedTrial } from '../../analysis/run/summary.js';
import type { TargetKind } from '../../data/summary.js';
import type { Mistake } from '../../fit/result.js';
import type { Content } from '../page/html.js';
import { classSections } from './classes.js';
import { labelSections } from './labels.js';
import { orderedSections } from './ordered.js';
import type { RunView } from './view.js';

/** A method is given values of its own kind only. */
interface KindSections {
  /** Under the table of the finalists. */
  acrossFinalists?(view: RunView): Content;
  /** In one finalist's panel. */
  finalist(view: RunView, trial: CompletedTrial, breakdown: Breakdown): Content;
  /** The section "Label by label". */
  byLabel?(view: RunView): Content;
  /** Beside the chart of each class's rows. */
  dataFigure?(view: RunView): Content;
  /** The rows that were scored, and those that were wholly right. */
  tally(breakdown: Breakdown): { readonly rows: number; readonly right: number };
  /** The line over a mistake's text. */
  mistake(mistake: Mistake, classes: readonly string[]): Content;
  suggestion(row: DoubtedRow): Content;
}

const KIND_SECTIONS: Readonly<Record<TargetKind, KindSections>> = {
  singleLabel: classSections,
  ordered: orderedSections,
  multiLabel: labelSections,
};

export const sectionsFor = ({ kind }: { readonly kind: TargetKind }): KindSections => KIND_SECTIONS[kind];
