// Builds dist/: the SIMD kernels, the bundles with their source maps and licences, and the type declarations.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { build } from 'esbuild';
import { builtStamp, currentStamp, writeStamp } from './build-stamp.mjs';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

// Bundled, these start several times faster than as hundreds of small files. The others are heavy, and rarely needed.
const bundled = ['arquero', 'entities', 'stemmer', 'seedrandom', 'tinybench', 'yaml', 'yargs', 'zod'];

async function buildKernels() {
  const { default: asc } = await import('assemblyscript/asc');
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

/** string-width builds its Unicode patterns as it loads, which takes a fifth of `--help`. Plain ASCII needs none. */
const lazyStringWidth = {
  name: 'lazy-string-width',
  setup(bundler) {
    const namespace = 'lazy';
    bundler.onResolve({ filter: /^string-width$/, namespace: 'file' }, ({ resolveDir }) => ({
      namespace,
      path: relative('.', resolveDir),
      pluginData: resolveDir,
    }));
    bundler.onLoad({ filter: /./, namespace }, ({ pluginData: resolveDir }) => ({
      resolveDir,
      contents: `export default (text, options) => typeof text === 'string' && /^[ -~]*$/.test(text) ? text.length : require('string-width').default(text, options);`,
    }));
  },
};

/** The library, the command, and their threads and hosts, over shared chunks. Returns the files that went into them. */
async function buildBundles() {
  const { metafile } = await build({
    entryPoints: {
      index: 'src/api/index.ts',
      cli: 'src/cli/bin.ts',
      thread: 'src/execution/threads/thread.ts',
      'module-host': 'src/execution/outside/module-host.ts',
      'encoder-relay': 'src/embedding/relay.ts',
      'encoder-host': 'src/embedding/host.ts',
    },
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    sourcemap: true,
    metafile: true,
    plugins: [lazyStringWidth],
    // Inlines constants, which bundling would otherwise turn into variables that hot loops load each time.
    minifySyntax: true,
    external: Object.keys(manifest.dependencies).filter((name) => !bundled.includes(name)),
    // Bundled CommonJS packages call require() for Node's own modules.
    banner: {
      js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
    },
  });
  return Object.keys(metafile.inputs).filter((path) => !path.startsWith('lazy:'));
}

/** textsweep/predict, as one file that imports nothing. A module of Node's would fail this build. */
async function buildPredictor() {
  const { metafile } = await build({
    entryPoints: { predict: 'src/predict/index.ts' },
    outdir: 'dist',
    bundle: true,
    format: 'esm',
    platform: 'browser',
    target: 'es2022',
    sourcemap: true,
    metafile: true,
    minifySyntax: true,
  });
  return Object.keys(metafile.inputs);
}

// The scripts and styles of every report, and of the run browser.
function buildReportPage() {
  const entryPoints = ['report/browser/page', 'ui/browser/ui'].flatMap((name) => [`src/${name}.ts`, `src/${name}.css`]);
  return build({
    entryPoints,
    outdir: 'dist/report',
    entryNames: '[name]',
    bundle: true,
    minify: true,
    target: 'es2022',
  });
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

const stamp = currentStamp();
const keepsKernels = builtStamp().kernels === stamp.kernels && existsSync('dist/kernels.wasm');
mkdirSync('dist', { recursive: true });
for (const name of readdirSync('dist')) {
  if (!(keepsKernels && name === 'kernels.wasm')) rmSync(join('dist', name), { recursive: true });
}
const [inputs, predictorInputs] = await Promise.all([
  buildBundles(),
  buildPredictor(),
  keepsKernels || buildKernels(),
  buildReportPage(),
]);
// Piscina would require() the module, and Node 20 aborts the process if a thread is stopped in the middle of that.
writeFileSync('dist/thread.cjs', "exports.runJob = import('./thread.js').then(({ runJob }) => runJob);\n");
writeLicences([...inputs, ...predictorInputs]);
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--emitDeclarationOnly', '--noCheck'], {
  stdio: 'inherit',
});
writeStamp(stamp);
