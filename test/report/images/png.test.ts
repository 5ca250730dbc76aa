import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { fontsFor } from '../../../src/report/images/fonts.js';
import { pngRenderer } from '../../../src/report/images/png.js';
import { scratch } from '../../support/cli.js';
import { projectRoot } from '../../support/requirements.js';
import { madeUpRows } from '../../support/texts.js';
import { chartFiles, json, runner } from '../runs.js';

const run = runner();
const svgOf = (text) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="80" height="20"><text y="15" font-family="Lato">${text}</text></svg>`;

test('text is drawn in the font that comes with textsweep', async () => {
  const warn = vi.fn();
  const svgs = ['', 'Да', 'Нет'].map(svgOf);
  const toPng = await pngRenderer(svgs, warn);
  expect(new Set(svgs.map((svg) => Buffer.from(toPng(svg)).toString('hex'))).size).toBe(3);
  expect(warn).not.toHaveBeenCalled();
});

test('a character that no font has gets a warning', async () => {
  const warn = vi.fn();
  // Unicode has not assigned it.
  await pngRenderer([svgOf('\u{50000}')], warn);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('No font here has 1 character')]]);
});

test('the search for fonts passes over damaged files', () => {
  const arimo = join(projectRoot, 'node_modules/@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf');
  const torn = join(scratch({ 'torn.ttf': 'ttcf' }), 'torn.ttf');
  expect(fontsFor('aΩ 体', [torn, arimo])).toEqual({ files: [arimo], missing: ['体'] });
});

const sweep = await run(
  madeUpRows({ classes: ['a', 'b', 'c'], rows: 400, signal: 0.05 }),
  { models: ['naiveBayes', 'linearSvc'] },
  '--png',
);
const files = chartFiles(sweep.report);

test('--png saves every chart, and a later report leaves none behind', async () => {
  const names = [...files.keys()].filter((name) => name.endsWith('.vl.json'));
  expect(files.size).toBe(2 * names.length);
  const png = readFileSync(sweep.report.replace(/\.html$/, '-charts/roc-finalists.png'));
  expect([png.toString('latin1', 1, 4), png.readUInt32BE(16)]).toEqual(['PNG', 1200]);
  expect([...chartFiles((await json(['report', 'latest'], sweep.folder)).report).keys()]).toEqual(names);
});

test("a chart's own title names its model", () => {
  expect(JSON.parse(files.get('roc-linearSvc.vl.json')).title.text.join(' ')).toBe('Linear SVC: ROC curve');
});

test("the area under each finalist's macro-average curve is its AUC", () => {
  const { data, title } = JSON.parse(files.get('roc-finalists.vl.json'));
  expect(title.subtitle.join(' ')).toContain('macro average');
  const labels = [...new Set(data.values.map(({ label }) => label))];
  expect(labels).toHaveLength(2);
  for (const [index, label] of labels.entries()) {
    const line = data.values.filter((point) => point.label === label);
    const area = line.slice(1).reduce((sum, { x, y }, step) => sum + ((x - line[step].x) * (y + line[step].y)) / 2, 0);
    const { rocAuc } = sweep.trials.find(({ id }) => id === sweep.finalists[index]).test;
    expect(label).toContain(`AUC ${rocAuc.toFixed(3)}`);
    expect(area).toBeCloseTo(rocAuc, 2);
  }
});
