import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { json, prose } from '../report/runs.js';
import { scratch } from '../support/cli.js';
import { releasedProject, releasedRun } from '../support/release.js';
import { startRunBrowser } from '../support/servers.js';
import { madeUpRows, taggedRows, toCsv, toJsonLines } from '../support/texts.js';

const RUN_PAGES = ['/run', '/report', '/trials', '/rows'];
const rows = madeUpRows({ rows: 120 }).map((row) => ({ ...row, text: `${row.text} secret${row.id}` }));
const sweep = (more) =>
  JSON.stringify({ data: { path: 'rows.csv', id: 'id' }, split: { folds: 3 }, models: ['naiveBayes'], ...more });

async function project(experiment = {}, files = {}, ...flags) {
  const folder = scratch({ 'rows.csv': toCsv(rows), 'sweep.json': sweep(experiment), ...files });
  return { folder, ...(await json(['run', 'sweep.json', '--workers', '1', ...flags], folder)) };
}

async function browse(folder) {
  const url = await startRunBrowser(folder);
  // Not fetch, which would tidy the path and refuse to set Host.
  const ask = async (path, options = {}, body = '') => {
    const [response] = await once(request(url, { path, ...options }).end(body), 'response');
    return { status: response.statusCode, body: await text(response) };
  };
  const post = (path, fields, headers = { origin: url.origin }) =>
    ask(
      path,
      { method: 'POST', headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers } },
      String(new URLSearchParams(fields)),
    );
  return { ask, post, url };
}

/** The text of each cell, in the first table from an element on. */
const cellsOf = (page, id) =>
  Array.from(
    /<tbody>(.*?)<\/tbody>/s.exec(page.slice(page.indexOf(` id="${id}"`)))[1].matchAll(/<tr.*?<\/tr>/gs),
    ([row]) => Array.from(row.matchAll(/<t[dh].*?<\/t[dh]>/gs), ([cell]) => prose(cell).trim()),
  );
const numberIn = (cell) => Number(cell.replace(/&\w+;|%/g, ''));

test('another site can neither read nor change anything', async () => {
  const { folder, id } = await project();
  const { ask, post, url } = await browse(folder);
  expect((await ask('/', { headers: { host: `rebound.example:${url.port}` } })).status).toBe(403);
  expect((await ask('/', { headers: { origin: 'http://other.example' } })).status).toBe(403);
  expect((await ask('/', { headers: { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'no-cors' } })).status).toBe(
    403,
  );
  for (const headers of [{}, { origin: 'null' }, { origin: 'http://127.0.0.1:1' }])
    expect((await post(`/tag?run=${id}`, { tags: 'planted' }, headers)).status).toBe(403);
  expect((await json(['show', id], folder)).tags).toEqual([]);
});

test('nothing outside the results is served', async () => {
  const { folder, id } = await project();
  const { ask } = await browse(folder);
  const outside = (await project()).dir;
  for (const path of ['/../rows.csv', '/rows.csv', `/${id}/summary.json`]) expect((await ask(path)).status).toBe(404);
  for (const run of [outside, `../results/${id}`, '..', '.cache'])
    expect((await ask(`/run?${new URLSearchParams({ run })}`)).status).toBe(400);
  expect((await ask(`/rows?run=${id}&trial=../../summary`)).status).toBe(400);
});

test('a damaged run is named, and the others are listed', async () => {
  const { folder, id, dir } = await project();
  mkdirSync(join(folder, 'results/broken'));
  for (const file of ['summary', 'header']) writeFileSync(join(folder, `results/broken/${file}.json`), '{"half');
  rmSync(join(dir, 'predictions'), { recursive: true });
  const { ask } = await browse(folder);
  const list = await ask('/');
  expect(list.status).toBe(200);
  expect(list.body).toContain(id);
  expect(prose(list.body)).toMatch(/1 could not be read.*broken/);
  expect(prose((await ask('/run?run=broken')).body)).toMatch(/This cannot be shown.*summary\.json/);
  expect(prose((await ask(`/rows?run=${id}`)).body)).toContain('keeps no predictions');
  expect((await ask(`/report?run=${id}`)).status).toBe(200);
});

test('with sourceText: false, no page quotes the data, and a search tells nothing of it', async () => {
  const { folder, id } = await project({ report: { sourceText: false } });
  const { ask } = await browse(folder);
  for (const path of RUN_PAGES) {
    const { status, body } = await ask(`${path}?run=${id}`);
    expect([status, /secretr\d|c[01]w\d/.test(body)], path).toEqual([200, false]);
  }
  const pager = async (query) => /\d+ to \d+ of \d+ rows/.exec((await ask(`/rows?run=${id}&q=${query}`)).body)[0];
  expect(await pager('nosuchword')).toBe(await pager(''));
});

test("an experiment's code is never run", async () => {
  const module = `import { writeFileSync } from 'node:fs';
    writeFileSync(new URL('ran', import.meta.url), '');
    export const fit = ({ classes }) => ({ predict: (rows) => rows.map(() => ({ label: classes[0] })) });`;
  const models = [{ type: 'module', path: './own.mjs' }];
  const { folder, id } = await project({ models }, { 'own.mjs': module }, '--allow-code');
  rmSync(join(folder, 'ran'));
  const { ask, post } = await browse(folder);
  for (const path of RUN_PAGES) expect((await ask(`${path}?run=${id}`)).status, path).toBe(200);
  expect(prose((await post(`/try?run=${id}`, { text: 'w1' })).body)).toContain('It cannot be tried');
  expect(existsSync(join(folder, 'ran'))).toBe(false);
});

test('rows whose data has changed are counted, without their texts', async () => {
  const { folder, id } = await project();
  writeFileSync(join(folder, 'rows.csv'), toCsv(rows.slice(1)));
  const { body } = await (await browse(folder)).ask(`/rows?run=${id}`);
  expect(prose(body)).toMatch(/Confusion matrix.*The texts are not shown/);
  expect(body).not.toContain('secretr');
});

test('multi-label rows are counted and marked by label, and a tried text shows each threshold', async () => {
  const tagged = taggedRows();
  const { folder, id } = await project(
    {
      data: { path: 'tags.jsonl' },
      models: [{ type: 'linearSvc', threshold: 'perLabel' }],
      split: { folds: 3, test: 'none' },
    },
    { 'tags.jsonl': toJsonLines(tagged) },
  );
  const { ask, post } = await browse(folder);
  expect(prose((await ask(`/rows?run=${id}`)).body)).toMatch(/Right.*Missed.*Extra/);
  const size = tagged.filter(({ label }) => label.includes('tag1')).length;
  expect((await ask(`/rows?run=${id}&label=1`)).body).toContain(`of ${size} rows.`);

  const mistakes = cellsOf((await ask(`/rows?run=${id}&show=wrong&sort=margin`)).body, 'table');
  for (const [, text, , marks] of mistakes) {
    const marked = (pattern) => Array.from(marks.matchAll(pattern), ([, label]) => label).sort();
    const truth = tagged.find((row) => row.text === text).label;
    expect(marked(/(tag\d+) (right|missed)/g)).toEqual(truth.toSorted());
    expect(marked(/(tag\d+) extra/g).filter((label) => truth.includes(label))).toEqual([]);
  }
  for (const mark of ['right', 'missed', 'extra']) expect(mistakes.join()).toContain(mark);
  const margins = mistakes.map((cells) => Number(cells.at(-1)));
  expect(margins).toEqual(margins.toSorted((a, b) => b - a));

  for (const { text } of tagged.slice(0, 5)) {
    const labels = cellsOf((await post(`/try?run=${id}`, { text })).body, 'try');
    expect(labels.length).toBeGreaterThan(2);
    for (const [label, chance, threshold] of labels.filter(([, chance, threshold]) => chance !== threshold))
      expect(label.endsWith('given')).toBe(numberIn(chance) > numberIn(threshold));
  }
});

test('many classes lead with the most confused pairs, and each count leads to its rows', async () => {
  const many = madeUpRows({ classes: Array.from({ length: 16 }, (_, at) => `k${at}`), rows: 320, signal: 0.1 });
  const { folder, id, dir, best } = await project({ split: { folds: 2, test: 'none' } }, { 'rows.csv': toCsv(many) });
  const [head, ...stored] = readFileSync(join(dir, `predictions/${best}.csv`), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const pairs = stored.map((cells) => ['label', 'prediction'].map((name) => cells[head.indexOf(name)]));
  const sizeOf = ([label, given]) => pairs.filter((own) => own[0] === label && own[1] === given).length;
  const { ask } = await browse(folder);
  const { body } = await ask(`/rows?run=${id}`);
  const [first] = cellsOf(body, 'confusion');
  const most = Math.max(...pairs.filter(([label, given]) => label !== given).map(sizeOf));
  expect([Number(first[2]), sizeOf(first)]).toEqual([most, most]);
  const links = [...body.matchAll(/<a href="([^"#]+)#rows">(\d+)</g)];
  for (const [, to, size] of [links[0], ...links.slice(-3)])
    expect((await ask(`${to.replaceAll('&amp;', '&')}`)).body).toContain(`of ${size} rows.`);
});

const RATED = madeUpRows({ classes: ['1', '2', '3'], rows: 150, signal: 0.15 });
const ORDERED = { data: { path: 'rows.csv', ordered: true } };
test.each([
  ['a recall', rows, { models: [{ type: 'linearSvc', threshold: { recall: 0.6 } }] }],
  [
    'two costs',
    rows,
    {
      costs: { [rows[0].label]: { [rows.find(({ label }) => label !== rows[0].label).label]: 9 } },
      models: [{ type: 'linearSvc', threshold: 'tuned' }],
    },
  ],
  ['cuts', RATED, { ...ORDERED, models: ['ridge'] }],
  ['the median', RATED, { ...ORDERED, models: [{ type: 'logisticRegression', ordinal: true }] }],
])('the numbers for a tried text account for an answer by %s', async (_, data, experiment) => {
  const { folder, id } = await project(experiment, { 'rows.csv': toCsv(data) }, '--no-report');
  const { post } = await browse(folder);
  const answers = new Set();
  for (const text of ['c0w1 c0w2 c0w3', 'c0w1', 'w1', 'c1w1', 'c1w1 c1w2 c1w3 c1w4', 'c2w1 c2w2 c2w3']) {
    const { body } = await post(`/try?run=${id}`, { text });
    const classes = cellsOf(body, 'try');
    const given = classes.find(([name]) => name.endsWith('given'));
    answers.add(given[0]);
    const [, positive, least] =
      /It answers (\S+) wherever that class’s probability is over (\S+%)/.exec(prose(body)) ?? [];
    const [, place, from = -9, to = 9] =
      /at (\S+) on the scale, and answers \d (?:above ([\d.]*\d))?(?: and )?(?:up to ([\d.]*\d))?/.exec(prose(body)) ??
      [];
    if (positive) {
      const own = classes.find(([name]) => name.split(' ')[0] === positive);
      expect(Math.sign(numberIn(own[1]) - numberIn(least))).not.toBe(own === given ? -1 : 1);
    } else if (place) expect([place - from >= 0, to - place >= 0]).toEqual([true, true]);
    else expect(Number(given[2])).toBe(Math.min(...classes.map((cells) => Number(cells[2]))));
  }
  expect(answers.size).toBeGreaterThan(1);
});

test('a side column can be filled in at the first try, and an empty one is pointed out', async () => {
  const { folder, id } = await project(
    { features: [{ columns: [{ column: 'shop', encoding: 'oneHot' }] }] },
    { 'rows.csv': toCsv(rows.map((row) => ({ ...row, shop: `${row.label}shop` }))) },
    '--no-report',
  );
  const { ask, post } = await browse(folder);
  expect((await ask(`/run?run=${id}`)).body).toContain('name="side:shop"');
  const tried = async (shop) => prose((await post(`/try?run=${id}`, { text: 'unknown', 'side:shop': shop })).body);
  for (const label of ['neg', 'pos']) expect(await tried(`${label}shop`)).toContain(`${label}, with a confidence`);
  expect(await tried('')).toContain('shop (left empty');
});

test('a method that a route does not offer is refused, and a stopped run says why it has no rows', async () => {
  const { folder, id, dir } = await project({}, {}, '--no-report');
  const { ask } = await browse(folder);
  for (const path of ['/', '/ui.js', '/activity', `/run?run=${id}`, `/tag?run=${id}`])
    expect((await ask(path, { method: 'DELETE' })).status, path).toBe(405);
  expect([(await ask('/tag')).status, (await ask('/', { method: 'HEAD' })).status]).toEqual([405, 200]);

  const summary = JSON.parse(readFileSync(join(dir, 'summary.json'), 'utf8'));
  writeFileSync(join(dir, 'summary.json'), JSON.stringify({ ...summary, status: 'interrupted', finalists: [] }));
  rmSync(join(dir, 'predictions'), { recursive: true });
  const { status, body } = await ask(`/rows?run=${id}`);
  expect([status, body.includes('It was stopped')]).toEqual([200, true]);
});

test("the release's run shows on every page, and is left as it was", async () => {
  const folder = releasedProject();
  const stored = () => readFileSync(join(folder, 'results/old/summary.json'), 'utf8');
  const before = stored();
  const { ask } = await browse(folder);
  for (const path of ['/', ...RUN_PAGES]) {
    const { status, body } = await ask(`${path}?run=old`);
    expect([status, body.includes(releasedRun.name)], path).toEqual([200, true]);
  }
  expect(stored()).toBe(before);
});

test('Save changes only what was edited, and keeps what was tagged elsewhere meanwhile', async () => {
  const { folder, id } = await project({ tags: ['kept', 'dropped'], note: 'first' }, {}, '--no-report');
  const { ask, post } = await browse(folder);
  const hidden = (await ask(`/run?run=${id}`)).body.matchAll(/type="hidden" name="(shown\w+)" value="([^"]*)"/g);
  await json(['tag', id, 'elsewhere', '--note', 'second'], folder);
  const fields = Object.fromEntries(Array.from(hidden, ([, name, value]) => [name, value]));
  await post(`/tag?run=${id}`, { ...fields, tags: 'kept\r\nnew', note: 'first' });
  expect(await json(['show', id], folder)).toMatchObject({ tags: ['kept', 'elsewhere', 'new'], note: 'second' });
});

test('trials open on the option that mattered most, and only a random search gets parallel coordinates', async () => {
  const trialsOf = async (experiment) => {
    const { folder, id } = await project(experiment, {}, '--no-report');
    return (await (await browse(folder)).ask(`/trials?run=${id}`)).body;
  };
  // The texts are in lower case already, and a smoothing of 1000 drowns every count.
  const grid = await trialsOf({
    features: { lowercase: [true, false] },
    models: [{ type: 'naiveBayes', smoothing: [0.1, 1000] }],
  });
  expect([grid.includes('Score by smoothing'), grid.includes('data-chart="parallel"')]).toEqual([true, false]);
  const models = [{ type: 'nbsvm', C: { from: 0.01, to: 10 }, smoothing: { from: 0.1, to: 10 } }];
  expect(await trialsOf({ models, search: { method: 'random', budget: 12 } })).toContain('data-chart="parallel"');
});
