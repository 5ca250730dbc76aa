// Builds dist/: the SIMD kernels, the bundles, the type declarations, and the licences of what is bundled.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import asc from 'assemblyscript/asc';
import { build } from 'esbuild';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

// Every run loads these. Bundled, they start several times faster than as hundreds of small files.
const bundled = ['arquero', 'entities', 'stemmer', 'seedrandom', 'yaml', 'yargs', 'zod'];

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

async function bundle(entryPoints, options) {
  const { metafile } = await build({
    entryPoints,
    outdir: 'dist',
    chunkNames: `${Object.keys(entryPoints)[0]}-chunks/[name]-[hash]`,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    metafile: true,
    plugins: [plainHelpWidth],
    // Also inlines constants, which bundling would otherwise turn into variables that hot loops load each time.
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 160,
    external: Object.keys(manifest.dependencies).filter((name) => !bundled.includes(name)),
    // Bundled CommonJS packages call require() for Node's own modules.
    banner: {
      js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
    },
    ...options,
  });
  return Object.keys(metafile.inputs);
}

// Each entry is bundled apart: code shared between them would be cut into many more files, and each file takes time.
async function buildBundles() {
  const inputs = await Promise.all([
    bundle({ cli: 'src/cli/main.ts' }, { splitting: true }),
    bundle({ index: 'src/index.ts' }, { splitting: true }),
    bundle(
      { thread: 'src/engine/thread.ts' },
      { alias: { zod: './scripts/inert-zod.mjs' }, logOverride: { 'import-is-undefined': 'error' } },
    ),
  ]);
  return inputs.flat();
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
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--emitDeclarationOnly', '--noCheck'], {
  stdio: 'inherit',
});
