import { STDERR_MARK } from '../../fit/result.js';
import { counted } from '../../support/wording.js';
import type { RunSummary } from '../run/summary.js';
import type { Exploration, RunDetails } from './details.js';

// A unit is the rest of a cell, and so is source text too.
function bare(exploration: Exploration): Exploration {
  return 'top' in exploration ? { ...exploration, top: [] } : { ...exploration, unit: '' };
}

/** Keeps counts and histograms, and nothing that was written in a cell. */
export function withoutSourceText(details: RunDetails): RunDetails {
  return {
    ...details,
    sourceText: false,
    profile: { ...details.profile, words: null },
    explorations: details.explorations.map(bare),
    explanations: [],
    ...(details.audit && { audit: { ...details.audit, labels: [], copies: { ...details.audit.copies, groups: [] } } }),
  };
}

/** Leaves out each message of the readers, whatever its wording: any of them may quote a line. */
export function withoutDataMessages(run: RunSummary): RunSummary {
  const quoting = run.dataWarnings ?? run.warnings;
  const ownWords = (message: string): string => message.split(STDERR_MARK)[0];
  const trials = run.trials.map((trial) =>
    trial.status === 'failed' ? { ...trial, error: ownWords(trial.error) } : trial,
  );
  const warnings = run.warnings.filter((warning) => !quoting.includes(warning)).map(ownWords);
  if (quoting.length > 0) {
    warnings.push(
      `This page leaves out ${counted(quoting.length, 'warning')} that may quote the data. See textsweep show ${run.id}.`,
    );
  }
  return { ...run, trials, notes: [], warnings, dataWarnings: [] };
}
