// A step of the build, in a process of its own: stores the bytecode that scripts/launch.cjs starts from.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';

const { compile, filesOf, launch } = createRequire(import.meta.url)('../dist/launch.cjs');

const keep = (name, script) => writeFileSync(filesOf(name).bytecode, script.createCachedData());

// A thread's bundle is small, so all of it is compiled.
setFlagsFromString('--no-lazy');
const thread = compile('thread');
setFlagsFromString('--lazy');
keep('thread', thread);

// All of the command's bytecode would be slow to load, so a tiny sweep picks the functions that every run calls.
const folder = mkdtempSync(join(tmpdir(), 'textsweep-build-'));
const rows = Array.from({ length: 40 }, (_, row) => `"w${row % 7} w${row % 2} w${row}",c${row % 2}\n`);
writeFileSync(join(folder, 'rows.csv'), `text,label\n${rows.join('')}`);
writeFileSync(
  join(folder, 'sweep.yaml'),
  `data: { path: rows.csv, text: text, label: label }
features:
  - ngrams: [1, 1-2]
models:
  - { type: naiveBayes, smoothing: [0.5, 1] }
  - type: logisticRegression
`,
);
const command = compile('cli');
process.on('exit', () => {
  rmSync(folder, { recursive: true });
  keep('cli', command);
});
const flags = ['--results', folder, '--no-report', '--workers', '1'];
process.argv.push('run', join(folder, 'sweep.yaml'), ...flags);
launch('cli', command);
