// Two MLflow servers on loopback: a real one, and a stand-in that can be made to fail.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { onTestFinished, vi } from 'vitest';
import { scratch } from './cli.js';
import { freePort } from './redis.js';

/** Keeps the tester's own server, credentials and proxy out of a test. */
export function isolateFromMlflow() {
  for (const name of Object.keys(process.env)) if (/^MLFLOW_|_proxy$/i.test(name)) vi.stubEnv(name, undefined);
  vi.stubEnv('MLFLOW_DISABLE_TELEMETRY', 'true');
  vi.stubEnv('MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR', '0');
  onTestFinished(() => vi.unstubAllEnvs());
}

/** Returns the address of a real server, with an empty SQLite database. */
export async function startMlflow(python) {
  const port = await freePort();
  const flags = ['--backend-store-uri', 'sqlite:///mlflow.db', '--host', '127.0.0.1', '--port', port, '--workers', 1];
  const env = { ...process.env, MLFLOW_DISABLE_TELEMETRY: 'true', MLFLOW_SERVER_ENABLE_JOB_EXECUTION: 'false' };
  // In a group of its own, since it starts further processes.
  const server = spawn(python, ['-m', 'mlflow', 'server', ...flags.map(String)], {
    cwd: scratch(),
    env,
    detached: true,
  });
  let log = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk) => (log += chunk));
  const closed = once(server, 'close');
  onTestFinished(async () => {
    if (server.exitCode === null) process.kill(-server.pid, 'SIGKILL');
    await closed;
  });
  const url = `http://127.0.0.1:${port}`;
  const isUp = () =>
    fetch(`${url}/health`)
      .then(({ ok }) => ok)
      .catch(() => false);
  await vi.waitUntil(() => server.exitCode !== null || isUp(), { timeout: 180_000, interval: 250 });
  if (server.exitCode !== null) throw new Error(`MLflow did not start:\n${log}`);
  return url;
}

const asObject = (pairs = []) => Object.fromEntries(pairs.map(({ key, value }) => [key, value]));
const asPairs = (object) => Object.entries(object).map(([key, value]) => ({ key, value }));
const refusal = (status, code) => ({ status, body: { error_code: code, message: code } });
/** Small, so that every search has several pages. */
const PAGE = 2;

function endpoints({ experiments, runs }) {
  const shown = ({ id, status, tags, params, artifacts }) => ({
    info: { run_id: id, status, artifact_uri: artifacts },
    data: { tags: asPairs(tags), params: asPairs(params) },
  });
  const experimentBy = (field, value) => {
    const experiment = experiments.find((own) => own[field] === value);
    return experiment ? { body: { experiment } } : refusal(404, 'RESOURCE_DOES_NOT_EXIST');
  };
  const changing = (change) => (body) =>
    void change(
      runs.find(({ id }) => id === body.run_id),
      body,
    );
  return {
    'experiments/get': (query) => experimentBy('experiment_id', query.experiment_id),
    'experiments/get-by-name': (query) => experimentBy('name', query.experiment_name),
    'experiments/create': ({ name }) => {
      if (experiments.some((own) => own.name === name)) return refusal(400, 'RESOURCE_ALREADY_EXISTS');
      experiments.push({ experiment_id: String(experiments.length + 1), name, lifecycle_stage: 'active' });
    },
    'runs/search': ({ experiment_ids, filter, page_token = 0 }) => {
      const [, key, value] = /^tags\.`(.+)` = '(.+)'$/.exec(filter);
      const found = runs.filter(
        (run) => !run.deleted && experiment_ids.includes(run.experiment) && run.tags[key] === value,
      );
      const end = Number(page_token) + PAGE;
      return {
        body: {
          runs: found.slice(end - PAGE, end).map(shown),
          next_page_token: end < found.length ? String(end) : undefined,
        },
      };
    },
    'runs/create': ({ experiment_id: experiment, run_name: name, tags }) => {
      const id = `run${runs.length}`;
      const artifacts = `${experiments[experiment - 1].artifact_location ?? `mlflow-artifacts:/${experiment}`}/${id}/artifacts`;
      runs.push({ id, experiment, name, artifacts, status: 'RUNNING', tags: asObject(tags), params: {}, metrics: {} });
      return { body: { run: shown(runs.at(-1)) } };
    },
    'runs/log-batch': changing((run, { params, tags, metrics }) => {
      Object.assign(run.params, asObject(params));
      Object.assign(run.tags, asObject(tags));
      for (const { key, step, timestamp, value } of metrics) run.metrics[`${key} ${step} ${timestamp}`] = value;
    }),
    'runs/log-inputs': changing((run, { datasets }) => Object.assign(run, { datasets })),
    'runs/set-tag': changing((run, { key, value }) => Object.assign(run.tags, { [key]: value })),
    'runs/delete-tag': changing((run, { key }) => delete run.tags[key]),
    'runs/update': changing((run, { status }) => Object.assign(run, { status })),
    'runs/delete': changing((run) => Object.assign(run, { deleted: true })),
  };
}

/**
 * `intercept(call, act)` may answer in the server's place, with `{ status, headers, body }`, or with 'drop' to cut the
 * connection. `act` does what the call asked.
 */
export async function startMockMlflow(tls) {
  const mock = { experiments: [], runs: [], files: {}, calls: [], intercept: undefined };
  const handlers = endpoints(mock);
  async function answer(request, response) {
    const { pathname, searchParams } = new URL(request.url, mock.url);
    const endpoint = pathname.replace(/^\/api\/2\.0\/(mlflow\/|mlflow-artifacts\/artifacts\/)/, '');
    const call = { endpoint, headers: request.headers, body: await text(request) };
    mock.calls.push(call);
    const act = () =>
      request.method === 'PUT'
        ? void Object.assign(mock.files, { [endpoint]: call.body })
        : handlers[endpoint](call.body ? JSON.parse(call.body) : Object.fromEntries(searchParams));
    const reply = mock.intercept?.(call, act) ?? act() ?? {};
    if (reply === 'drop') return request.socket.destroy();
    const { status = 200, headers, body = {} } = reply;
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
  }
  const server = (tls ? createSecureServer(tls, answer) : createServer(answer)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => new Promise((closed) => server.close(closed).closeAllConnections()));
  return Object.assign(mock, { url: `${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}` });
}
