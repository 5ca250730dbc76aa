import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { fetchData } from '../../../src/io/download/fetch.js';
import { scratch } from '../../support/cli.js';
import { tarOf, zipOf } from '../../support/data.js';

const CSV = 'text,label\ngood film,pos\nbad film,neg\n';

/** Serves one file on a loopback port, for fetching into an empty data folder. */
async function publish(name, content) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    if (request.url === '/moved') response.writeHead(302, { location: `/${name}` }).end();
    else if (request.url === '/cut')
      response.writeHead(200, { 'content-length': 99 }).write('x', () => response.destroy());
    else response.writeHead(request.url === `/${name}` ? 200 : 404).end(content);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const root = scratch();
  const sha256 = createHash('sha256').update(content).digest('hex');
  return {
    origin,
    requests,
    fetch: (path, source = {}) =>
      fetchData({
        options: { path, source: { url: `${origin}/${name}`, sha256, ...source } },
        folders: [join(root, 'data')],
      }),
    read: (path) => readFileSync(join(root, 'data', path), 'utf8'),
    written: () => readdirSync(root, { recursive: true }).filter((path) => path !== 'data'),
  };
}

test('a file is downloaded through a redirect to its path, and only once', async () => {
  const site = await publish('raw.csv', CSV);
  expect(await site.fetch('set/a.csv', { url: `${site.origin}/moved` })).toMatchObject({ downloaded: true });
  expect(site.read('set/a.csv')).toBe(CSV);
  expect(await site.fetch('set/a.csv')).toMatchObject({ downloaded: false });
  expect(site.requests).toHaveLength(2);
});

test.each(['set/reviews', 'reviews'])('a tar archive is unpacked so that the alternative %s exists', async (path) => {
  const site = await publish(
    'v1.tar.gz',
    gzipSync(await tarOf({ 'reviews/pos/1.txt': 'good', 'reviews/neg/1.txt': 'bad' })),
  );
  await site.fetch(['set/reviews.csv.gz', { path }]);
  expect(site.read(`${path}/neg/1.txt`)).toBe('bad');
});

test('a zip archive is unpacked, unless the path goes into it', async () => {
  const site = await publish('all.zip', zipOf({ 'train.csv': CSV, 'test.csv': 'text\n' }));
  await site.fetch('set/train.csv');
  expect([site.read('set/train.csv'), site.read('set/test.csv')]).toEqual([CSV, 'text\n']);
  await site.fetch('other/all.zip/train.csv');
  expect(site.read('other/all.zip')).toMatch(/^PK/);
});

test('a failed or wrong download leaves nothing behind', async () => {
  const site = await publish('a.csv', CSV);
  await expect(site.fetch('a.csv', { sha256: '0'.repeat(64) })).rejects.toThrow(/Expected SHA-256 0{64}\nReceived/);
  await expect(site.fetch('a.csv', { url: `${site.origin}/gone?token=secret` })).rejects.toThrow(
    /gone: the server answered 404/,
  );
  await expect(site.fetch('a.csv', { url: `${site.origin}/cut` })).rejects.toThrow(/Cannot download/);
  expect(site.written()).toEqual([]);
});

test.each([
  ['a tar path that climbs out', () => tarOf({ 'a.csv': CSV, '../../../out.txt': 'x' }), /points outside/],
  ['a zip path that climbs out', () => zipOf({ 'a.csv': CSV, '../../../out.txt': 'x' }), /points outside its folder/],
  ['a link', () => tarOf({ 'a.csv': CSV, up: { linkTo: '..' } }), /is a link/],
  [
    'far too much data',
    async () => gzipSync(await tarOf({ 'a.csv': Buffer.alloc(65 * 2 ** 20) })),
    /would grow past 64 MiB/,
  ],
])('an archive with %s is refused whole', async (_, archive, message) => {
  const site = await publish('archive', await archive());
  await expect(site.fetch('a.csv')).rejects.toThrow(message);
  expect(site.written()).toEqual([]);
});

test('nothing is fetched to a path outside the data folder', async () => {
  const site = await publish('a.csv', CSV);
  await expect(site.fetch('../a.csv')).rejects.toThrow(/writes only inside/);
  expect(site.requests).toEqual([]);
});

test('data behind a login says where to go', async () => {
  const options = { path: 'set/a.csv', source: { page: 'https://example.com/set', note: 'Sign in first.' } };
  await expect(fetchData({ options, folders: [scratch()] })).rejects.toThrow(
    /by hand.\nGet it from .*\nSign in first.\nPut it at/,
  );
});
