import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connect } from '../../../src/execution/queue/connection.js';
import { loopbackCertificate } from '../../support/certificate.js';
import { scratch } from '../../support/cli.js';
import { freePort, startRedis, startTextsweep, startWorker } from '../../support/redis.js';
import { project, QUICK, startRun } from './runs.js';

const PASSWORD = 'hunter/2 @%';
const LOGIN = `:${encodeURIComponent(PASSWORD)}@`;

const failureOf = (url) => connect(url, () => {}).catch((error) => `${error.name}: ${error.message}`);

test('a password and TLS work, and the password is never printed or stored', async (context) => {
  const { certificate, key } = loopbackCertificate();
  const keys = scratch({ certificate, key });
  const port = await freePort();
  await startRedis(context, {
    requirepass: PASSWORD,
    'tls-port': port,
    'tls-cert-file': join(keys, 'certificate'),
    'tls-key-file': join(keys, 'key'),
    'tls-auth-clients': 'no',
  });
  const url = `rediss://${LOGIN}127.0.0.1:${port}/3`;
  expect(await failureOf(url)).toMatch(/certificate that is not trusted/);
  expect(await failureOf(url.replace('rediss', 'redis'))).toMatch(/Use rediss:/);

  const options = { env: { NODE_EXTRA_CA_CERTS: join(keys, 'certificate') }, timeScale: 1 };
  const worker = await startWorker(url, options);
  const cwd = project(QUICK);
  const run = await startTextsweep(['run', 'sweep.json', '--redis', url], { cwd, ...options }).ended;
  expect(run.status, run.stderr).toBe(0);
  const stored = readdirSync(cwd, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'));
  expect(stored.some((text) => text.includes('rediss://:***@127.0.0.1'))).toBe(true);
  const misused = await startTextsweep(['worker', '--redis', url, url]).ended;
  expect(misused.stderr).toContain('Unknown');
  const printed = JSON.stringify([run, misused, await worker.kill()]);
  expect([printed, ...stored].filter((text) => text.includes('hunter'))).toEqual([]);
});

test('a wrong password, a missing one and a refused connection are each named', async (context) => {
  const { port } = await startRedis(context, { requirepass: 'right' });
  expect(await failureOf(`redis://${LOGIN}127.0.0.1:${port}`)).toMatch(/^RunError: .* refused the password/);
  expect(await failureOf(`redis://127.0.0.1:${port}`)).toMatch(/needs a password/);
  const closed = `redis://${LOGIN}127.0.0.1:${await freePort()}`;
  const options = { env: { TEXTSWEEP_DEBUG: '1' } };
  for (const { ended } of [
    startRun(project(QUICK), closed, options),
    startTextsweep(['worker', '--redis', closed], options),
  ]) {
    const { status, stderr } = await ended;
    expect([status, stderr]).toEqual([1, expect.stringContaining('refused the connection')]);
    expect(stderr).not.toContain('hunter');
  }
});

test('a URL that cannot be read is refused without being quoted', async () => {
  const host = `127.0.0.1:${await freePort()}`;
  for (const url of [
    '',
    host,
    `http://${host}`,
    `redis://hunter@${host}`,
    `redis://:hunter%@${host}`,
    `redis://${host}?password=hunter`,
  ]) {
    const failure = await failureOf(url);
    expect(failure).toMatch(/^InputError: The Redis URL cannot be read/);
    expect(failure).not.toContain('hunter');
  }
});

test('a run without a worker says so, and cleans up', async (context) => {
  const { url, client } = await startRedis(context, { maxmemory: '1gb', 'maxmemory-policy': 'allkeys-lru' });
  const { status, stderr } = await startRun(project(QUICK), url, { timeScale: 0.02 }).ended;
  expect([status, stderr]).toEqual([1, expect.stringMatching(/error: .*has no worker/)]);
  expect(stderr).toContain('Set that to noeviction');
  expect(await client.keys('*')).toEqual([]);
});

test('a run whose Redis goes for good says so', async (context) => {
  const { url, kill } = await startRedis(context);
  const run = startRun(project(QUICK), url, { timeScale: 0.03 });
  await run.says('has no worker');
  await kill();
  expect(await run.ended).toMatchObject({ status: 1, stderr: expect.stringMatching(/error: .*has not answered/) });
});

test('a run says when Redis has no room for its data', async (context) => {
  const { url } = await startRedis(context, { maxmemory: 1 });
  const { status, stderr } = await startRun(project(QUICK), url).ended;
  expect([status, stderr]).toEqual([1, expect.stringContaining('is out of memory')]);
});

test('a local run loads neither BullMQ nor its client', async () => {
  const spy = 'process.on("exit", () => console.error(Object.keys(require.cache).join()))';
  const cwd = project(QUICK);
  const env = { NODE_OPTIONS: `--require "${join(scratch({ 'spy.cjs': spy }), 'spy.cjs')}"` };
  const runs = [undefined, `redis://127.0.0.1:${await freePort()}`].map((url) => startRun(cwd, url, { env }).ended);
  const loads = (await Promise.all(runs)).map(({ stderr }) => /node_modules.(bullmq|ioredis)/.test(stderr));
  expect(loads).toEqual([false, true]);
});
