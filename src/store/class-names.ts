import type { Breakdown, LabelBlind, RunSummary, Trial } from '../analysis/run/summary.js';

/** The run as it is shown: a class that its file names apart from its number reads as "0 (negative)". */
export function withClassNames<Run extends RunSummary>(run: Run): Run {
  const { classNames, classes, positive } = run.data;
  if (!classNames) return run;
  const named = (label: string): string =>
    Object.hasOwn(classNames, label) ? `${label} (${classNames[label]})` : label;
  const inBreakdown = (own: Breakdown | null): Breakdown | null =>
    own &&
    Object.create(own, {
      perClass: { value: own.perClass.map((scores) => ({ ...scores, label: named(scores.label) })) },
    });
  const inBlind = (own: LabelBlind): LabelBlind =>
    own.labels ? { ...own, labels: own.labels.map(named) } : { ...own, label: own.label && named(own.label) };
  const inTrial = (trial: Trial): Trial =>
    trial.status === 'completed'
      ? { ...trial, breakdown: { cv: inBreakdown(trial.breakdown.cv), test: inBreakdown(trial.breakdown.test) } }
      : trial;
  return {
    ...run,
    classes: run.classes.map(named),
    data: {
      ...run.data,
      classes: Object.fromEntries(Object.entries(classes).map(([label, rows]) => [named(label), rows])),
      positive: positive && named(positive),
    },
    labelBlind: run.labelBlind && inBlind(run.labelBlind),
    trials: run.trials.map(inTrial),
  };
}
