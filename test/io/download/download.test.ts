import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { download } from '../../../src/io/download/download.js';
import { proxyFor } from '../../../src/io/download/proxy.js';
import { loopbackCertificate } from '../../support/certificate.js';
import { cliPath, scratch } from '../../support/cli.js';

const CSV = Buffer.from('text,label\ngood film,pos\nbad film,neg\n');
const GZIPPED = gzipSync(CSV);
const sha256Of = (bytes) => createHash('sha256').update(bytes).digest('hex');

beforeEach(() => {
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy']) {
    for (const spelling of [name, name.toUpperCase()]) vi.stubEnv(spelling, undefined);
  }
});
afterEach(() => vi.unstubAllEnvs());

async function listen(server) {
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

const serve = async (handler) => `http://${await listen(createServer(handler))}`;

async function saved(url, options) {
  const folder = scratch();
  const sha256 = await download(url, join(folder, 'file'), options);
  const bytes = readFileSync(join(folder, 'file'));
  expect([sha256, readdirSync(folder)]).toEqual([sha256Of(bytes), ['file']]);
  return bytes;
}

test.each([
  ['a .gz file stays compressed', 'a.csv.gz', GZIPPED, GZIPPED],
  ['a .gz file compressed again loses one layer', 'a.csv.gz', gzipSync(GZIPPED), GZIPPED],
  ['a plain file is decoded', 'a.csv', GZIPPED, CSV],
  ['the checksum tells where the name does not', 'get?id=1', GZIPPED, GZIPPED],
])('with Content-Encoding: gzip, %s', async (_, name, sent, expected) => {
  const origin = await serve((_, response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(sent));
  expect(await saved(`${origin}/${name}`, { sha256: sha256Of(expected) })).toEqual(expected);
});

test('without a checksum, the name tells whether to decode', async () => {
  const origin = await serve((_, response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(GZIPPED));
  expect([await saved(`${origin}/a.gz`), await saved(`${origin}/a.csv`)]).toEqual([GZIPPED, CSV]);
});

test('headers do not follow a redirect to another origin, and progress is told', async () => {
  const tokens = [];
  const other = await serve((request, response) => {
    tokens.push(request.headers.authorization);
    response.end(CSV);
  });
  const origin = await serve((request, response) => {
    tokens.push(request.headers.authorization);
    response.writeHead(302, { location: request.url === '/a' ? '/b' : other }).end();
  });
  const onProgress = vi.fn();
  await saved(`${origin}/a`, { headers: { authorization: 'token' }, onProgress });
  expect(tokens).toEqual(['token', 'token', undefined]);
  expect(onProgress).toHaveBeenLastCalledWith(CSV.length, CSV.length);
});

test('a loop of redirects is an error', async () => {
  const origin = await serve((_, response) => response.writeHead(302, { location: '/' }).end());
  await expect(saved(origin)).rejects.toThrow(/redirects more than 20 times/);
});

test('a download that is stopped midway leaves no file', async () => {
  const origin = await serve((_, response) => response.write('x'));
  const [folder, stop] = [scratch(), new AbortController()];
  const options = { signal: stop.signal, onProgress: () => stop.abort(new Error('stopped')) };
  await expect(download(origin, join(folder, 'file'), options)).rejects.toThrow(/^stopped$/);
  expect(readdirSync(folder)).toEqual([]);
});

test.each(['http_proxy', 'HTTP_PROXY'])(
  '%s is used, with its password, unless NO_PROXY lists the host',
  async (name) => {
    const origin = await serve((_, response) => response.end('direct'));
    const proxy = await serve(({ url, headers }, response) => response.end(`${url} ${headers['proxy-authorization']}`));
    vi.stubEnv(name, proxy.replace('//', '//me:secret@'));
    expect(String(await saved(`${origin}/a`))).toBe(`${origin}/a Basic ${btoa('me:secret')}`);
    vi.stubEnv('NO_PROXY', 'localhost, 127.0.0.1');
    expect(String(await saved(`${origin}/a`))).toBe('direct');
  },
);

test('fetch tunnels HTTPS through HTTPS_PROXY', async () => {
  const { certificate, key } = loopbackCertificate();
  const site = createTlsServer({ cert: certificate, key }, (_, response) => response.end(CSV));
  const host = await listen(site);
  const tunnels = [];
  const proxy = createServer().on('connect', (request, socket) => {
    tunnels.push(request.url);
    const onward = connect(site.address().port, '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
    for (const end of [socket, onward]) end.on('error', () => end.destroy());
    socket.pipe(onward).pipe(socket);
  });
  const data = { path: 'a.csv', source: { url: `https://${host}/a.csv`, sha256: sha256Of(CSV) } };
  const cwd = scratch({ certificate, 'a.json': JSON.stringify({ data, models: ['majority'] }) });
  const env = { ...process.env, HTTPS_PROXY: await listen(proxy), NODE_EXTRA_CA_CERTS: join(cwd, 'certificate') };
  await promisify(execFile)(process.execPath, [cliPath, 'fetch', 'a.json'], { cwd, env });
  expect([tunnels, readFileSync(join(cwd, 'data/a.csv'))]).toEqual([[host], CSV]);
});

test('a proxy that refuses is named without its password, and one that hangs can be stopped', async () => {
  const stop = new AbortController();
  let requests = 0;
  const proxy = await listen(
    createServer().on('connect', (_, socket) => {
      if (requests++ === 0) socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
      else stop.abort(new Error('stopped'));
    }),
  );
  vi.stubEnv('https_proxy', `http://me:secret@${proxy}`);
  const url = `https://${proxy}/a`;
  await expect(saved(url)).rejects.toThrow(
    `Cannot download ${url} through the proxy ${proxy}: the server answered 407`,
  );
  await expect(saved(url, { signal: stop.signal })).rejects.toThrow(/^stopped$/);
});

test.each([
  ['*', true],
  ['example.org', true],
  ['a.test,.EXAMPLE.org', true],
  ['*.example.org', true],
  ['data.example.org:443', true],
  ['data.example.org:80', false],
  ['ample.org', false],
])('no_proxy=%s exempts data.example.org: %s', (list, isExempt) => {
  vi.stubEnv('https_proxy', 'proxy.test:3128');
  vi.stubEnv('no_proxy', list);
  expect(proxyFor(new URL('https://data.example.org/a'))?.host).toBe(isExempt ? undefined : 'proxy.test:3128');
});

test('a proxy of another kind is refused by the name of its variable', () => {
  vi.stubEnv('HTTPS_PROXY', 'socks5://proxy.test');
  expect(() => proxyFor(new URL('https://example.org'))).toThrow(/^HTTPS_PROXY does not name an HTTP proxy/);
});
