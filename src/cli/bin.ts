#!/usr/bin/env node
import module from 'node:module';

// Both settings apply only to the modules that load after them. Node 20 has no compile cache.
(module as { enableCompileCache?(): unknown }).enableCompileCache?.();
if (process.env.TEXTSWEEP_DEBUG) process.setSourceMapsEnabled(true);

await import('./main.js');
