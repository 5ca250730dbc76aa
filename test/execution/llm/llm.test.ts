import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as wait } from 'node:timers/promises';
import { parse } from 'csv-parse/sync';
import { describe, expect, test, vi } from 'vitest';
import { chancesFrom } from '../../../src/execution/llm/scores.js';
import { json, proseOf } from '../../report/runs.js';
import { textsweep } from '../../support/cli.js';
import { DATA, project, runProject } from '../../support/experiments.js';
import { completionOf, refusalOf, startLlm } from '../../support/llm.js';
import { needLlm, needShared } from '../../support/requirements.js';
import { madeUpRows, taggedRows } from '../../support/texts.js';

const CLASSES = ['billing', 'delivery', 'login'];
const ROWS = madeUpRows({ rows: 100, classes: CLASSES });
const LABELS = new Map(ROWS.map(({ text, label }) => [text, label]));
const KEY = 'sk-test-0123456789abcdef';
const FLAGS = ['--allow-network', '--workers', '1'];

const truth = (text) => JSON.stringify({ label: LABELS.get(text) });
const llmsOf = ({ trials }) => trials.filter(({ params }) => params.model.type === 'llm');

async function setUp(respond, entry = {}, experiment = {}, rows = ROWS) {
  const server = await startLlm(respond);
  const models = ['naiveBayes', { type: 'llm', model: 'small', url: server.url, ...entry }];
  const folder = project({ metric: 'accuracy', split: { folds: 2 }, models, ...experiment }, rows);
  return { server, folder, run: (options) => runProject(folder, { allowNetwork: true, ...options }) };
}

/** The run of an LLM that is asked about ten rows. */
async function sampled(respond, entry = {}) {
  const { server, run } = await setUp(respond, { rows: 10, ...entry });
  const summary = await run();
  return { server, summary, trial: llmsOf(summary)[0], bodies: server.requests.map(({ body }) => body) };
}

describe('asking', () => {
  test('with only a name, each row is asked about once, and the reply is held to the classes', async () => {
    const { server, run } = await setUp(
      (text) => wait(2, truth(text)),
      { url: undefined, parallel: 3 },
      { split: { folds: 2, repeats: 2 } },
    );
    vi.stubEnv('OPENAI_BASE_URL', `${server.url}/`);
    const summary = await run();
    const [trial] = llmsOf(summary);
    expect([summary.best, trial.cv.accuracy.mean, trial.test.accuracy]).toEqual([trial.id, 1, 1]);
    expect(server.requests.map(({ body }) => body.messages.at(-1).content).sort()).toEqual([...LABELS.keys()].sort());
    const [{ body, path }] = server.requests;
    expect([path, body.model, body.temperature]).toEqual(['/v1/chat/completions', 'small', 0]);
    expect(body.response_format.json_schema.schema.properties.label.enum).toEqual(CLASSES);
    expect(server.mostAtOnce).toBeOneOf([2, 3]);
    expect(trial.usage).toMatchObject({ requests: 100, inputTokens: 10_000, outputTokens: 500, cost: null });
  });

  test('prompts, models and examples sweep over one stratified sample of the test rows', async () => {
    const entry = {
      model: ['a', 'b'],
      prompt: ['one.txt', 'two.txt'],
      examples: [0, 3],
      rows: 6,
      descriptions: { login: 'passwords' },
    };
    const { server, folder, run } = await setUp(() => 'login', entry);
    writeFileSync(join(folder, 'one.txt'), 'Sort the ticket.');
    writeFileSync(join(folder, 'two.txt'), 'Of {classes} which is <{text}>?');
    const summary = await run();
    expect(llmsOf(summary).map(({ subset }) => [subset.rows, subset.score])).toEqual(new Array(8).fill([6, 1 / 3]));
    const shapes = server.requests.map(
      ({ body: { messages } }) => `${messages.length} ${messages[0].content.slice(0, 4)}`,
    );
    expect(new Set(shapes)).toEqual(new Set(['2 Sort', '8 Sort', '1 Of -', '7 Of -']));
    expect(server.requests.filter(({ body }) => body.messages[0].content.includes('- login: passwords'))).toHaveLength(
      48,
    );
  });

  test.each(['random', 'nearest'])('no held-out label reaches a prompt, with %s examples', async (choose) => {
    const parts = ROWS.map((row, at) => ({ ...row, part: at < 20 ? 'test' : 'train', fold: at % 2 }));
    const split = { test: { column: 'part', value: 'test' }, folds: { column: 'fold' } };
    const promptsAbout = async (isAsked, isChanged) => {
      const rows = parts.map((row) => (isChanged(row) ? { ...row, label: CLASSES[row.text.length % 3] } : row));
      const { server, run } = await setUp(() => 'login', { examples: 4, choose }, { split }, rows);
      await run();
      const texts = parts.filter(isAsked).map(({ text }) => text);
      const own = server.requests.filter(({ body }) => texts.includes(body.messages.at(-1).content));
      expect(own).toHaveLength(texts.length);
      return own.map(({ body }) => JSON.stringify(body)).sort();
    };
    const inFold = ({ part, fold }) => part === 'train' && fold === 0;
    const before = await promptsAbout(inFold, () => false);
    expect(await promptsAbout(inFold, (row) => inFold(row) || row.part === 'test')).toEqual(before);
    // The control: the labels of the rows that it learns from do reach it.
    expect(await promptsAbout(inFold, (row) => !inFold(row))).not.toEqual(before);
  });

  test('the nearest example shares the most words, and random ones cover the classes', async () => {
    const rows = ROWS.map((row, at) => ({ ...row, text: `topic${at % 10} u${at}` }));
    const { server, run } = await setUp(
      () => 'login',
      { examples: 3, choose: ['nearest', 'random'], rows: 5 },
      {},
      rows,
    );
    await run();
    const all = server.requests.map(({ body }) => body.messages.map(({ content }) => content));
    const topicsOf = (messages) => new Set([1, 3, 5, 7].map((at) => messages[at].split(' ')[0]));
    expect(all.filter((messages) => topicsOf(messages).size === 1)).toHaveLength(5);
    for (const messages of all.filter((own) => topicsOf(own).size > 1))
      expect(new Set([messages[2], messages[4], messages[6]]).size).toBe(3);
  });

  test('it gives lists of labels', async () => {
    const tagged = taggedRows({ rows: 80, labels: 3 });
    const respond = (text) => JSON.stringify({ labels: tagged.find((row) => row.text === text).label });
    const { server, run } = await setUp(
      respond,
      {},
      {},
      tagged.map((row) => ({ ...row, label: JSON.stringify(row.label) })),
    );
    expect(llmsOf(await run())[0]).toMatchObject({ test: { accuracy: 1 }, usage: { invalidReplies: 0 } });
    expect(server.requests[0].body.response_format.json_schema.schema.properties.labels.type).toBe('array');
  });

  test('ordered classes are listed in their order, and scored by distance', async () => {
    const ordered = ['login', 'billing', 'delivery'];
    const experiment = { data: { ...DATA, ordered }, metric: 'mae' };
    const { server, run } = await setUp(() => 'billing', { rows: 20 }, experiment);
    const [{ subset, cascade }] = llmsOf(await run());
    const asked = server.requests.map(({ body }) => LABELS.get(body.messages.at(-1).content));
    expect(server.requests[0].body.messages[0].content).toContain('lowest to highest:\n- login\n- billing\n- delivery');
    expect([subset.score, cascade.at(-1).score]).toEqual(
      new Array(2).fill(asked.filter((own) => own !== 'billing').length / 20),
    );
  });

  test('a real server holds its replies to the classes, and refuses a prompt that is too long', async (context) => {
    const llm = { type: 'llm', url: needLlm(context), model: 'any', parallel: 1 };
    const data = { path: join(needShared(context), 'data/sentences/trec6.csv'), text: 'text', label: 'label' };
    const models = ['naiveBayes', { ...llm, rows: 6 }, { ...llm, rows: 2, examples: 2000 }];
    const folder = project({ data, metric: 'logLoss', split: { folds: 2 }, models });
    const [short, long] = llmsOf(await runProject(folder, { allowNetwork: true }));
    expect(short).toMatchObject({ subset: { rows: 6, metric: 'logLoss' }, usage: { requests: 6, invalidReplies: 0 } });
    expect(long.usage.tooLong).toBe(2);
  }, 600_000);

  test('log-probabilities become scores', async () => {
    const respond = (text) => {
      const label = LABELS.get(text);
      const top_logprobs = CLASSES.map((name) => ({
        token: name.slice(0, 3),
        logprob: Math.log(name === label ? 0.8 : 0.1),
      }));
      const content = ['{"label":"', label.slice(0, 3), label.slice(3), '"}'].map((token, at) =>
        at === 1 ? { token, logprob: Math.log(0.8), top_logprobs } : { token, logprob: -0.5 },
      );
      return completionOf(truth(text), { logprobs: { content } });
    };
    const [trial] = llmsOf(await (await setUp(respond)).run());
    expect(trial.test.logLoss).toBeCloseTo(-Math.log(0.8), 5);
  });

  test('classes that begin alike are told apart at the token where they part', () => {
    const token = (text, chance, others = {}) => ({
      ...{ token: text, logprob: Math.log(chance) },
      top_logprobs: Object.entries(others).map(([own, p]) => ({ token: own, logprob: Math.log(p) })),
    });
    const tokens = [token('card', 0.8, { ' Loan': 0.1 }), token('_lost', 0.75, { '"}': 0.25 })];
    expect(chancesFrom(tokens, ['card', 'card_lost', 'loan', 'other'], 1)).toEqual([0.2, 0.6, 0.1, 0.1]);
  });
});

describe('servers that differ', () => {
  test('a reasoning model that refuses max_tokens, temperature and logprobs is asked without them', async () => {
    const { trial, bodies } = await sampled((text, { body }) => {
      const refused = ['max_tokens', 'temperature', 'logprobs'].find((name) => name in body);
      return refused ? refusalOf(400, `Unsupported parameter: '${refused}'`) : truth(text);
    });
    expect([trial.subset.score, bodies.length, bodies.at(-1).max_completion_tokens]).toEqual([1, 13, 1024]);
    expect(bodies.at(-1).response_format).toBeDefined();
  });

  test.each(['json_schema is not supported', 'bad request'])(
    'one that says "%s" has its prose parsed',
    async (said) => {
      const { trial } = await sampled((text, { body }) =>
        body.response_format ? refusalOf(400, said) : `<think>login?</think> It is **${LABELS.get(text)}**.`,
      );
      expect(trial.subset.score).toBe(1);
    },
  );

  test('over 1,000 classes are not sent as an enum', async () => {
    const { prompterFor } = await import('../../../src/execution/llm/prompt.js');
    const classes = Array.from({ length: 1001 }, (_, at) => `c${at}`);
    const texts = { bytes: Buffer.from('x'), offsets: Uint32Array.of(0, 1) };
    const dataset = { classes, texts, labels: Int32Array.of(0), testOnly: [], positive: null, summary: {} };
    expect(prompterFor({ model: 'm' }, dataset, '.', 0).questions(Uint8Array.of(2))[0].schema).toBeUndefined();
  });

  test('one that counts no tokens gets an estimated bill', async () => {
    const { trial, summary } = await sampled((text) => completionOf(truth(text), {}, null));
    expect([trial.usage.inputTokens > 200, summary.notes.join()]).toEqual([true, expect.stringContaining('estimate')]);
  });
});

describe('faults', () => {
  test.each([
    ['no class', 'I cannot say.', { invalidReplies: 3, tooLong: 0 }, /3 of small's 10 requests the reply was no class/],
    ['cut off', completionOf('', { finish_reason: 'length' }), { invalidReplies: 3 }, /raise maxTokens/],
    ['filtered', refusalOf(400, 'blocked by the content filter'), { invalidReplies: 3 }, /no class/],
    ['too long', refusalOf(400, "This model's maximum context length is 8 tokens"), { tooLong: 3 }, /too long/],
  ])('a reply that is %s counts as wrong, and is counted', async (_, reply, usage, warning) => {
    const { trial, summary } = await sampled((text, { count }) => (count % 3 === 0 ? reply : truth(text)));
    expect(trial).toMatchObject({ subset: { score: 0.7 }, usage });
    expect(summary.warnings.join()).toMatch(warning);
  });

  test('a prompt that the server cut in silence is counted as too long', async () => {
    const rows = ROWS.map((row, at) => (at === 0 ? { ...row, text: 'long '.repeat(5000) } : row));
    const respond = (text) =>
      completionOf('login', {}, { prompt_tokens: Math.min(4096, text.length), completion_tokens: 1 });
    expect(llmsOf(await (await setUp(respond, {}, {}, rows)).run())[0].usage.tooLong).toBe(1);
  });

  test('passing faults are tried again, after the wait that the server asks for', async () => {
    const soon = { 'retry-after-ms': '1' };
    const faults = [
      refusalOf(429, 'slow down', { 'retry-after': '0.7' }),
      ...[408, 409, 503].map((status) => refusalOf(status, '', soon)),
    ];
    const { trial, server } = await sampled((text, { count }) => faults[count - 1] ?? truth(text));
    expect([trial.subset.score, trial.usage.requests, server.requests.length]).toEqual([1, 10, 14]);
    expect(server.requests[1].at - server.requests[0].at).toBeGreaterThanOrEqual(690);
  });

  test('a request that hangs, or is hung up on, is sent again', async () => {
    const respond = (text, { count }) => (count === 1 ? new Promise(() => {}) : count === 3 ? null : truth(text));
    expect((await sampled(respond, { timeout: 1 })).trial.subset.score).toBe(1);
  });

  test.each([
    [refusalOf(401, `Incorrect API key: ${KEY}`), /refused the key in OPENAI_API_KEY.*key: \[key\]/, 1],
    [refusalOf(404, 'model "small" not found'), /has no model "small"/, 1],
    [{ status: 429, json: { error: { code: 'insufficient_quota' } } }, /no quota/, 1],
    [{ json: { hello: 1 } }, /did not answer as OpenAI's chat API/, 1],
    [refusalOf(500, 'oops', { 'retry-after': '0' }), /kept failing \(HTTP 500, oops\)/, 6],
  ])('%j stops that trial alone', async (reply, error, requests) => {
    vi.stubEnv('OPENAI_API_KEY', KEY);
    const { summary, trial, server } = await sampled(() => reply);
    expect([summary.status, trial.status, server.requests.length]).toEqual(['completed', 'failed', requests]);
    expect(trial.error).toMatch(error);
  });

  test('a redirect takes neither the key nor a text to another server', async () => {
    const other = await startLlm(truth);
    const { trial } = await sampled(() => ({ status: 307, headers: { location: `${other.url}/chat/completions` } }));
    expect([trial.error, other.requests]).toEqual([expect.stringContaining('redirects'), []]);
  });

  test('the key is sent, and is in no file or output, though the server echoes it', async () => {
    vi.stubEnv('MY_KEY', KEY);
    const respond = (_, { headers, body }) =>
      body.model === 'a' ? headers.authorization : refusalOf(401, headers.authorization);
    const { server, folder } = await setUp(respond, { model: ['a', 'b'], keyVariable: 'MY_KEY', rows: 4 });
    const { stdout, stderr } = await textsweep(['run', 'sweep.json', ...FLAGS], folder);
    const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const written = [
      stdout,
      stderr,
      ...files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'latin1')),
    ];
    expect(server.requests[0].headers.authorization).toBe(`Bearer ${KEY}`);
    expect([KEY, 'Bearer [key]'].map((text) => written.some((own) => own.includes(text)))).toEqual([false, true]);
  });
});

test("a private report shows neither a reply nor a server's error, which may quote a text", async () => {
  const respond = (_, { body }) => (body.model === 'a' ? 'zqx reply' : refusalOf(401, 'zqx error'));
  const { run } = await setUp(respond, { model: ['a', 'b'], rows: 4 }, { report: { sourceText: false } });
  const { report, warnings } = await run({ report: true });
  expect(warnings.filter((warning) => warning.includes('zqx'))).toHaveLength(2);
  expect(readFileSync(report, 'utf8')).not.toMatch(/zqx (reply|error)/);
  expect(proseOf(report)).toMatch(/HTTP 401/);
});

describe('paying', () => {
  test('nothing is sent without --allow-network, or by --dry-run, which gives the bill', async () => {
    vi.stubEnv('OPENAI_API_KEY', KEY);
    const { server, folder } = await setUp(truth, { rows: 12, price: { input: 1e6, output: 0 } });
    const { status, stderr } = await textsweep(['run', 'sweep.json'], folder);
    expect([status, stderr.replace(/\s+/g, ' ')]).toEqual([
      2,
      expect.stringContaining(`12 texts to ${new URL(server.url).host}, with the key in OPENAI_API_KEY`),
    ]);
    const [forecast] = (await json(['run', 'sweep.json', '--dry-run'], folder)).llms;
    expect(forecast).toMatchObject({ requests: 12, cost: forecast.inputTokens });
    expect((await textsweep(['run', 'sweep.json', '--dry-run'], folder)).stdout).toMatch(/12 requests would be sent/);
    expect(server.requests).toEqual([]);
  });

  test('an interrupted run keeps its replies, and neither a rerun nor a larger sample asks them again', async () => {
    const stop = new AbortController();
    const respond = (text, { count }) => (count === 6 ? new Promise(() => stop.abort()) : truth(text));
    const { server, folder, run } = await setUp(respond, { rows: 10, parallel: 1 });
    expect((await run({ signal: stop.signal })).status).toBe('interrupted');
    const replies = join(folder, 'results/.replies/v1');
    appendFileSync(join(replies, readdirSync(replies)[0]), '\n["cut short by a cra');
    expect(llmsOf(await run())[0].usage).toMatchObject({ requests: 10, cachedRequests: 5 });
    expect((await json(['rerun', 'latest', '--no-report', ...FLAGS], folder)).rerun.matches).toBe(true);
    expect(server.requests).toHaveLength(11);
    await run({ set: ['models.1.rows=15'] });
    expect(server.requests).toHaveLength(16);
  });

  test('the answer opens with who won and the cost, and every view takes a sampled trial', async () => {
    const { folder } = await setUp(truth, { name: 'Qwen', rows: 20, price: { input: 2, output: 10 } });
    const { stdout } = await textsweep(['run', 'sweep.json', ...FLAGS], folder);
    const summary = await json(['show', 'latest'], folder);
    const [trial] = llmsOf(summary);
    // 100 input and 5 output tokens a row.
    expect(trial.usage.cost).toBeCloseTo((20 * (100 * 2 + 5 * 10)) / 1e6, 12);
    const verdict =
      /Qwen beats naive Bayes on the same 20 rows: accuracy 1.000 against .* For 1,000 rows Qwen costs 0.25 /;
    expect(stdout.replace(/\s+/g, ' ')).toMatch(verdict);
    expect(proseOf(summary.report).split('was the best of')[0].split('is the only')[0]).toMatch(verdict);
    const [, row] = parse((await textsweep(['show', 'latest', '--format', 'csv'], folder)).stdout, { columns: true });
    expect(row).toMatchObject({ rank: '', 'subset.score': '1', 'usage.requests': '20' });
    for (const command of [
      ['show', 'latest', '--trial', trial.id],
      ['compare', 'latest', 'latest'],
      ['report', 'latest'],
    ])
      expect(await textsweep(command, folder)).toMatchObject({ status: 0 });
  });
});
