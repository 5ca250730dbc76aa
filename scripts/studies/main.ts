// Reruns the studies, and rewrites the figures in the docs. Run it as `npm run studies`.
import { execSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import yargs from 'yargs';
import { defaults } from './defaults.js';
import { embeddings, intents } from './embeddings.js';
import { hashing, ideas } from './extensions.js';
import { gains, ordered, record } from './gains.js';
import { auc, leak } from './pitfalls.js';
import { reruns } from './reruns.js';
import { Runner } from './runner.js';

const PAGES = ['docs/studies.md', 'docs/default-sweep.md', 'docs/embeddings.md'];

/** Each one's Markdown goes between `<!-- name -->` and `<!-- /name -->` on its page. */
const SECTIONS: Record<string, (runner: Runner) => string | Promise<string>> = {
  reruns,
  leak,
  auc,
  hashing,
  ideas,
  gains,
  ordered,
  record,
  embeddings,
  intents,
  defaults,
};

const flags = yargs(process.argv.slice(2))
  .scriptName('npm run studies --')
  .usage(`$0 [options]\n\nReruns the studies, and rewrites the figures in ${PAGES.join(', ')}.`)
  .options({
    'data-dir': { type: 'string', default: 'data', describe: 'The folder of the data sets' },
    only: { type: 'array', choices: Object.keys(SECTIONS), describe: 'Rewrite just these sections' },
  })
  .version(false)
  .strict()
  .parseSync();

function rewrite(name: string, content: string): void {
  const section = new RegExp(`(?<=<!-- ${name} -->\n).*?(?=<!-- /${name} -->)`, 's');
  const path = PAGES.find((page) => section.test(readFileSync(page, 'utf8')));
  if (!path) throw new Error(`No page has a place for the section ${name}.`);
  writeFileSync(
    path,
    readFileSync(path, 'utf8').replace(section, () => `${content}\n`),
  );
  console.log(`Wrote ${name} in ${path}`);
}

const runner = new Runner(flags.dataDir);
try {
  for (const name of flags.only ?? Object.keys(SECTIONS)) rewrite(name, await SECTIONS[name](runner));
  execSync(`biome format --write ${PAGES.join(' ')}`);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
} finally {
  runner.close();
}
