import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { json, text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import * as z from 'zod';
import { limitsFor } from '../../src/api/serving/request.js';
import { textsweep } from '../support/cli.js';
import { exportedTrial, released } from '../support/models.js';
import { releasedRun } from '../support/release.js';
import { startServer } from '../support/servers.js';
import { taggedRows } from '../support/texts.js';

const JSON_TYPE = { 'content-type': 'application/json' };
const MAX_BYTES = 8 * 2 ** 20;

async function serve(model, cwd) {
  const server = await startServer(['serve', model], cwd);
  const start = (path, options) =>
    request(new URL(path, server.url), { method: 'POST', headers: JSON_TYPE, ...options });
  const call = (path, options, body) => answerTo(start(path, options).end(body));
  return {
    ...server,
    start,
    call,
    get: (path) => call(path, { method: 'GET' }),
    predict: (body) => call('/predict', {}, JSON.stringify(body)),
  };
}

async function answerTo(outgoing) {
  const [response] = await once(outgoing, 'response');
  return { status: response.statusCode, headers: response.headers, body: await json(response) };
}

/** The schema that the server's OpenAPI description gives for an answer. */
async function describedAnswer(server, path, method, status = 200) {
  const { paths } = (await server.get('/openapi.json')).body;
  return z.fromJSONSchema(paths[path][method].responses[status].content['application/json'].schema);
}

const refusal = (status, message) => ({ status, body: { error: expect.stringMatching(message) } });

describe("serving the release's model, which has a side column", () => {
  let server: Awaited<ReturnType<typeof serve>>;
  beforeAll(async () => {
    server = await serve(released.path);
  });
  afterAll(() => server?.child.kill('SIGKILL'));
  const [row] = released.tested;

  test('a batch gets the predictions that the release gave', async () => {
    const { status, headers, body } = await server.predict({ rows: released.tested });
    expect([status, headers['content-type']]).toEqual([200, 'application/json; charset=utf-8']);
    expect(body.predictions).toMatchObject(released.expected);
    expect((await server.predict({ rows: [] })).body).toEqual({ predictions: [] });
  });

  test('confidence and words are added, and a label under minConfidence is null', async () => {
    // The release gave these rows 0.859 and 0.961.
    const { body } = await server.predict({ rows: released.tested.slice(0, 2), minConfidence: 0.9, words: 1 });
    expect(body.predictions).toMatchObject([
      { label: null, confidence: expect.closeTo(0.858786, 5), words: [{ word: 'locked' }] },
      { label: 'delivery', confidence: expect.closeTo(0.960517, 5) },
    ]);
    expect((await describedAnswer(server, '/predict', 'post')).safeParse(body).error).toBeUndefined();
  });

  test('/health tells of the model and the limits, as described', async () => {
    const { body } = await server.get('/health?probe=1');
    expect(body).toMatchObject({
      status: 'ok',
      model: { classes: releasedRun.classes, multiLabel: false, textColumns: ['text'], sideColumns: ['channel'] },
      limits: { bodyBytes: MAX_BYTES, rows: 10_000 },
    });
    expect((await describedAnswer(server, '/health', 'get')).safeParse(body).error).toBeUndefined();
  });

  test.for([
    ['a list', ['a'], 400, /must be an object/],
    ['null', null, 400, /must be an object/],
    ['no input', {}, 400, /exactly one of/],
    ['two inputs', { text: 'a', rows: [row] }, 400, /exactly one of/],
    ['a misspelt field', { txets: ['a'] }, 400, /no field "txets"/],
    ['a number for a text', { texts: ['a', 1] }, 400, /texts\[1\] must be a string/],
    ['a nested cell', { rows: [{ ...row, channel: {} }] }, 400, /rows\[0\]\.channel must be/],
    ['texts without their columns', { texts: ['a'] }, 400, /Send "rows".*"channel"/],
    ['a row without a column', { rows: [row, { text: 'a' }] }, 400, /Row 1 has no "channel"/],
    ['a percentage', { rows: [row], minConfidence: 90 }, 400, /minConfidence must be a number from 0 to 1/],
    ['half a word', { rows: [row], words: 0.5 }, 400, /words must be a whole number/],
    ['too many rows', { rows: new Array(10_001).fill(row) }, 413, /at most 10000/],
    ['too much to explain', { rows: [{ ...row, text: 'a'.repeat(20_001) }], words: 1 }, 413, /at most 20000/],
  ])('a body with %s is refused', async ([, body, status, message]) => {
    expect(await server.predict(body)).toMatchObject(refusal(status, message));
  });

  test('what is not a POST of JSON to /predict is refused', async () => {
    const post = (headers, body = '{}') => server.call('/predict', { headers: { ...JSON_TYPE, ...headers } }, body);
    expect(await server.get('/')).toMatchObject(refusal(404, /POST \/predict/));
    expect(await server.get('/predict')).toMatchObject({ ...refusal(405, /takes POST/), headers: { allow: 'POST' } });
    expect(await post({ 'content-type': 'text/plain' })).toMatchObject(refusal(415, /Content-Type/));
    expect(await post({ 'content-encoding': 'gzip' })).toMatchObject(refusal(415, /uncompressed/));
    expect(await post({ host: 'example.org' })).toMatchObject(refusal(403, /Host header/));
    expect(await post({ long: 'a'.repeat(20_000) })).toMatchObject(refusal(431, /headers are too large/));
    expect(await post({}, '{"text":')).toMatchObject(refusal(400, /not valid JSON/));
    expect(await post({}, Buffer.from('{"text":"é"}', 'latin1'))).toMatchObject(refusal(400, /UTF-8/));
    const raw = await text(connect(server.url.port, server.url.hostname).end('hello\r\n\r\n'));
    expect(raw).toMatch(/^HTTP\/1.1 400 .*\{"error":"This is not valid HTTP/s);
  });

  test.for([{}, { 'transfer-encoding': 'chunked' }])(
    'with %j a body may reach the limit, and no more',
    async (more) => {
      const post = (bytes) =>
        server.call('/predict', { headers: { ...JSON_TYPE, ...more } }, JSON.stringify({ rows: [row] }).padEnd(bytes));
      expect(await post(MAX_BYTES + 1)).toMatchObject(refusal(413, /over 8388608 bytes/));
      expect((await post(MAX_BYTES)).status).toBe(200);
    },
  );

  test('a batch may reach the limit', async () => {
    expect((await server.predict({ rows: new Array(10_000).fill(row) })).body.predictions).toHaveLength(10_000);
  });

  test('a client that leaves half way disturbs no other, and nothing is logged as a failure', async () => {
    const leaving = server.start('/predict', { headers: { ...JSON_TYPE, expect: '100-continue' } });
    await once(leaving, 'continue');
    leaving.on('error', () => {}).write('{"rows":', () => leaving.destroy());
    const answers = await Promise.all(released.tested.map((own) => server.predict({ rows: [own] })));
    expect(answers.map(({ body }) => body.predictions[0])).toMatchObject(released.expected);
    expect(server.notes.filter((note) => note.includes('failed'))).toEqual([]);
  });

  test('a server that cannot start exits 2, and says why', async () => {
    for (const [args, message] of [
      [[released.path, '--port', server.url.port], /is in use/],
      [[released.path, '--port', '0.5'], /whole number/],
      [['absent.model', '--port', '0'], /no model file/],
    ]) {
      expect(await textsweep(['serve', ...args])).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    }
  });
});

test('many classes leave room for fewer rows', () => {
  expect([100, 500].map((classes) => limitsFor(classes).rows)).toEqual([10_000, 2000]);
});

test('a multi-label run is served with its own predictions, for a text or a batch', async () => {
  const { folder, tested, expected } = await exportedTrial(taggedRows({ rows: 120 }));
  const server = await serve('latest', folder);
  onTestFinished(() => server.child.kill('SIGKILL'));
  const texts = tested.map((row) => row.text);
  const { body } = await server.predict({ texts, confidence: true, words: 2 });
  expect(body.predictions).toMatchObject(expected);
  expect((await describedAnswer(server, '/predict', 'post')).safeParse(body).error).toBeUndefined();
  expect((await server.predict({ text: texts[0] })).body.predictions).toMatchObject([expected[0]]);
  const [unsure] = (await server.predict({ text: '', minConfidence: 1 })).body.predictions;
  expect(unsure).toMatchObject({ label: null, labels: null, noKnownWord: true });
});

test.skipIf(process.platform === 'win32').for([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s lets a request under way finish, and waits for no idle connection', async ([signal, code]) => {
  const server = await serve(released.path);
  onTestFinished(() => server.child.kill('SIGKILL'));
  const idle = connect(server.url.port, server.url.hostname).resume();
  await once(idle, 'connect');
  // The server's "continue" shows that it has the request.
  const slow = server.start('/predict', { headers: { ...JSON_TYPE, expect: '100-continue' } });
  await once(slow, 'continue');
  server.child.kill(signal);
  await server.noted('Stopping.');
  const { headers, body } = await answerTo(slow.end(JSON.stringify({ rows: released.tested })));
  expect(body.predictions).toMatchObject(released.expected);
  expect(headers.connection).toBe('close');
  expect(await server.exited).toEqual([code, null]);
  expect(server.notes.at(-1)).toBe('Stopping.');
});
