// Holds src/ to the layout in docs/architecture.md.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from './support/requirements.js';

/** A folder imports only from those after it. */
const ORDER =
  'cli ui api report sweep checks store analysis execution fit embedding experiment targets models features metrics io data text kernels predict support'.split(
    ' ',
  );

const ONLY = { cli: ['ui', 'api', 'support'], ui: ['api', 'report', 'support'] };
const NEVER = { report: ['sweep', 'execution', 'fit'], store: ['execution', 'fit'], analysis: ['execution', 'fit'] };
/** What a fit gives is plain data, which those that never fit may read. */
const FIT_RESULT = 'fit/result.js';
/** Folders that touch no file, and the one that has nothing of Node's. */
const NO_MODULES = { analysis: /^node:/, data: /^node:/, predict: /^node:/ };

function violation(file, specifier) {
  const [top] = file.split('/');
  if (!specifier.startsWith('.')) return NO_MODULES[top]?.test(specifier) ? `${top}/ may not use it` : undefined;
  const target = posix.join(posix.dirname(file), specifier);
  const [other] = target.split('/');
  if (!ORDER.includes(top) || !ORDER.includes(other)) return 'its folder is not in the layout';
  if (other === top) return posix.dirname(file).startsWith(`${posix.dirname(target)}/`) ? 'its parent' : undefined;
  if (ORDER.indexOf(other) < ORDER.indexOf(top)) return 'upwards';
  const isBarred = NEVER[top]?.includes(other) && target !== FIT_RESULT;
  return ONLY[top]?.includes(other) === false || isBarred ? `${top}/ may not use it` : undefined;
}

const sources = readdirSync(join(projectRoot, 'src'), { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => [file.replaceAll('\\', '/'), readFileSync(join(projectRoot, 'src', file), 'utf8')]);

const imports = sources.flatMap(([file, text]) =>
  Array.from(text.matchAll(/(?:\bfrom |\bimport\(|^import )'([^']+)'/gm), ([, specifier]) => [file, specifier]),
);

test('imports point down', () => {
  expect(imports.length).toBeGreaterThan(sources.length);
  const found = imports.flatMap(([file, specifier]) => {
    const reason = violation(file, specifier);
    return reason ? `${file} imports ${specifier}: ${reason}` : [];
  });
  expect(found).toEqual([]);
});

test('sibling folders do not import each other both ways', () => {
  const folders = imports
    .filter(([, specifier]) => specifier.startsWith('..'))
    .map(([file, specifier]) => [posix.dirname(file), posix.dirname(posix.join(posix.dirname(file), specifier))]);
  const edges = new Set(folders.map((pair) => pair.join(' ')));
  expect([...edges].filter((edge) => edges.has(edge.split(' ').reverse().join(' ')))).toEqual([]);
});

test.each([
  ['store/runs.ts', '../sweep/run.js'],
  ['cli/list.ts', '../store/runs.js'],
  ['report/run-page.ts', '../fit/fold.js'],
  ['io/read/csv.ts', '../load.js'],
  ['predict/model.ts', 'node:fs'],
  ['engine/run.ts', '../support/hash.js'],
])('the check refuses %s importing %s', (file, specifier) => {
  expect(violation(file, specifier)).toBeDefined();
});

/** The names that several files declare and export. A re-export is the same thing, so it does not count. */
function repeatedExports(files) {
  const declaration =
    /^export (?:abstract |async |declare )*(?:class|const|enum|function\*?|interface|let|type) (\w+)/gm;
  const places = new Map();
  for (const [file, text] of files) {
    for (const [, name] of text.matchAll(declaration)) places.set(name, new Set(places.get(name)).add(file));
  }
  return [...places].filter(([, own]) => own.size > 1).map(([name, own]) => `${name}: ${[...own].join(', ')}`);
}

test('an exported name has one meaning', () => {
  // The kernels are another language, with names of their own.
  expect(repeatedExports(sources.filter(([file]) => !file.startsWith('kernels/assembly/')))).toEqual([]);
});

test('the check finds a name in two files, and allows overloads and re-exports', () => {
  const files = [
    ['a.ts', 'export function run(): void;\nexport function run() {}\nexport interface Batch {}'],
    ['b.ts', "export { run } from './a.js';\nexport type Batch = number;"],
  ];
  expect(repeatedExports(files)).toEqual(['Batch: a.ts, b.ts']);
});

test('test/ mirrors src/', () => {
  const folders = new Set(sources.map(([file]) => posix.dirname(file)));
  const beside = ['.', 'bench', 'experiments'];
  const tested = readdirSync(join(projectRoot, 'test'), { recursive: true })
    .filter((file) => file.endsWith('.test.ts'))
    .map((file) => posix.dirname(file.replaceAll('\\', '/')));
  expect(tested.filter((folder) => !folders.has(folder) && !beside.includes(folder))).toEqual([]);
});
