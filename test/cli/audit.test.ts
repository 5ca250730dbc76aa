import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { json, proseOf, runner } from '../report/runs.js';
import { textsweep } from '../support/cli.js';
import { madeUpRows, taggedRows } from '../support/texts.js';

const run = runner();
const models = ['linearSvc'];
const cli = ({ folder }, ...flags) => textsweep(['audit', 'latest', '--workers', '1', ...flags], folder);
const audit = ({ folder }, ...flags) => json(['audit', 'latest', '--workers', '1', ...flags], folder);
const read = ({ folder }, name) => readFileSync(join(folder, name), 'utf8');
const csv = (text) => parse(text, { columns: true });

const classes = ['red', 'green', 'blue'];
const clean = madeUpRows({ rows: 600, classes, signal: 0.6, words: 24 });
const isChanged = (row) => row % 20 === 0;
const rows = clean.map((own, row) =>
  isChanged(row) ? { ...own, label: classes[(classes.indexOf(own.label) + 1) % 3] } : { ...own },
);
const truths = new Map(clean.filter((_, row) => isChanged(row)).map(({ id, label }) => [id, label]));
rows[0].text = `=1+1, "<script>alert(1)</script>"\n${rows[0].text}`;
rows.push({
  id: 'near-copy',
  text: `${clean[1].text.toUpperCase()}!`,
  label: classes.find((name) => name !== clean[1].label),
});

describe('one label a row', async () => {
  const sweep = await run(rows, { models });
  const data = read(sweep, 'rows.csv');
  const all = await audit(sweep, '--top', '1000');

  test('lists the changed rows first, test rows too, with the labels that they had', () => {
    expect([all.checked, all.unchecked]).toEqual([601, 0]);
    const mended = all.labels.slice(0, 31).filter(({ id, suggested }) => truths.get(id) === suggested);
    expect(mended.length).toBeGreaterThanOrEqual(28);
    expect(Math.abs(all.estimate - 31)).toBeLessThanOrEqual(4);
  });

  test('lists near copies whose labels disagree', () => {
    expect(all.copies.groups.map((group) => group.rows.map(({ id }) => id))).toEqual([['r1', 'near-copy']]);
  });

  test('writes the rows that --format csv prints, safe for a spreadsheet', async () => {
    const { stdout } = await cli(sweep, '--format', 'csv', '--out', 'sheet.csv');
    expect(read(sweep, 'sheet.csv')).toBe(stdout);
    const sheet = csv(stdout);
    expect(sheet).toHaveLength(all.estimate);
    expect(sheet.find(({ id }) => id === 'r0')).toEqual({
      id: 'r0',
      text: `'${rows[0].text}`,
      given: rows[0].label,
      suggested: clean[0].label,
      score: expect.stringMatching(/^(1|0\.\d+)$/),
      correction: '',
    });
  });

  test('replaces its own unchanged sheet, but none that was edited in any column', async () => {
    await cli(sweep, '--top', '40', '--out', 'work.csv');
    expect((await cli(sweep, '--top', '3', '--out', 'work.csv')).status).toBe(0);
    const sheet = read(sweep, 'work.csv');
    expect(csv(sheet)).toHaveLength(3);
    for (const edited of [sheet.replace(/,\n$/, ',red\n'), sheet.replace(/,(red|green|blue),/, ',pink,')]) {
      writeFileSync(join(sweep.folder, 'work.csv'), edited);
      const { status, stderr } = await cli(sweep, '--out', 'work.csv');
      expect([status, stderr]).toEqual([2, expect.stringContaining('may hold corrections')]);
      expect(read(sweep, 'work.csv')).toBe(edited);
    }
  });

  test('never changes the data', async () => {
    expect((await cli(sweep, '--out', 'rows.csv')).status).toBe(2);
    expect(read(sweep, 'rows.csv')).toBe(data);
  });

  test('has a section in the report, without texts or ids under --no-source-text', async () => {
    expect(proseOf(sweep.report)).toMatch(/An estimated \d+ of 601 rows.*id&nbsp;near-copy/);
    expect(readFileSync(sweep.report, 'utf8')).not.toContain('<script>alert');
    await textsweep(['report', 'latest', '--no-source-text'], sweep.folder);
    expect(proseOf(sweep.report)).toMatch(/An estimated \d+ of 601 rows.*The rows are not shown/);
    expect(readFileSync(sweep.report, 'utf8')).not.toMatch(new RegExp(`near-copy|${clean[1].text}`));
  });
});

test('a run with report.sourceText: false stores the counts, and no row', async () => {
  const sweep = await run(rows, { models, report: { sourceText: false } });
  const stored = JSON.parse(read(sweep, `results/${sweep.id}/details.json`)).audit;
  expect(stored).toMatchObject({ checked: 601, labels: [], copies: { count: 1, groups: [] } });
});

test('a run without folds is audited whole, and clean labels still give 20 rows to read', async () => {
  const found = await audit(await run(clean, { models, split: { folds: 'none' } }, '--no-report'));
  expect(found.checked).toBe(600);
  expect(found.estimate).toBeLessThanOrEqual(3);
  expect(found.labels).toHaveLength(20);
});

test('texts that say nothing of their labels give no estimate', async () => {
  const found = await audit(await run(madeUpRows({ signal: 0 }), { models }, '--no-report'));
  expect(found).toMatchObject({ estimate: null, labels: [] });
});

test('multi-label rows are told which label to add or remove', async () => {
  const tagged = taggedRows({ rows: 800, labels: 3, signal: 1 });
  const changes = new Map();
  const noisy = tagged.map(({ id, text, label }, row) => {
    if (!isChanged(row)) return { id, text, label: JSON.stringify(label) };
    const has = label.includes('tag0');
    changes.set(id, has ? '["tag0"] []' : '[] ["tag0"]');
    return { id, text, label: JSON.stringify(has ? label.slice(1) : ['tag0', ...label]) };
  });
  const sweep = await run(noisy, { models, data: { multiLabel: true } }, '--no-report');
  const sheet = csv((await cli(sweep, '--top', '40', '--format', 'csv')).stdout);
  expect(sheet.filter(({ id, add, remove }) => changes.get(id) === `${add} ${remove}`).length).toBeGreaterThan(33);
});
