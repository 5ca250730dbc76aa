import fc from 'fast-check';

fc.configureGlobal({ seed: 1, numRuns: 50 });

// A CI service may set it, and the commands under test would inherit it.
delete process.env.FORCE_COLOR;
