// The program that stands for a module. In a process of its own, a module can be timed out, and cannot end the run.

import { readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { classOrder } from '../../data/class-order.js';
import type { OutsideRow } from '../../models/outside.js';
import { callFit } from './function.js';

const {
  TEXTSWEEP_TRAIN = '',
  TEXTSWEEP_PREDICT = '',
  TEXTSWEEP_OUTPUT = '',
  TEXTSWEEP_OPTIONS = '{}',
  TEXTSWEEP_SEED,
} = process.env;

const readRows = <Row>(path: string): Row[] =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

try {
  const exported = await import(pathToFileURL(process.argv[2]).href);
  const rows = readRows<OutsideRow & { label: string | string[] }>(TEXTSWEEP_TRAIN);
  const labels = rows.map(({ label }) => label);
  const classes = [...new Set(labels.flat())];
  const training = {
    rows: rows.map(({ id, text }) => ({ id, text })),
    labels,
    classes: classes.sort(classOrder(classes)),
    options: JSON.parse(TEXTSWEEP_OPTIONS),
    seed: Number(TEXTSWEEP_SEED),
  };
  const answers = await callFit(exported.fit ?? exported.default?.fit, training, readRows(TEXTSWEEP_PREDICT));
  writeFileSync(TEXTSWEEP_OUTPUT, answers.map((answer) => `${JSON.stringify(answer ?? null)}\n`).join(''));
  process.exit(0);
} catch (error) {
  // The message, and the place in the user's own code.
  const [message, ...frames] = String(Object(error).stack ?? error).split(/\n\s+(?=at )/);
  process.stderr.write(
    `${message}\n${frames.find((frame) => !/node:|module-host|dist.chunks/.test(frame)) ?? ''}\n`,
    () => process.exit(1),
  );
}
