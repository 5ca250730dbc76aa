import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { json, runner } from '../report/runs.js';
import { browserPages } from '../support/browser.js';
import { cliPath, scratch } from '../support/cli.js';
import { startRunBrowser, startServer } from '../support/servers.js';
import { madeUpRows, toCsv } from '../support/texts.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const rows = madeUpRows({ classes: ['c++', MARKUP], signal: 0.15 }).map((row) => ({
  ...row,
  text: `${row.text} ${MARKUP}`,
}));
const models = [
  { type: 'naiveBayes', smoothing: [0.1, 1] },
  { type: 'linearSvc', C: [0.1, 1, 10] },
];
const first = await runner()(
  rows,
  { name: 'wide', metric: 'accuracy', models, split: { folds: 3, test: 'none' } },
  '--note',
  MARKUP,
);
const again = (...flags) => json(['run', 'sweep.json', '--workers', '1', ...flags], first.folder);
const second = await again('--set', 'name=narrow', '--set', 'models=[{ type: linearSvc, C: 0.003 }]');

const openPage = browserPages();
let server: Awaited<ReturnType<typeof startServer>>;
beforeAll(async () => {
  server = await startServer(['ui', '--no-open'], first.folder);
});
afterAll(() => server.child.kill());

/** Any request elsewhere, error or dialog fails the test. */
async function open(context, path, { url } = server, options = {}) {
  const { page, problems } = await openPage(context, new URL(path, url).href, url.origin, options);
  page.on('dialog', (dialog) => problems.push(dialog.message()));
  onTestFinished(() => expect(problems).toEqual([]));
  return page;
}

async function after(page, action) {
  await Promise.all([page.waitForEvent('load'), action()]);
  await page.waitForSelector('html.drawn');
}
const follow = (page, role, name) => after(page, () => page.getByRole(role, { name, exact: true }).first().click());
async function search(page, query) {
  await page.fill('[name=q]', query);
  await after(page, () => page.keyboard.press('Enter'));
}
const column = (page, index) => page.locator(`#table tbody td:nth-child(${index})`).allInnerTexts();
const runNames = (page) => page.locator('#table tbody b').allInnerTexts();

test('runs are sorted, filtered and given columns, and the address holds the view', async (context) => {
  const page = await open(context, '/');
  expect(await runNames(page)).toEqual(['narrow', 'wide']);
  expect(await page.locator('[data-chart=history-0] .mark-symbol path').count()).toBe(2);
  await follow(page, 'link', 'CV');
  expect(await runNames(page)).toEqual(['wide', 'narrow']);
  await page.click('summary');
  await page.check('[name=column][value="model.C"]');
  await search(page, 'model.C=0.003');
  const copy = await open(context, page.url());
  expect(await runNames(copy)).toEqual(['narrow']);
  expect(await copy.locator('#table tbody td').allInnerTexts()).toContain('0.003');
  await search(page, 'cvv>1');
  expect(await page.innerText('body')).toContain('Did you mean cv?');
});

test('ticked runs are compared, and their trials shown together', async (context) => {
  const page = await open(context, '/');
  await page.check(`[value="${first.id}"]`);
  await follow(page, 'link', 'CV');
  await page.check(`[value="${second.id}"]`);
  await follow(page, 'button', 'Compare ticked');
  expect(await page.innerText('body')).toContain('narrow');
  await follow(page, 'link', 'Trials');
  expect(await column(page, 1)).toHaveLength(6);
});

test('the charts of trials follow the filter, and a dot finds its row', async (context) => {
  const page = await open(context, `/trials?run=${first.id}`);
  const dots = page.locator('[data-chart=scatter] .mark-symbol.role-mark').first().locator('path');
  const marks = page.locator('[data-chart=scatter] .mark-symbol.role-mark path');
  expect(await marks.count()).toBe(5);
  await page.hover('#table tbody tr');
  await expect.poll(() => marks.count()).toBe(6);
  await search(page, 'model.C>=1');
  expect([await dots.count(), (await column(page, 1)).length]).toEqual([2, 2]);
  await after(page, () => dots.last().click());
  expect(await page.locator('#table tbody tr').first().getAttribute('id')).toBe('picked');
});

test('a cell of the confusion matrix gives its rows, which can be searched', async (context) => {
  const page = await open(context, `/rows?run=${first.id}`);
  const cell = page.locator('.errs a').first();
  const size = Number(await cell.innerText());
  await after(page, () => cell.click());
  expect(await page.innerText('.pager')).toContain(`of ${size} rows`);
  const [ids, texts, truths, predictions] = await Promise.all([1, 2, 3, 4].map((at) => column(page, at)));
  const own = ids.map((id) => rows.find((row) => row.id === id));
  expect([texts, truths]).toEqual([own.map(({ text }) => text), own.map(({ label }) => label)]);
  expect(predictions).not.toContain(truths[0]);
  await search(page, `"${own[0].text}"`);
  expect(await column(page, 1)).toEqual([ids[0]]);
  expect(await page.innerText('.matches')).toContain(`1 of ${size} rows`);
  await after(page, () => cell.click());
  expect(await page.innerText('.pager')).toContain(`of ${size} rows`);
});

test("the rows where two runs' winners disagree are listed", async (context) => {
  const page = await open(context, `/rows?run=${first.id}`);
  await page.selectOption('[name=other]', second.id);
  await follow(page, 'button', 'Show');
  const [own, other] = await Promise.all([4, 5].map((at) => column(page, at)));
  expect(own.length).toBeGreaterThan(0);
  expect(own.filter((label, at) => label === other[at])).toEqual([]);
  // Of two classes, exactly one model is right on each, so the counts differ as the accuracies do.
  const [, right, otherRight] = /right on (\d+) of them, and the other on (\d+)/.exec(await page.innerText('body'));
  const accuracy = ({ trials, best }) => trials.find(({ id }) => id === best).cv.accuracy.mean;
  expect((right - otherRight) / rows.length).toBeCloseTo(accuracy(first) - accuracy(second), 2);
});

test('the keyboard alone opens a run, tries its winner and tags it', async (context) => {
  const page = await open(context, '/');
  async function tabTo(selector) {
    for (let presses = 0; presses < 60; presses++) {
      await page.keyboard.press('Tab');
      if (await page.$(`${selector}:focus`)) return;
    }
    throw new Error(`Tab never reached ${selector}`);
  }
  async function submit() {
    await page.keyboard.press('Tab');
    await after(page, () => page.keyboard.press('Enter'));
  }
  await tabTo(`a[href="/run?run=${first.id}"]`);
  await after(page, () => page.keyboard.press('Enter'));
  await tabTo('[name=text]');
  await page.keyboard.type('c1w1 c1w2 c1w3');
  await submit();
  expect(await page.innerText('.verdict')).toContain(`${MARKUP}, with a confidence of`);
  await tabTo('[name=tags]');
  await page.keyboard.type('keep\nc++, too');
  await page.keyboard.press('Tab');
  await submit();
  expect(await json(['show', first.id], first.folder)).toMatchObject({ tags: ['keep', 'c++, too'], note: MARKUP });
});

test('Classify keeps an unsaved note, Save says that it worked, and a long note fits a phone', async (context) => {
  const note = 'long'.repeat(300);
  const page = await open(context, `/run?run=${second.id}`, server, { viewport: { width: 375, height: 700 } });
  await page.fill('[name=note]', note);
  await page.fill('[name=text]', 'c1w1');
  await follow(page, 'button', 'Classify');
  expect(await page.inputValue('[name=note]')).toBe(note);
  await follow(page, 'button', 'Save');
  expect([await page.innerText('#tags output'), await page.inputValue('[name=text]')]).toEqual(['Saved.', 'c1w1']);
  expect(await json(['show', second.id], first.folder)).toMatchObject({ note });

  await follow(page, 'link', 'All runs');
  const [width, height] = await page.$eval('#table', (table) => [table.scrollWidth, table.scrollHeight]);
  expect([width < 450, height < 500], `${width} by ${height}`).toEqual([true, true]);
  const started = page.getByRole('link', { name: 'Started' });
  expect(await started.isVisible()).toBe(false);
  await page.click('text=Show more columns: Started, Data');
  expect(await started.isVisible()).toBe(true);
});

test('every page fits a phone, and holds no markup of the data', async (context) => {
  for (const path of ['/', '/run', '/report', '/trials', '/rows']) {
    const page = await open(context, `${path}?run=${first.id}`, server, { viewport: { width: 375, height: 700 } });
    expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBe(375);
    expect(await page.locator('img').count(), path).toBe(0);
  }
});

async function browseNew(context, files) {
  const folder = scratch({ 'rows.csv': toCsv(rows), ...files });
  return { folder, page: await open(context, '/', { url: await startRunBrowser(folder) }) };
}

// The model waits for a file, so that the sweep is still running when the page is read.
const WAITING_MODEL = `import { existsSync } from 'node:fs';
      export async function fit({ classes }) {
        while (!existsSync(new URL('go', import.meta.url))) await new Promise((done) => setTimeout(done, 50));
        return { predict: (rows) => rows.map(() => ({ label: classes[0] })) };
      }`;

test('an empty folder says what to do, and then shows a sweep as it goes', async (context) => {
  const { folder, page } = await browseNew(context, {
    'own.mjs': WAITING_MODEL,
    'sweep.json': JSON.stringify({
      name: 'slow',
      data: { path: 'rows.csv' },
      models: [{ type: 'module', path: './own.mjs' }],
    }),
  });
  expect(await page.innerText('body')).toContain('There are no runs');
  const run = spawn(process.execPath, [cliPath, 'run', 'sweep.json', '--allow-code'], { cwd: folder, stdio: 'ignore' });
  onTestFinished(() => void run.kill());
  await page.waitForSelector('#activity progress');
  await page.waitForSelector('#table :text("running")');
  await page.fill('[name=q]', 'half typed');
  writeFileSync(join(folder, 'go'), '');
  expect(await once(run, 'close')).toEqual([0, null]);
  await page.waitForSelector('#table :text("running")', { state: 'detached' });
  await expect.poll(() => runNames(page)).toEqual(['slow']);
  expect(await page.locator('#activity progress').count()).toBe(0);
  await page.waitForSelector('html.drawn');
  expect(await page.inputValue('[name=q]:focus')).toBe('half typed');
});

test('the page of a suite follows it until it is killed', async (context) => {
  const own = { data: { path: 'rows.csv' } };
  const { folder, page } = await browseNew(context, {
    'own.mjs': WAITING_MODEL,
    'suite.json': JSON.stringify({
      name: 'slow',
      models: [{ type: 'module', path: './own.mjs' }],
      datasets: { one: own, two: own },
    }),
  });
  const run = spawn(process.execPath, [cliPath, 'run', 'suite.json', '--allow-code'], { cwd: folder, stdio: 'ignore' });
  onTestFinished(() => void run.kill());
  await page.click('#suite-table a:text-is("slow")');
  await page.waitForSelector('#runs a:text-is("one")');
  expect(await page.innerText('#answer')).toMatch(/Still running, with 0 of 2.*one\s+running.*two\s+waiting/s);
  run.kill('SIGKILL');
  // The model's own process outlives the run, unless it may go on.
  writeFileSync(join(folder, 'go'), '');
  await page.waitForSelector(':text("It was stopped")');
  expect(await page.innerText('#answer')).toMatch(/one\s+interrupted.*two\s+not started/s);
});

test('a suite is listed, and links to its runs', async (context) => {
  const { data, ...shared } = JSON.parse(readFileSync(join(first.folder, 'sweep.json'), 'utf8'));
  const { folder, page } = await browseNew(context, {
    'half.csv': toCsv(rows.slice(0, 150)),
    'suite.json': JSON.stringify({
      ...shared,
      name: 'both',
      datasets: { all: { data }, half: { data: { ...data, path: 'half.csv' } } },
    }),
  });
  const { runs } = await json(['run', 'suite.json'], folder);
  await page.click('#suite-table a:text-is("both")');
  await page.locator(`a[href="/run?run=${runs[1].id}"]`).first().click();
  await page.waitForSelector(':text("150 texts")');
  expect(page.url()).toContain(runs[1].id);
});
