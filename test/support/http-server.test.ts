import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listen } from '../../src/support/http-server.js';

const REQUEST = 'GET / HTTP/1.1\r\nhost: localhost\r\n\r\n';

async function listening(handle) {
  const warnings = [];
  const server = await listen(handle, { host: '127.0.0.1', port: 0 }, (warning) => warnings.push(warning));
  const open = () => connect(Number(new URL(server.url).port), '127.0.0.1').resume();
  return { ...server, warnings, open };
}

test('a handler that fails gives a 500 that tells nothing, and a warning that does', async () => {
  const server = await listening(() => Promise.reject(new Error('secret')));
  onTestFinished(server.close);
  const response = await fetch(server.url);
  expect([response.status, await response.json()]).toEqual([500, { error: 'The server failed. Its log says why.' }]);
  expect(server.warnings).toEqual(['A request failed: secret']);
});

test('closing does not wait for the queued requests of a client that has left', async () => {
  const responses = [];
  const server = await listening(async (_, response) => responses.push(response));
  const [idle, leaving] = [server.open(), server.open()];
  leaving.write(REQUEST.repeat(3));
  await vi.waitUntil(() => responses.length === 3, { timeout: 60_000 });
  leaving.destroy();
  await once(responses[0], 'close');
  await Promise.all([server.close(), once(idle, 'close')]);
  expect(server.warnings).toEqual([]);
});

test('closing cuts off a request that outlasts the grace, and says so', async () => {
  const responses = [];
  const server = await listening(async (_, response) => responses.push(response));
  server.open().write(REQUEST);
  await vi.waitUntil(() => responses.length === 1, { timeout: 60_000 });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => vi.useRealTimers());
  const closing = server.close();
  vi.advanceTimersByTime(5000);
  await closing;
  expect(server.warnings).toEqual(['Stopped with requests unanswered after 5 seconds: 1.']);
});
