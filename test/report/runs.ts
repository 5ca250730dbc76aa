import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { textsweep } from '../support/cli.js';
import { toCsv } from '../support/texts.js';

/** Makes runs in folders that last until the file's tests end, so that several tests can share one. */
export function runner() {
  const folders = [];
  afterAll(() => {
    for (const folder of folders) rmSync(folder, { recursive: true, force: true });
  });
  return async (rows, experiment, ...flags) => {
    const folder = mkdtempSync(join(tmpdir(), 'textsweep-'));
    folders.push(folder);
    writeFileSync(join(folder, 'rows.csv'), toCsv(rows));
    const data = { path: 'rows.csv', text: 'text', label: 'label', id: 'id', ...experiment.data };
    writeFileSync(join(folder, 'sweep.json'), JSON.stringify({ split: { folds: 3 }, ...experiment, data }));
    return { folder, ...(await json(['run', 'sweep.json', '--workers', '1', ...flags], folder)) };
  };
}

export async function json(args, folder) {
  const { status, stdout, stderr } = await textsweep([...args, '--json'], folder);
  expect(status, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr };
}

/** The files saved beside a page, by name. */
export function chartFiles(report) {
  const folder = report.replace(/\.html$/, '-charts');
  return new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

/** What a reader sees of some markup, on one line. */
export function prose(markup) {
  return markup
    .replace(/<(script|style)[\s\S]*?<\/\1>/g, '')
    .replace(/<[^>]+>/g, '')
    .replaceAll('&#39;', "'")
    .replace(/\s+/g, ' ');
}

export const proseOf = (report) => prose(readFileSync(report, 'utf8'));
