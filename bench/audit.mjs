// How well `audit` finds labels that were changed at random, beside one LinearSVC and cleanlab. Build first.
// Usage: node bench/audit.mjs <data folder> [banking77 trec subj r8 imdb] [--python P] [--keep folder] [--seed N]
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import seedrandom from 'seedrandom';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { python: { type: 'string' }, keep: { type: 'string' }, seed: { type: 'string', default: '1' } },
});
const FILES = {
  banking77: 'banking77/banking77.csv',
  trec: 'sentences/trec6.csv',
  subj: 'sentences/subj.csv',
  r8: 'reuters/r8.csv.gz',
};
const [data, ...names] = positionals;
const folder = resolve(values.keep ?? mkdtempSync(join(tmpdir(), 'textsweep-audit-')));
const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url));
const cli = pathOf('../dist/cli.js');
const json = (program, ...args) => JSON.parse(execFileSync(program, args, { maxBuffer: 1 << 30, stdio: 'pipe' }));
const textsweep = (...args) => json(process.execPath, cli, ...args, '--json');
const shareOf = (ids, wanted) => (ids.filter((id) => wanted.has(id)).length / ids.length).toFixed(3);

/** Runs the default sweep, unless a kept folder has it, and audits every row. */
function audit(name, path, ...flags) {
  const results = join(folder, name);
  if (!existsSync(results)) textsweep('run', path, '--no-report', '--results', results, ...flags);
  return textsweep('audit', 'latest', '--results', results, '--top', '1000000');
}

function auditRows(name, rows) {
  const path = join(folder, `${name}.jsonl`);
  writeFileSync(path, rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
  return { path, ...audit(name, path, '--text', 'text', '--label', 'label') };
}

/** cleanlab's count of issues, and the ids in its order and in that of the plain margins. */
const peers = (path) => json(values.python, pathOf('peers/audit.py'), path);

function changedAtRandom(name) {
  const path = join(folder, 'rows.jsonl');
  const columns = ['--text', 'text', '--label', 'label'];
  execFileSync(process.execPath, [cli, 'splits', join(data, FILES[name]), ...columns, '--out', path], {
    stdio: 'pipe',
  });
  const lines = readFileSync(path, 'utf8').trim().split('\n');
  const rows = lines.map((line) => JSON.parse(line)).map(({ text, label }) => ({ text, label }));
  const classes = [...new Set(rows.map(({ label }) => label))];
  const random = seedrandom(values.seed);
  const noisy = [...rows];
  const places = new Set();
  while (places.size < Math.round(0.05 * rows.length)) places.add(Math.floor(random() * rows.length));
  for (const row of places) {
    const others = classes.filter((label) => label !== rows[row].label);
    noisy[row] = { ...rows[row], label: others[Math.floor(random() * others.length)] };
  }
  const changed = new Set([...places].map((row) => String(row + 1)));
  const audits = [auditRows(`${name}-${values.seed}`, noisy), auditRows(name, rows)];
  const line = (who, ids, after, before) =>
    console.log(
      `${name}, ${who}: ${shareOf(ids.slice(0, changed.size), changed)} of the top ${changed.size}; estimate ${before} -> ${after} (+${after - before})`,
    );
  line(
    'textsweep',
    audits[0].labels.map(({ id }) => id),
    audits[0].estimate,
    audits[1].estimate,
  );
  if (!values.python) return;
  const [after, before] = audits.map(({ path }) => peers(path));
  line('cleanlab', after.cleanlab, after.issues, before.issues);
  console.log(`${name}, LinearSVC's margins: ${shareOf(after.margins.slice(0, changed.size), changed)}`);
}

/** Crowd workers voted only on the test rows that cleanlab flagged in Northcutt, Athalye and Mueller 2021. */
function againstVotes() {
  const votes = readFileSync(join(data, 'imdb/label-review.csv'), 'utf8').trim().split(/\r?\n/).slice(1);
  const cells = votes.map((line) => line.split(','));
  const idsWhere = (test) => new Set(cells.filter(test).map(([id]) => id));
  const [reviewed, backed, overturned] = [() => true, (row) => row[4] >= 3, (row) => row[5] >= 3].map(idsWhere);
  const experiment = join(folder, 'imdb.json');
  const source = { path: resolve(data, 'imdb/imdb.csv.gz'), text: 'review', label: 'sentiment', id: 'id' };
  const features = { ngrams: '1-2', sublinearTf: true, minDf: 2 };
  writeFileSync(experiment, JSON.stringify({ data: source, features, models: 'linearSvc' }));
  const ours = audit('imdb', experiment);
  const lists = [['textsweep', { issues: ours.estimate, ids: ours.labels.map(({ id }) => id) }]];
  if (values.python) {
    const path = join(folder, 'imdb.jsonl');
    execFileSync(process.execPath, [cli, 'splits', experiment, '--out', path], { stdio: 'pipe' });
    const { issues, cleanlab } = peers(path);
    lists.push(['cleanlab', { issues, ids: cleanlab }]);
  }
  console.log(
    `imdb: of ${reviewed.size} reviewed, most workers chose the other label for ${overturned.size}, and the given one for ${backed.size}`,
  );
  for (const [who, { issues, ids }] of lists) {
    for (const count of [100, reviewed.size]) {
      const top = ids.filter((id) => id.startsWith('test')).slice(0, count);
      const [seen, against, kept] = [reviewed, overturned, backed].map((set) => top.filter((id) => set.has(id)).length);
      console.log(
        `imdb, ${who} (estimate ${issues}), top ${count} test rows: ${seen} reviewed, ${against} overturned, ${kept} backed`,
      );
    }
  }
}

try {
  mkdirSync(folder, { recursive: true });
  for (const name of names.length > 0 ? names : [...Object.keys(FILES), 'imdb'])
    if (name === 'imdb') againstVotes();
    else changedAtRandom(name);
} finally {
  if (!values.keep) rmSync(folder, { recursive: true });
}
