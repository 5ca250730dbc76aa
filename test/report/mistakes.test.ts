import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { browserPages } from '../support/browser.js';
import { madeUpRows, taggedRows } from '../support/texts.js';
import { chartFiles, json, prose, proseOf, runner } from './runs.js';

const run = runner();
const openPage = browserPages();
const panelOf = (report, id) =>
  readFileSync(report, 'utf8')
    .split('<div popover id="')
    .find((part) => part.startsWith(`${id}"`));

/** Takes from a stored run what earlier releases did not keep, and writes its report again. */
async function reportAsOlder({ dir, folder }) {
  const path = join(dir, 'details.json');
  const { examples: _, ...details } = JSON.parse(readFileSync(path, 'utf8'));
  writeFileSync(path, JSON.stringify({ ...details, audit: details.audit && { ...details.audit, rule: undefined } }));
  return proseOf((await json(['report', 'latest'], folder)).report);
}

describe('a report of 60 classes', async () => {
  // The smallest class has the words of class 0, and so is always taken for it. Two larger ones get a stray row each.
  const sizeOf = (label) => (label === 59 ? 4 : 6);
  const rows = Array.from({ length: 60 }, (_, label) => label).flatMap((label) =>
    Array.from({ length: sizeOf(label) }, (_, at) => {
      const like = label === 59 ? 0 : at === 0 && (label === 7 || label === 8) ? label + 20 : label;
      return {
        id: `r${label}-${at}`,
        text: `word${like} term${like} own${label}x${at}`,
        label: `class_${label + 10}`,
        part: at % 2,
      };
    }),
  );
  const split = { test: { column: 'part', value: 0 }, folds: 'none' };
  const sweep = await run(rows, { split, features: { ngrams: 1 }, models: ['naiveBayes'] });

  test('draws its smallest and worst class, and every error', () => {
    const cells = JSON.parse(chartFiles(sweep.report).get('confusion-naiveBayes.vl.json')).data.values;
    const errors = cells.filter(({ text }) => text !== '0').map(({ name, across, text }) => [name, across, text]);
    expect(errors).toEqual([
      ['class_69', 'class_10', '2'],
      ['class_17', 'class_37', '1'],
      ['class_18', 'class_38', '1'],
    ]);
  });

  test('leads with the most confused pairs, and lists the weakest class first', () => {
    expect(proseOf(sweep.report)).toMatch(
      /Most confused pairs.*?Share ?class_69class_102100%.*Scores by class.*?Rows ?class_69.*Confusion matrix/,
    );
  });

  test('opens the rows of a pair or a class on a phone, and prints none of them', async (context) => {
    const { page, problems } = await openPage(context, pathToFileURL(sweep.report).href, 'file:', {
      viewport: { width: 375, height: 700 },
    });
    const shown = () => page.locator(':popover-open .example [dir]').allInnerTexts();
    await page.getByRole('button', { name: 'class_69' }).first().click();
    expect(await shown()).toEqual(['word0 term0 own59x0', 'word0 term0 own59x2']);
    await page.getByRole('button', { name: 'Close' }).click();
    // This class is never missed, but it is given wrongly.
    await page.getByRole('button', { name: 'class_37' }).click();
    expect(await shown()).toEqual(['word27 term27 own7x0']);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
    await page.emulateMedia({ media: 'print' });
    expect([await page.locator('.example:visible').count(), problems]).toEqual([0, []]);
  });

  test('promises no examples where it is private, or was stored without them', async () => {
    const { report } = await json(['report', 'latest', '--no-source-text'], sweep.folder);
    expect(readFileSync(report, 'utf8')).not.toMatch(/own59|r59-0|lick a name|lists the rows/);
    const older = await reportAsOlder(sweep);
    expect(older).toMatch(/Most confused pairs.*textsweep ui lists the rows/);
    expect(older).not.toMatch(/lick (a|its) name/);
  });
});

describe('a report of several labels a row', async () => {
  const rows = taggedRows({ signal: 0.4 }).map((row) => ({ ...row, label: JSON.stringify(row.label) }));
  const sweep = await run(rows, { features: { ngrams: 1 }, models: [{ type: 'linearSvc', C: 0.05, topK: 2 }] });

  test('marks each label of an example as right, missed or extra', () => {
    const cards = [0, 1, 2, 3, 4, 5].flatMap((label) =>
      panelOf(sweep.report, `class-${label}`).split('</div></div>')[0].split('class="example">').slice(1),
    );
    expect(cards.length).toBeGreaterThan(12);
    for (const card of cards.map(prose)) {
      const marked = (mark) => new RegExp(`${mark}: ([^·]+) ·`).exec(card)?.[1].split(' ') ?? [];
      const own = JSON.parse(rows[/id&nbsp;r(\d+)/.exec(card)[1]].label);
      expect([...marked('right'), ...marked('missed')].sort()).toEqual(own);
      expect([...marked('right'), ...marked('extra')]).toHaveLength(2);
    }
  });

  test('does not call a label with a negative margin confident', () => {
    expect(proseOf(sweep.report)).toMatch(
      /Extra tag\d, at a margin of -0\.\d+\. The model’s threshold or rule gave it/,
    );
    expect(proseOf(sweep.report)).not.toContain('most confident');
  });

  test('counts the rows with a label that is probably wrong, and leaves out the sum that older runs stored', async () => {
    const { estimate, labels } = await json(['audit', 'latest', '--top', '400'], sweep.folder);
    expect(estimate).toBe(labels.filter(({ score }) => score > 0.5).length);
    expect(proseOf(sweep.report)).toContain(`In ${estimate} of 400 rows, some particular label`);
    expect(await reportAsOlder(sweep)).not.toMatch(/of 400 rows(,| have)|Among 400 rows/);
  });
});

test('--figures saves the few charts for a paper, with the key of the ROC curves outside them', async () => {
  const { report } = await run(
    madeUpRows(),
    { features: { ngrams: 1 }, models: ['naiveBayes', 'linearSvc'] },
    '--figures',
  );
  const folder = report.replace(/\.html$/, '-figures');
  const names = ['confusion-matrix', 'effects-of-choices', 'model-comparison', 'precision-recall', 'roc-curves'];
  expect(readdirSync(folder).sort()).toEqual(names.flatMap((name) => [`${name}.png`, `${name}.svg`]));
  const svg = readFileSync(join(folder, 'roc-curves.svg'), 'utf8');
  const top = (role) =>
    Number(new RegExp(`role-${role}"[^>]*><g transform="translate\\([\\d.-]+,([\\d.-]+)`).exec(svg)[1]);
  expect(top('legend')).toBeGreaterThan(JSON.parse(chartFiles(report).get('roc-finalists.vl.json')).height);
});
