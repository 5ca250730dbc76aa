// npm runs this after an install in a clone, and before it packs one or installs from a git URL.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const { npm_config_global, npm_config_location, npm_config_install_links, npm_execpath } = process.env;
const isGlobal = npm_config_global === 'true' || npm_config_location === 'global';

// In a global install, npm passes --global on to the install that should fetch the build tools, so they are missing.
if (isGlobal && !existsSync('node_modules/assemblyscript')) {
  // Without the flag, npm links the command to this folder. From a git URL that is a temporary one, which it deletes.
  if (npm_config_install_links !== 'true') {
    console.error('textsweep: to install it globally from its source, add --install-links to the npm command.');
    process.exit(1);
  }
  const install = ['ci', '--global=false', '--location=project', '--prefix=.', '--include=dev', '--ignore-scripts'];
  execFileSync(process.execPath, [npm_execpath, ...install], { stdio: ['ignore', process.stderr, process.stderr] });
}

await import('./build.mjs');
