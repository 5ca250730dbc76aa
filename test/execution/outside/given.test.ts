import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { classFinder, readAnswers } from '../../../src/execution/answers/answers.js';
import { replyReader } from '../../../src/execution/answers/replies.js';
import { probabilities } from '../../../src/predict/decisions/predictions.js';
import { targetOf } from '../../../src/targets/kinds.js';
import { project, runProject } from '../../support/experiments.js';
import { madeUpRows, taggedRows, toCsv, toJsonLines } from '../../support/texts.js';

const CLASSES = ['billing', 'delivery', 'login'];
const rowsOf = (classes) => madeUpRows({ rows: 60, classes }).map((row, at) => ({ ...row, id: 1001 + at }));
const ROWS = rowsOf(CLASSES);

async function judged(content, { rows = ROWS, file = 'given.csv' } = {}) {
  const models = [{ type: 'predictions', path: file }];
  const folder = project({ split: { test: 'none', folds: 2 }, models }, rows);
  writeFileSync(join(folder, file), content);
  const { trials, warnings, notes } = await runProject(folder);
  const { accuracy, logLoss } = trials[0].cv;
  return { accuracy: accuracy.mean, logLoss: logLoss?.mean ?? null, said: [...warnings, ...notes].join('\n') };
}

const csv = (rowOf, rows = ROWS) => toCsv(rows.map(rowOf));
const chances = (label, nameOf, write = String) =>
  Object.fromEntries(CLASSES.map((name) => [nameOf(name), write(name === label ? 0.8 : 0.1)]));

test.each([
  ['ids that became floats', ({ id, label }) => ({ id: `${id}.0`, prediction: label })],
  ['other headers', ({ id, label }) => ({ ID: id, 'True label': 'login', 'Predicted Label': label })],
  ['a prediction beside a column called label', ({ id, label }) => ({ id, label: 'login', y_pred: label })],
  ['numbered classes', ({ id, label }) => ({ id, label: `LABEL_${CLASSES.indexOf(label)}`, score: 0.9 })],
  ['logits beside it', ({ id, label }) => ({ id, prediction: label, score_login: -3 })],
])('a file is read with %s', async (_, rowOf) => {
  expect(await judged(csv(rowOf))).toMatchObject({ accuracy: 1, logLoss: null });
});

test.each([
  ['alone', ({ id, label }) => ({ id, ...chances(label, (name) => `probability_${name}`) })],
  ['under bare names, in percent', ({ id, label }) => ({ id, ...chances(label, String, (p) => `${100 * p}%`) })],
  [
    'with decimal commas',
    ({ id, label }) => ({
      id,
      ...chances(
        label,
        (name) => `P(${name.toUpperCase()})`,
        (p) => `${p}`.replace('.', ','),
      ),
    }),
  ],
  [
    'for two classes of three',
    ({ id, label }) => ({ id, ...chances(label, (name) => (name === 'login' ? 'x' : `prob ${name}`)) }),
  ],
])('probabilities are read %s', async (_, rowOf) => {
  const { accuracy, logLoss } = await judged(csv(rowOf));
  expect([accuracy, logLoss]).toEqual([1, expect.closeTo(-Math.log(0.8), 5)]);
});

test('true labels beside probabilities are not taken for predictions', async () => {
  const wrong = (label) => CLASSES[(CLASSES.indexOf(label) + 1) % 3];
  expect((await judged(csv(({ id, label }) => ({ id, label, ...chances(wrong(label), String) })))).accuracy).toBe(0);
});

test("a lone probability is the positive class's", async () => {
  const rows = rowsOf(['ham', 'spam']);
  const content = csv(({ id, label }) => ({ id, proba: label === 'spam' ? 0.9 : 0.1 }), rows);
  expect(await judged(content, { rows })).toMatchObject({ accuracy: 1, logLoss: expect.closeTo(-Math.log(0.9), 5) });
});

test.each([
  ['blank', (row, at) => chances(row.label, String, (p) => (at === 3 ? '' : p))],
  ['given to other classes alone', () => ({ billing: 0.5, delivery: 0.5 })],
])('probabilities that are %s leave log loss out, with a warning', async (_, scores) => {
  expect(await judged(csv((row, at) => ({ id: row.id, prediction: row.label, ...scores(row, at) })))).toEqual({
    accuracy: 1,
    logLoss: null,
    said: expect.stringContaining('lacks a probability'),
  });
});

test("pandas' index counts the rows from 0", async () => {
  const rows = ROWS.map(({ text, label }) => ({ text, label }));
  const result = await judged(
    csv(({ label }, at) => ({ '': at, prediction: label })),
    { rows },
  );
  expect(result).toMatchObject({ accuracy: 1, said: expect.stringContaining('from 0') });
});

test.each([
  [
    'OpenAI',
    (text) => ({ id: 'batch_1', response: { body: { choices: [{ index: 0, message: { content: text } }] } } }),
  ],
  ['Anthropic', (text) => ({ result: { type: 'succeeded', message: { content: [{ type: 'text', text }] } } })],
])("%s's batch output is read", async (_, wrap) => {
  const lines = ROWS.map(({ id, label }) => ({ ...wrap(`It is ${label}.`), custom_id: `request-${id}` }));
  expect((await judged(toJsonLines(lines), { file: 'batch.jsonl' })).accuracy).toBe(1);
});

test.each([
  ['<think>spam?</think>\ncard arrival', 'card_arrival'],
  ['**Label:** Spam.', 'spam'],
  ['```json\n{"reason": "no spam", "label": "card"}\n```', 'card'],
  ['I would call this not spam', 'not spam'],
  ['It is about card_arrival, not card.', 'card_arrival'],
  ['4 stars', '4'],
  ['"a"', 'a'],
  ['It is a mystery', undefined],
  ['spam or card', undefined],
  ["It isn't spam", undefined],
  ['card_arrival_delay', undefined],
  ['0.4', undefined],
  ['<think>spam, or perhaps', undefined],
])('the reply %j is %s', (reply, expected) => {
  const classes = ['4', 'a', 'card', 'card_arrival', 'not spam', 'spam'];
  expect(classes[replyReader(classes, classFinder(classes), true)(reply)?.[0]]).toBe(expected);
});

test("the classes that a command's scores omit share what remains", () => {
  const target = targetOf({ classes: CLASSES, positive: null, testOnly: [] });
  const predictions = readAnswers([{ label: 'login', scores: { login: 0.6 } }], 1, CLASSES, target);
  expect([...probabilities(predictions, 3)]).toEqual([0.2, 0.2, 0.6].map((share) => expect.closeTo(share, 6)));
});

test('a module learns from lists of labels', async () => {
  const rows = taggedRows({ rows: 80, labels: 3, signal: 1 }).map((row) => ({
    ...row,
    label: JSON.stringify(row.label),
  }));
  const folder = project({ split: { test: 'none', folds: 2 }, models: [{ type: 'module', path: 'tags.mjs' }] }, rows);
  writeFileSync(
    join(folder, 'tags.mjs'),
    `export const fit = ({ classes }) => ({
      predict: (rows) => rows.map(({ text }) => ({ label: classes.filter((tag) => text.includes('t' + tag[3] + 'w')) })),
    });`,
  );
  expect((await runProject(folder, { allowCode: true })).trials[0].cv.accuracy.mean).toBe(1);
});
