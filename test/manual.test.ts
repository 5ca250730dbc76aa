import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from './support/requirements.js';

const manual = readdirSync(join(projectRoot, 'docs'))
  .filter((file) => file.endsWith('.md'))
  .map((file) => `docs/${file}`);

const read = (page: string) => readFileSync(join(projectRoot, page), 'utf8');
const prose = (page: string) => read(page).replace(/^```.*?^```/gms, '');
const linksOf = (page: string) => Array.from(prose(page).matchAll(/\]\((?!https?:)([^)\s]+)\)/g), ([, link]) => link);

/** As GitHub makes them. */
const anchorsOf = (page: string) =>
  Array.from(prose(page).matchAll(/^#+ (.+)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function resolves(page: string, link: string): boolean {
  const [path, anchor] = link.split('#');
  const target = path ? posix.join(posix.dirname(page), path) : page;
  return existsSync(join(projectRoot, target)) && (!anchor || anchorsOf(target).includes(anchor));
}

test('every link and anchor in the manual resolves', () => {
  const pages = ['README.md', 'CONTRIBUTING.md', 'results/README.md', 'reports/README.md', ...manual];
  const broken = pages.flatMap((page) =>
    linksOf(page)
      .filter((link) => !resolves(page, link))
      .map((link) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test('the README links to every page', () => {
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(manual));
});

test('the manual installs the versions that package.json names', () => {
  const { version, config } = JSON.parse(read('package.json'));
  expect(read('docs/encoders.md')).toContain(config.encoderRuntime);
  const tarballs = ['README.md', 'docs/install.md'].flatMap((page) => read(page).match(/textsweep-\S+\.tgz/g) ?? []);
  expect(new Set(tarballs)).toEqual(new Set([`textsweep-${version}.tgz`]));
});
