import fc from 'fast-check';
import { afterAll, vi } from 'vitest';
import { setEnvironment } from './environment.js';

fc.configureGlobal({ seed: 1, numRuns: 50 });

// A CI service may set it, and the commands under test would inherit it.
delete process.env.FORCE_COLOR;

// Test files share a process, so each leaves it as it found it.
const environment = { ...process.env };
afterAll(() => {
  vi.useRealTimers().restoreAllMocks().unstubAllEnvs().unstubAllGlobals();
  setEnvironment(environment);
});
