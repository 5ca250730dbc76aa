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
    examples: undefined,
    ...(details.audit && { audit: { ...details.audit, labels: [], copies: { ...details.audit.copies, groups: [] } } }),
  };
}
