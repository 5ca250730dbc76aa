import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { scratch, textsweep } from '../support/cli.js';
import { project } from '../support/experiments.js';
import { needEncoderRuntime } from '../support/requirements.js';
import { open, tiny, tinyWith } from './encoders.js';

const COMMIT = 'c0ffee'.padEnd(40, '0');

// Weights are downloaded only where they can be run.
beforeEach((context) => void needEncoderRuntime(context));

async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Serves folders as the hub does: small files itself, and weights by a redirect to storage. */
async function mockHub(models = { 'acme/tiny': tiny }) {
  const hub = { home: scratch(), requests: [], storageRequests: [], send: (response, bytes) => response.end(bytes) };
  let weights: Buffer;
  const storage = await serve((request, response) => {
    hub.storageRequests.push(request);
    const from = Number(/^bytes=(\d+)-$/.exec(request.headers.range)?.[1] ?? 0);
    if (from > 0 && !hub.ignoresRanges) {
      const range = `bytes ${from}-${weights.length - 1}/${weights.length}`;
      return hub.send(response.writeHead(206, { 'content-range': range }), weights.subarray(from));
    }
    hub.send(response.writeHead(200, { 'content-length': weights.length, etag: `"${'f'.repeat(64)}"` }), weights);
  });
  const endpoint = await serve((request, response) => {
    hub.requests.push(request);
    const [, name, file] = request.url.match(/^\/(.+)\/resolve\/\w+\/(.+)$/);
    const refusal = hub.refuse?.(file);
    if (refusal) return response.writeHead(refusal).end();
    if (!models[name]) return response.writeHead(401).end();
    const isBare = hub.isMirror && request.method === 'GET';
    if (!isBare) response.setHeader('x-repo-commit', hub.commit ?? COMMIT);
    if (!existsSync(join(models[name], file))) return response.writeHead(404).end();
    const bytes = readFileSync(join(models[name], file));
    if (file.endsWith('.onnx')) {
      weights = bytes;
      const sha256 = createHash('sha256').update(bytes).digest('hex');
      return response.writeHead(302, { location: storage, 'x-linked-etag': `"${sha256}"` }).end();
    }
    const gitHash = createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
    response.writeHead(200, isBare ? {} : { etag: `W/"${gitHash}"` }).end(file === hub.altered ? '{}' : bytes);
  });
  const env = { HF_ENDPOINT: `${endpoint}/`, HF_HOME: hub.home, HF_HUB_CACHE: '', HF_HUB_OFFLINE: '', HF_TOKEN: '' };
  for (const [name, value] of Object.entries({ ...env, no_proxy: '127.0.0.1' })) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  return hub;
}

const namesBelow = (folder) => readdirSync(folder, { recursive: true });

test('a named model is downloaded once, with progress, into HF_HOME', async () => {
  const hub = await mockHub();
  const [status, onDownload] = [vi.fn(), vi.fn()];
  const encoder = await open('acme/tiny', {}, { status, onDownload });
  const weights = readFileSync(join(tiny, 'model.onnx'));
  expect(readFileSync(join(hub.home, 'hub/models--acme--tiny/snapshots', COMMIT, 'model.onnx'))).toEqual(weights);
  expect(encoder.spec).toMatchObject({ model: 'acme/tiny', pooling: 'cls' });
  expect(status.mock.calls).toEqual([[expect.stringMatching(/^Downloading.*acme\/tiny/)]]);
  expect(onDownload).toHaveBeenLastCalledWith(weights.length, weights.length);
  hub.requests.length = 0;
  expect((await open('acme/tiny')).hash).toBe((await open(tiny)).hash);
  expect(hub.requests).toEqual([]);
});

test('a mirror that describes its files only for HEAD serves too, and its checksums count', async () => {
  const hub = Object.assign(await mockHub(), { isMirror: true, altered: 'tokenizer.json' });
  await expect(open('acme/tiny')).rejects.toThrow(/wrong checksum/);
  hub.altered = '';
  expect((await open('acme/tiny')).hash).toBe((await open(tiny)).hash);
});

test('HF_TOKEN goes to the hub, and not to its storage', async () => {
  const hub = await mockHub();
  vi.stubEnv('HF_TOKEN', 'made-up');
  await open('acme/tiny');
  expect(new Set(hub.requests.map(({ headers }) => headers.authorization))).toEqual(new Set(['Bearer made-up']));
  expect(hub.storageRequests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
});

test("HF_HUB_OFFLINE asks nothing, and uses what Python's client left in HF_HUB_CACHE", async () => {
  const hub = await mockHub();
  vi.stubEnv('HF_HUB_OFFLINE', '1');
  await expect(open('acme/tiny')).rejects.toThrow(/HF_HUB_OFFLINE is set/);
  const cache = scratch({ 'models--acme--tiny/refs/main': COMMIT });
  cpSync(tiny, join(cache, 'models--acme--tiny/snapshots', COMMIT), { recursive: true });
  vi.stubEnv('HF_HUB_CACHE', cache);
  expect((await open('acme/tiny')).spec.maxTokens).toBe(48);
  expect(hub.requests).toEqual([]);
});

test('weights that arrive altered are not kept, and the next try works', async () => {
  const hub = await mockHub();
  const whole = hub.send;
  hub.send = (response, bytes) => response.end(Buffer.alloc(bytes.length));
  await expect(open('acme/tiny')).rejects.toThrow(/wrong checksum/);
  expect(namesBelow(hub.home).filter((name) => /snapshots.*onnx|\.tmp$|incomplete/.test(name))).toEqual([]);
  hub.send = whole;
  expect((await open('acme/tiny')).hash).toBe((await open(tiny)).hash);
});

/** The storage sends 99 bytes of its first answer, and hangs up. */
function cutOnce(hub) {
  const whole = hub.send;
  hub.send = (response, bytes) => {
    hub.send = whole;
    response.write(bytes.subarray(0, 99), () => setTimeout(() => response.destroy(), 200));
  };
}

test.for([false, true])('a 503 and a cut download are tried again (ranges ignored: %s)', async (ignoresRanges) => {
  const statuses = [503];
  const hub = Object.assign(await mockHub(), { ignoresRanges, refuse: () => statuses.pop() });
  cutOnce(hub);
  expect((await open('acme/tiny')).hash).toBe((await open(tiny)).hash);
  expect(hub.storageRequests.map(({ headers }) => headers.range)).toEqual([undefined, 'bytes=99-']);
});

test('a download that was stopped goes on from there', async () => {
  const hub = await mockHub();
  cutOnce(hub);
  const stop = new AbortController();
  const status = (message) => message.includes('Trying again') && stop.abort(new Error('stop now'));
  await expect(open('acme/tiny', {}, { signal: stop.signal, status })).rejects.toThrow('stop now');
  expect((await open('acme/tiny')).hash).toBe((await open(tiny)).hash);
  expect(hub.storageRequests.at(-1).headers.range).toBe('bytes=99-');
  expect(namesBelow(hub.home).filter((name) => /\.tmp$|incomplete/.test(name))).toEqual([]);
});

test('a pooling file that is not found stops the run before the weights, and is asked for again', async () => {
  const hub = await mockHub();
  hub.refuse = (file) => file === '1_Pooling/config.json' && 404;
  await expect(open('acme/tiny')).rejects.toThrow(/1_Pooling.config.json .* set pooling/);
  expect(hub.storageRequests).toEqual([]);
  hub.refuse = undefined;
  expect((await open('acme/tiny')).spec.pooling).toBe('cls');
});

test("a 404 that is not the hub's own is not remembered", async () => {
  const hub = await mockHub();
  hub.refuse = (file) => file === 'modules.json' && 404;
  const warn = vi.fn();
  await open('acme/tiny', {}, { warn });
  expect(warn.mock.calls).toMatchObject([[{ text: expect.stringContaining('guessed: pooling: mean') }]]);
  hub.refuse = undefined;
  expect((await open('acme/tiny')).spec.pooling).toBe('cls');
});

test('a classifier is refused before its weights are downloaded', async () => {
  const config = { hidden_size: 8, architectures: ['BertForSequenceClassification'] };
  const hub = await mockHub({ 'acme/ranker': tinyWith({ 'modules.json': null, 'config.json': config }) });
  await expect(open('acme/ranker')).rejects.toThrow(/gives scores and not vectors/);
  expect(hub.storageRequests).toEqual([]);
});

test('HF_TOKEN_PATH, HF_HUB_DISABLE_IMPLICIT_TOKEN and TRANSFORMERS_OFFLINE are obeyed', async () => {
  const hub = await mockHub();
  vi.stubEnv('HF_TOKEN_PATH', join(scratch({ token: 'made-up\n' }), 'token'));
  await expect(open('acme/typo')).rejects.toThrow(/401/);
  vi.stubEnv('HF_HUB_DISABLE_IMPLICIT_TOKEN', '1');
  await expect(open('acme/typo')).rejects.toThrow(/401/);
  vi.stubEnv('TRANSFORMERS_OFFLINE', '1');
  await expect(open('acme/typo')).rejects.toThrow(/TRANSFORMERS_OFFLINE is set/);
  expect(hub.requests.map(({ headers }) => headers.authorization)).toEqual(['Bearer made-up', undefined]);
});

test('a run warns of guessed settings, and it and its model file keep to their revision', async () => {
  const hub = await mockHub({ 'acme/bare': tinyWith({ 'modules.json': null }) });
  const folder = project({ features: { embedding: 'acme/bare' }, models: ['logisticRegression'], split: { folds: 2 } });
  const run = JSON.parse((await textsweep(['run', 'sweep.json', '--json', '--no-report'], folder)).stdout);
  expect(run.warnings).toContainEqual(expect.stringContaining('guessed: pooling: mean'));
  expect(run.encoders[0].revision).toBe(COMMIT);
  hub.commit = 'f'.repeat(40);
  for (const command of ['export latest --out best.model', 'predict best.model data.csv', 'rerun latest --no-report']) {
    rmSync(join(hub.home, 'hub'), { recursive: true });
    hub.requests.length = 0;
    expect(await textsweep(command.split(' '), folder)).toMatchObject({ status: 0 });
    expect(new Set(hub.requests.map(({ url }) => url.split('/')[4]))).toEqual(new Set([COMMIT]));
  }
});

test('a small file is checked too', async () => {
  (await mockHub()).altered = 'tokenizer.json';
  await expect(open('acme/tiny')).rejects.toThrow(/tokenizer.json .* wrong checksum/);
});

test('an unknown name gets advice, and leaves nothing', async () => {
  const hub = await mockHub();
  await expect(open('acme/typo')).rejects.toThrow(/answered 401.*Check the name.*HF_TOKEN/);
  expect(namesBelow(hub.home)).toEqual(['hub']);
});

test('an export takes its settings from its base model, unless that is gone or the export is a folder', async () => {
  const exportOf = (base) => tinyWith({ 'modules.json': null, 'config.json': { hidden_size: 8, _name_or_path: base } });
  const hub = await mockHub({
    'acme/tiny': tiny,
    'acme/export': exportOf('acme/tiny'),
    'acme/orphan': exportOf('a/b'),
  });
  expect((await open(exportOf('acme/tiny'))).spec.pooling).toBe('mean');
  expect(hub.requests).toEqual([]);
  expect((await open('acme/export')).spec).toMatchObject({ pooling: 'cls', maxTokens: 48, normalize: false });
  expect(hub.storageRequests).toHaveLength(1);
  expect((await open('acme/orphan')).spec).toMatchObject({ pooling: 'mean', maxTokens: 256, normalize: true });
});
