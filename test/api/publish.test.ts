import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { publishRuns } from '../../src/api/mlflow/publish.js';
import { tagRun } from '../../src/api/stored/tag.js';
import { GENERATOR } from '../../src/report/page/document.js';
import { loopbackCertificate } from '../support/certificate.js';
import { scratch } from '../support/cli.js';
import { isolateFromMlflow, startMockMlflow } from '../support/mlflow.js';
import { startTextsweep } from '../support/redis.js';
import { madeUpSweep, storeRun } from '../support/sweeps.js';

const PAGE = `<html>${GENERATOR}</html>`;

beforeEach(isolateFromMlflow);

async function setUp(fields = {}) {
  const folder = scratch({ 'report.html': PAGE });
  const results = join(folder, 'results');
  const sweep = madeUpSweep([{ model: { C: 1 } }, { model: { C: 2 }, skill: 0.1 }], { testRows: 100 });
  const run = storeRun(results, sweep, { report: join(folder, 'report.html'), tags: ['first'], ...fields });
  const server = await startMockMlflow();
  const publish = (options) => publishRuns(['latest'], { results, mlflow: server.url, ...options });
  const cli = (args, env) => startTextsweep(['publish', 'latest', ...args], { cwd: folder, env }).ended;
  return { folder, results, run, server, publish, cli };
}

const stateOf = ({ experiments, runs, files }) => ({ experiments, runs, files });
const writesOf = ({ calls }) => calls.map(({ endpoint }) => endpoint).filter((name) => !/search|\/get/.test(name));

describe('publishing again', () => {
  test('writes nothing', async () => {
    const { server, cli, run } = await setUp();
    const link = `${run.id}: ${server.url}/#/experiments/1/runs/run0\n`;
    expect(await cli(['--mlflow', server.url])).toMatchObject({ status: 0, stdout: `Published ${link}` });
    expect(server.runs.map(({ status, tags }) => [status, tags['mlflow.parentRunId']])).toEqual([
      ['FINISHED', undefined],
      ['FINISHED', 'run0'],
      ['FINISHED', 'run0'],
    ]);
    expect(server.files).toEqual({ '1/run0/artifacts/report.html': PAGE });
    server.calls.length = 0;
    expect(await cli([], { MLFLOW_TRACKING_URI: server.url })).toEqual({
      status: 0,
      stdout: `Already published ${link}`,
      stderr: '',
    });
    expect(writesOf(server)).toEqual([]);
  });

  test.each(['before', 'after'])('finishes one that was cut off %s any call took effect', async (when) => {
    const { server: whole, publish } = await setUp();
    vi.stubEnv('MLFLOW_HTTP_REQUEST_MAX_RETRIES', '0');
    await publish();
    expect(whole.calls.length).toBeGreaterThan(15);
    for (let last = 1; last <= whole.calls.length; last++) {
      const server = await startMockMlflow();
      server.intercept = (_, act) => {
        if (server.calls.length !== last) return undefined;
        if (when === 'after') act();
        return 'drop';
      };
      await expect(publish({ mlflow: server.url })).rejects.toThrow(/^Cannot reach/);
      await publish({ mlflow: server.url });
      expect(stateOf(server), `call ${last}`).toEqual(stateOf(whole));
    }
  });

  test('sends the tags, the note and the report as they now are, and keeps what was added in MLflow', async () => {
    const { server, publish, results, run } = await setUp({ note: 'Old' });
    await publish();
    server.runs[0].tags.owner = 'ada';
    tagRun('latest', { results, tags: ['second'], note: 'New' });
    writeFileSync(run.report, `${PAGE}more`);
    expect((await publish()).runs).toMatchObject([{ created: 0, updated: 3 }]);
    expect(server.runs[0].tags).toMatchObject({
      owner: 'ada',
      'textsweep.tag.second': 'second',
      'mlflow.note.content': 'New',
    });
    expect(server.runs.filter(({ tags }) => 'textsweep.tag.first' in tags)).toEqual([]);
    expect(Object.values(server.files)).toEqual([`${PAGE}more`]);
  });
});

describe('retries', () => {
  test('an answer that is lost, to any call, leaves nothing twice', async () => {
    const { server: whole, publish } = await setUp();
    await publish();
    for (let lost = 1; lost <= whole.calls.length; lost++) {
      const server = await startMockMlflow();
      server.intercept = (_, act) => {
        if (server.calls.length !== lost) return undefined;
        act();
        return { status: 502 };
      };
      await publish({ mlflow: server.url });
      expect(stateOf(server), `call ${lost}`).toEqual(stateOf(whole));
    }
  });

  test('a create that lands after its repeat is removed', async () => {
    const { server, publish } = await setUp();
    const delayed = [];
    server.intercept = ({ endpoint }, act) => {
      if (endpoint.endsWith('report.html')) delayed[0]();
      if (endpoint !== 'runs/create' || delayed.length > 0) return undefined;
      delayed.push(act);
      return { status: 504 };
    };
    await publish();
    expect(server.runs.map(({ status, deleted }) => (deleted ? 'deleted' : status))).toEqual([
      'FINISHED',
      'FINISHED',
      'FINISHED',
      'deleted',
    ]);
  });

  test.each([
    [503, 3],
    [429, 3],
    [400, 1],
    [401, 1],
  ])('with two allowed, status %i gets %i calls', async (status, calls) => {
    const { server, publish } = await setUp();
    vi.stubEnv('MLFLOW_HTTP_REQUEST_MAX_RETRIES', '2');
    server.intercept = () => ({ status });
    await expect(publish()).rejects.toThrow(`with ${status}`);
    expect(server.calls).toHaveLength(calls);
  });

  test.each([
    [{ status: 503 }, 8],
    ['drop', 4],
  ])('by default, a server that always gives %j gets %i calls', async (reply, calls) => {
    const { server, publish } = await setUp();
    vi.stubEnv('MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR', '0');
    server.intercept = () => reply;
    await expect(publish()).rejects.toThrow(server.url);
    expect(server.calls).toHaveLength(calls);
  });

  test('Retry-After sets the wait', async () => {
    const { server, publish } = await setUp();
    server.intercept = () => (server.calls.length === 1 ? { status: 429, headers: { 'retry-after': '1' } } : undefined);
    const onNote = vi.fn();
    await publish({ onNote });
    expect(onNote).toHaveBeenCalledWith(expect.stringContaining('Trying again in 1 s'));
  });
});

describe('credentials', () => {
  const basic = (pair) => `Basic ${btoa(pair)}`;
  const token = { MLFLOW_TRACKING_TOKEN: 'hunter2' };
  const password = { MLFLOW_TRACKING_USERNAME: 'ada', MLFLOW_TRACKING_PASSWORD: 'hunter2' };

  test.each([
    ['a token', token, '', 'Bearer hunter2'],
    ['a password before a token', { ...password, MLFLOW_TRACKING_TOKEN: 'other' }, '', basic('ada:hunter2')],
    ["the address's before either", password, 'bo:hunter2%2F@', basic('bo:hunter2/')],
  ])('uses %s, and never shows or stores it', async (_, env, user, authorization) => {
    const { server, cli, folder } = await setUp();
    const publish = () =>
      cli(['--json', '--mlflow', server.url.replace('//', `//${user}`)], { ...env, TEXTSWEEP_DEBUG: '1' });
    const accepted = await publish();
    expect(JSON.parse(accepted.stdout)).toMatchObject({ server: server.url, runs: [{ trials: 2, created: 3 }] });
    expect(new Set(server.calls.map(({ headers }) => headers.authorization))).toEqual(new Set([authorization]));
    server.intercept = ({ headers }) => ({ status: 401, body: `Refused ${headers.authorization}` });
    const refused = await publish();
    expect(refused).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/401: Refused \w+ \*\*\*\. Check MLFLOW_/),
    });
    const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const stored = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'latin1'));
    const everything = JSON.stringify([accepted, refused, stored, stateOf(server)]);
    for (const secret of ['hunter2', authorization.split(' ')[1]]) expect(everything).not.toContain(secret);
  });

  test("those in a run's own URLs are not sent", async () => {
    const { server, publish } = await setUp({
      note: 'From https://hunter2@data.test/a.csv and https://data.test/b.csv?sig=hunter2 today',
    });
    await publish();
    expect(server.runs[0].tags['textsweep.note']).toBe(
      'From https://***@data.test/a.csv and https://data.test/b.csv?*** today',
    );
  });

  test('a redirect is not followed', async () => {
    const { server, publish } = await setUp();
    const other = await startMockMlflow();
    server.intercept = () => ({ status: 307, headers: { location: `${other.url}/login?state=1` } });
    await expect(publish()).rejects.toThrow(`redirects to ${other.url}/login. `);
    expect(other.calls).toEqual([]);
  });

  test('a certificate is trusted only once it is named', async () => {
    const { publish } = await setUp();
    const { certificate: cert, key } = loopbackCertificate();
    const server = await startMockMlflow({ cert, key });
    await expect(publish({ mlflow: server.url })).rejects.toThrow('MLFLOW_TRACKING_SERVER_CERT_PATH');
    vi.stubEnv('MLFLOW_TRACKING_SERVER_CERT_PATH', join(scratch({ 'ca.pem': cert }), 'ca.pem'));
    expect((await publish({ mlflow: server.url })).runs).toMatchObject([{ created: 3 }]);
  });
});

describe('the experiment', () => {
  test('comes from the flag, else from the environment', async () => {
    const { publish } = await setUp();
    vi.stubEnv('MLFLOW_EXPERIMENT_NAME', 'team');
    expect((await publish()).experiment).toEqual({ id: '1', name: 'team' });
    expect((await publish({ experiment: 'a&b c' })).experiment).toEqual({ id: '2', name: 'a&b c' });
    vi.stubEnv('MLFLOW_EXPERIMENT_ID', '2');
    await expect(publish()).rejects.toThrow('name different experiments');
    vi.stubEnv('MLFLOW_EXPERIMENT_NAME', undefined);
    expect((await publish()).experiment.name).toBe('a&b c');
  });

  test('is refused if it was deleted', async () => {
    const { server, cli } = await setUp();
    server.experiments.push({ experiment_id: '1', name: 'textsweep', lifecycle_stage: 'deleted' });
    const { status, stderr } = await cli(['--mlflow', server.url]);
    expect([status, writesOf(server)]).toEqual([2, []]);
    expect(stderr).toContain('mlflow experiments restore --experiment-id 1');
  });
});

describe('the report', () => {
  test('stays here with --no-report', async () => {
    const { server, cli } = await setUp();
    const { status } = await cli(['--mlflow', server.url, '--no-report']);
    expect([status, server.runs.length, server.files]).toEqual([0, 3, {}]);
  });

  test('that the server refuses gets a warning, and the run still finishes', async () => {
    const { server, publish } = await setUp();
    server.intercept = ({ endpoint }) => (endpoint.endsWith('report.html') ? { status: 403 } : undefined);
    expect(await publish()).toMatchObject({
      runs: [{ report: null }],
      warnings: [expect.stringMatching(/not sent.*403/)],
    });
    expect(server.runs[0].status).toBe('FINISHED');
  });

  test('is not sent if the file is something else', async () => {
    const { server, publish, run } = await setUp();
    writeFileSync(run.report, 'private');
    expect((await publish()).notes).toEqual([expect.stringContaining('has no report')]);
    expect(server.files).toEqual({});
  });

  test('gets a warning where the server does not proxy artifacts', async () => {
    const { server, publish } = await setUp();
    server.experiments.push({
      experiment_id: '1',
      name: 'textsweep',
      lifecycle_stage: 'active',
      artifact_location: 's3://bucket',
    });
    expect(await publish()).toMatchObject({
      runs: [{ report: null }],
      warnings: [expect.stringContaining('log-artifact --run-id run0')],
    });
    expect(server.runs[0].status).toBe('FINISHED');
  });
});

test.each([
  ['a 403 in plain text', { status: 403, body: 'Invalid Host header' }, /403: Invalid Host header\. .*--allowed-hosts/],
  ['a sign-in page', { body: '<html>Sign in</html>' }, /did not answer .* as MLflow does/],
  ['another kind of server', { status: 404, body: '<html>Not found</html>' }, /404\. Check that this is an MLflow/],
  ['a cut connection', 'drop', /Cannot reach http:/],
])('%s is one line of error', async (_, reply, message) => {
  const { server, cli } = await setUp();
  server.intercept = () => reply;
  const { status, stdout, stderr } = await cli(['--mlflow', server.url], { MLFLOW_HTTP_REQUEST_MAX_RETRIES: '0' });
  expect([status, stdout, stderr.trimEnd().split('\n')]).toEqual([1, '', [expect.stringMatching(message)]]);
});

test.each([
  [undefined, /^Name the MLflow server/],
  ['sqlite:///mlflow.db', /start mlflow server on it/],
  ['./mlruns', /must be a server's address/],
])('the address %s is bad usage', async (mlflow, message) => {
  const { publish } = await setUp();
  await expect(publish({ mlflow })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});
