// Builds dist/: the SIMD kernels, the bundles with their bytecode and licences, and the type declarations.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import asc from 'assemblyscript/asc';
import { build } from 'esbuild';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

// Bundled, these start several times faster than as hundreds of small files. The others are heavy, and rarely needed.
const bundled = ['arquero', 'entities', 'stemmer', 'seedrandom', 'tinybench', 'yaml', 'yargs', 'zod'];

const plainHelpWidth = {
  name: 'plain-help-width',
  setup(bundler) {
    bundler.onResolve({ filter: /^string-width$/ }, ({ importer }) =>
      /node_modules.(yargs|cliui|wrap-ansi)[\\/]/.test(importer)
        ? { path: resolve('scripts/help-width.mjs') }
        : undefined,
    );
  },
};

async function buildKernels() {
  const { error } = await asc.main(
    [
      ['src/kernels/assembly/index.ts', '--outFile', 'dist/kernels.wasm', '-O3', '--noAssert', '--runtime', 'stub'],
      ['--enable', 'simd,threads', '--importMemory', '--noExportMemory', '--sharedMemory'],
      ['--initialMemory', '1', '--maximumMemory', '65536'],
      // Warning 112 is about exported v128 values; ours pass only between the kernels' own files.
      ['--disableWarning', '112'],
    ].flat(),
    { stdout: process.stderr, stderr: process.stderr },
  );
  if (error) throw error;
}

const packages = Object.keys(manifest.dependencies).filter((name) => !bundled.includes(name));
const packageImports = new RegExp(`\\bimport\\((?=\\s*"(${packages.join('|')})["/])`, 'g');

const bundling = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  metafile: true,
  plugins: [plainHelpWidth],
  // Also inlines constants, which bundling would otherwise turn into variables that hot loops load each time.
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 160,
  external: packages,
};

function buildLibrary() {
  return build({
    ...bundling,
    entryPoints: ['src/api/index.ts'],
    outdir: 'dist',
    chunkNames: 'index-chunks/[name]-[hash]',
    format: 'esm',
    splitting: true,
    // Bundled CommonJS packages call require() for Node's own modules.
    banner: {
      js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
    },
  });
}

/** One file, as scripts/launch.cjs runs it. A module that is loaded by import() still runs only when it is asked for. */
async function buildLaunched(name, entry, options) {
  const built = await build({
    ...bundling,
    entryPoints: [entry],
    format: 'cjs',
    write: false,
    define: { 'import.meta.url': '__url', 'import.meta.resolve': 'undefined' },
    ...options,
  });
  const code = built.outputFiles[0].text.replace(packageImports, '__import(');
  writeFileSync(`dist/bundles/${name}.js`, `(function (module, require, __url, __import) {'use strict';\n${code}})`);
  return built;
}

async function buildBundles() {
  mkdirSync('dist/bundles', { recursive: true });
  copyFileSync('scripts/launch.cjs', 'dist/launch.cjs');
  writeFileSync(
    'dist/cli.js',
    "#!/usr/bin/env node\nimport { createRequire } from 'node:module';\ncreateRequire(import.meta.url)('./launch.cjs').launch('cli');\n",
    { mode: 0o755 },
  );
  writeFileSync('dist/thread.cjs', "module.exports = require('./launch.cjs').launch('thread').runJob;\n");
  const built = await Promise.all([
    buildLibrary(),
    buildLaunched('cli', 'src/cli/main.ts'),
    buildLaunched('thread', 'src/execution/threads/thread.ts', {
      alias: { zod: './scripts/inert-zod.mjs' },
      logOverride: { 'import-is-undefined': 'error' },
    }),
  ]);
  return built.flatMap(({ metafile }) => Object.keys(metafile.inputs));
}

// The script and the styles that every report holds.
function buildReportPage() {
  const entryPoints = ['src/report/browser/page.ts', 'src/report/browser/page.css'];
  return build({ entryPoints, outdir: 'dist/report', bundle: true, minify: true, target: 'es2022' });
}

function writeLicences(inputs) {
  const folders = new Set(inputs.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
  });
  writeFileSync('dist/BUNDLED-LICENSES.txt', notices.join('\n----\n\n'));
}

if (existsSync('dist')) rmSync('dist', { recursive: true });
const [inputs] = await Promise.all([buildBundles(), buildKernels(), buildReportPage()]);
writeLicences(inputs);
execFileSync(process.execPath, ['scripts/keep-bytecode.mjs'], { stdio: 'pipe' });
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--emitDeclarationOnly', '--noCheck'], {
  stdio: 'inherit',
});
