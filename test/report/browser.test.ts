import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compile } from 'vega-lite';
import { describe, expect, test } from 'vitest';
import { browserPages } from '../support/browser.js';
import { madeUpRows } from '../support/texts.js';
import { chartFiles, json, runner } from './runs.js';

const run = runner();
const openPage = browserPages();
const open = (context, path, options) => openPage(context, pathToFileURL(path).href, 'file:', options);

/** For each chart, how many marks it drew. */
const marksOf = (page) =>
  page.$$eval('.chart', (charts) =>
    Object.fromEntries(charts.map((chart) => [chart.dataset.chart, chart.querySelectorAll('.role-mark > *').length])),
  );

async function expectAllDrawn(page, report) {
  const marks = await marksOf(page);
  const saved = [...chartFiles(report).keys()].map((name) => name.replace('.vl.json', ''));
  expect(Object.keys(marks).sort()).toEqual(saved.sort());
  expect(Object.keys(marks).filter((name) => marks[name] === 0)).toEqual([]);
}

const column = (page, index) =>
  page.locator(`#leaderboard tbody tr:not([hidden]) td:nth-child(${index})`).allInnerTexts();

describe('an ordinary report', async () => {
  const rows = madeUpRows().map((row, index) => ({ ...row, year: 1990 + (index % 30) }));
  const sweep = await run(rows, {
    metric: 'accuracy',
    features: [{ ngrams: [1, '1-2'] }],
    resampling: ['none', 'oversample'],
    models: [
      { type: 'naiveBayes', smoothing: [0.1, 1, 10] },
      { type: 'linearSvc', C: [1, 10], classWeight: ['none', 'balanced'] },
    ],
    ensemble: 'vote',
    learningCurve: [0.5, 1],
    explore: ['year'],
  });

  test('draws every chart, with no request and nothing in the console', async (context) => {
    const { page, problems } = await open(context, sweep.report);
    await expectAllDrawn(page, sweep.report);
    expect(Object.keys(await marksOf(page))).toEqual(
      expect.arrayContaining([
        ...[
          'leaderboard',
          'effects-of-choices',
          'grid-naiveBayes-smoothing',
          'grid-linearSvc',
          'training-against-held-out',
        ],
        ...['score-against-cost', 'learning-curves', 'confusion-ensemble', 'roc-linearSvc', 'terms-linearSvc-pos'],
        ...['precision-recall-linearSvc', 'calibration-naiveBayes', 'class-balance', 'resampling', 'word-cloud'],
        ...['rows-by-year', 'roc-finalists'],
      ]),
    );
    await page.locator('[data-chart=class-balance] .role-mark > *').first().hover();
    expect(await page.innerText('#vg-tooltip-element')).toContain(`${sweep.data.classes.neg} (100%)`);
    expect(problems).toEqual([]);
  });

  test('sorts and filters its leaderboard', async (context) => {
    const { page } = await open(context, sweep.report);
    const scores = async () => (await column(page, 5)).map(Number.parseFloat);
    const rows = sweep.trials.filter(({ id, sameAs }) => !sameAs || sweep.finalists.includes(id));
    const expected = rows.map(({ cv }) => Number(cv.accuracy.mean.toFixed(3))).sort((a, b) => b - a);
    expect(await scores()).toEqual(expected.slice(0, 12));
    await page.click(`#leaderboard >> text=Show all ${rows.length}`);
    await page.click('#leaderboard th >> text=Accuracy');
    expect(await scores()).toEqual(expected);
    await page.click('#leaderboard th >> text=Accuracy');
    expect(await scores()).toEqual(expected.toReversed());

    await page.fill('#leaderboard [type=search]', 'BAYES smoothing=1 oversample');
    expect((await column(page, 2)).map((text) => text.replace(/\s+/g, ' ').trim())).toEqual(
      Array(2).fill('Naive Bayes smoothing=1'),
    );
    const cut = expected[2] - 0.001;
    for (const filter of [`cv > ${cut}`, 'naiveBayes', 'model.smoothing>=1 tags=', 'resampling!=none minDf=1']) {
      await page.fill('#leaderboard [type=search]', filter);
      const { trials } = await json(['show', sweep.id, '--filter', filter], sweep.folder);
      const kept = rows.filter(({ id }) => trials.some((own) => own.id === id));
      expect([kept.length > 0, (await scores()).length], filter).toEqual([true, kept.length]);
    }
    await page.fill('#leaderboard [type=search]', 'resampling=overs');
    expect(await scores()).toHaveLength(rows.filter(({ params }) => params.resampling === 'oversample').length);
    await page.fill('#leaderboard [type=search]', 'cvv>1');
    expect(await page.innerText('#leaderboard output')).toContain('Did you mean cv?');
    await page.fill('#leaderboard [type=search]', '(');
    expect(await page.innerText('#leaderboard output')).toBe(`Showing 0 of ${rows.length} trials.`);
    await page.fill('#leaderboard [type=search]', '');
    await page.check('#leaderboard [type=checkbox]');
    const tied = rows.filter(({ versusBest }) => versusBest.verdict === 'close');
    expect(await scores()).toHaveLength(tied.length);
  });

  test('fits a phone, with light text in its charts on a dark screen', async (context) => {
    const { page } = await open(context, sweep.report, { viewport: { width: 360, height: 700 }, colorScheme: 'dark' });
    await page.$$eval('details', (panels) => panels.map((panel) => panel.setAttribute('open', '')));
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    const fills = await page.$$eval('.role-axis text', (labels) => labels.map((label) => getComputedStyle(label).fill));
    expect(Math.min(...fills.map((fill) => Number(fill.match(/\d+/)[0])))).toBeGreaterThan(128);
  });

  test('is linked from the index, as is a comparison drawn', async (context) => {
    const { report } = await json(['report', sweep.id, sweep.id], sweep.folder);
    const comparison = await open(context, report);
    await expectAllDrawn(comparison.page, report);
    const index = await open(context, join(sweep.folder, 'reports/index.html'));
    await index.page.click('tbody a');
    await index.page.waitForURL(pathToFileURL(sweep.report).href);
    expect([...comparison.problems, ...index.problems]).toEqual([]);
  });
});

describe('a report of text that looks like code', async () => {
  const markup = '</script><img src=x onerror="window.ODD=1"><!--ODD';
  const expression = `"]+warn('ODD')+datum["a.b[0]\\`;
  const classes = [markup, expression, '__proto__', 'constructor', '-1'];
  const side = `${markup} ${expression}`;
  const rows = madeUpRows({ classes, rows: 200 }).map((row, index) => ({
    id: `${markup}${index}`,
    text: `${row.text} ${row.label} toString __proto__`,
    label: classes[index % 9 === 0 ? 0 : classes.indexOf(row.label)],
    [side]: classes[index % classes.length],
    [`${expression}n`]: `${index} min`,
  }));
  const sweep = await run(rows, {
    name: side,
    note: markup,
    tags: [markup],
    features: [{ tokenizer: 'whitespace', extraStopwords: [[], [markup], [expression]] }],
    resampling: ['none', 'oversample'],
    models: [{ type: 'logisticRegression', classWeight: ['none', { [expression]: 2 }] }],
    explore: [side, `${expression}n`],
  });

  test('shows it as text on every page', async (context) => {
    const comparison = (await json(['report', sweep.id, sweep.id], sweep.folder)).report;
    for (const path of [sweep.report, comparison, join(sweep.folder, 'reports/index.html')]) {
      const { page, problems } = await open(context, path);
      expect(await page.innerText('body')).toContain(side);
      if (path === sweep.report) {
        await expectAllDrawn(page, path);
        const labels = await page.$$eval('[data-chart=class-balance] .role-axis-label text', (all) =>
          all.map((label) => label.textContent.replace('\u2060', '')),
        );
        // Where a long label is cut depends on the machine's fonts.
        const starts = labels.map((label) => label.slice(0, 16));
        expect(starts).toEqual(expect.arrayContaining([expression.slice(0, 16), '__proto__', 'constructor', '-1']));
        expect((await marksOf(page))['class-balance']).toBe(classes.length);
        expect(await page.locator('[data-chart=roc-logisticRegression] .mark-line.role-mark path').count()).toBe(
          classes.length + 1,
        );
        await page.locator('[data-chart=class-balance] .role-mark > *').nth(sweep.classes.indexOf(markup)).hover();
        expect(await page.innerText('#vg-tooltip-element')).toContain(markup);
      }
      expect(await page.evaluate(() => [document.images.length, window.ODD])).toEqual([0, undefined]);
      expect(problems).toEqual([]);
    }
  });

  test("keeps it out of Vega's expressions, field names and signals", () => {
    const places = new Set();
    const search = (value, key) => {
      if (typeof value === 'string' && value.includes('ODD')) places.add(key);
      if (typeof value !== 'object' || key === 'values' || key === 'usermeta') return;
      for (const [name, item] of Object.entries(value ?? {})) search(item, Array.isArray(value) ? key : name);
    };
    for (const text of chartFiles(sweep.report).values()) search(compile(JSON.parse(text)).spec, '');
    expect([...places].sort()).toEqual(['domain', 'subtitle', 'text', 'title']);
  });
});

test('a report of 50 classes with long Chinese names draws every chart', async (context) => {
  const classes = Array.from({ length: 50 }, (_, label) => `${'很长的类别名称'.repeat(4)}${label}`);
  const { report } = await run(madeUpRows({ classes, rows: 900 }), { models: [{ type: 'naiveBayes' }] });
  const { page, problems } = await open(context, report, { viewport: { width: 360, height: 700 } });
  await expectAllDrawn(page, report);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  expect(problems).toEqual([]);
});
