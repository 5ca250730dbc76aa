#!/usr/bin/env node
import module from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { reportTemporaryFiles, supervise } from './running/supervisor.js';

/** The commands that fit models and write files. The others start sooner without a thread. */
const SUPERVISED = ['run', 'rerun', 'evaluate', 'export', 'predict', 'report', 'bench', 'splits', 'audit'];

// Both settings apply only to the modules that load after them. Node 20 has no compile cache.
(module as { enableCompileCache?(): unknown }).enableCompileCache?.();
if (process.env.TEXTSWEEP_DEBUG) process.setSourceMapsEnabled(true);

const words = process.argv.slice(2);
// A server takes its own signals, even if its model is named like a command.
if (isMainThread && !['serve', 'ui'].includes(words[0]) && words.some((word) => SUPERVISED.includes(word))) {
  supervise(new URL(import.meta.url));
} else {
  reportTemporaryFiles();
  const { main } = await import('./main.js');
  await main();
  // The work is done. Redis's client leaves timers running for a second or two, or for ever if its server has gone.
  setTimeout(() => process.exit(), 0).unref();
}
