// Runs a bundle from the bytecode that the build kept of it, which starts faster than its source. Another version of
// Node finds no such file, and compiles the source. The build copies this into dist/.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

function filesOf(name) {
  const base = join(__dirname, 'bundles', name);
  return { source: `${base}.js`, bytecode: `${base}-${process.version}-${process.arch}.bin` };
}

function compile(name) {
  const { source, bytecode } = filesOf(name);
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  // The name goes into the bytecode, so it must not be the path on the machine that built it.
  return new Script(readFileSync(source, 'utf8'), { filename: `textsweep/dist/bundles/${name}.js`, cachedData });
}

/** Returns the bundle's exports. A script cannot use import(), so it is lent this module's. */
function launch(name, script = compile(name)) {
  const bundle = { exports: {} };
  script.runInThisContext()(bundle, require, pathToFileURL(__filename).href, (id) => import(id));
  return bundle.exports;
}

module.exports = { compile, filesOf, launch };
