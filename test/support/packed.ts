import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { extract } from 'tar';
import { scratch } from './cli.js';
import { projectRoot } from './requirements.js';

/** A folder with these files, and the packed package beside its dependencies alone. */
export function installPacked(ownFiles = {}) {
  const folder = scratch({ ...ownFiles, 'node_modules/textsweep/.keep': '' });
  const home = join(folder, 'node_modules/textsweep');
  // From a copy without scripts: some versions of npm run `prepare` whatever they are told, and other tests read dist/.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
  const source = scratch({ 'package.json': JSON.stringify(manifest) });
  cpSync(join(projectRoot, 'dist'), join(source, 'dist'), { recursive: true });
  const [{ filename, files }] = JSON.parse(execSync('npm pack --json', { cwd: source, encoding: 'utf8' }));
  extract({ file: join(source, filename), cwd: home, strip: 1, sync: true });
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(dirname(join(folder, 'node_modules', name)), { recursive: true });
    symlinkSync(join(projectRoot, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  }
  return { folder, files: files.map(({ path }) => path), cli: join(home, 'dist/cli.js') };
}
