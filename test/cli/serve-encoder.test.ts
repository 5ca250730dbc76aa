import { spawnSync } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { loadModel } from '../../src/api/index.js';
import { tinyWith } from '../embedding/encoders.js';
import { textsweep } from '../support/cli.js';
import { project } from '../support/experiments.js';
import { needEncoderRuntime } from '../support/requirements.js';
import { startServer } from '../support/servers.js';

const hostsOf = (pid) =>
  spawnSync('pgrep', ['-P', String(pid), '-f', 'encoder-host'], { encoding: 'utf8' })
    .stdout.split('\n')
    .filter(Boolean)
    .map(Number);

async function exported(context) {
  needEncoderRuntime(context);
  context.skip(process.platform !== 'linux');
  const encoder = tinyWith({});
  const features = { embedding: { model: encoder, longTexts: 'chunks' } };
  const folder = project({ features, models: ['logisticRegression'], split: { folds: 2 } });
  await textsweep(['run', 'sweep.json', '--no-report'], folder);
  await textsweep(['export', 'latest', '--out', 'best.model'], folder);
  return { folder, graph: join(encoder, 'model.onnx'), path: join(folder, 'best.model') };
}

test('serve answers beside a long text, recovers from a dead encoder, and stops while it embeds', async (context) => {
  const { folder, graph, path } = await exported(context);
  const server = await startServer(['serve', path], folder);
  onTestFinished(() => void server.child.kill('SIGKILL'));
  const post = (body) =>
    fetch(new URL('/predict', server.url), {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
  const health = async () => (await fetch(new URL('/health', server.url))).status;
  const texts = ['the ferry left late', 'where is my parcel'];
  const model = await loadModel(path);
  const predictions = model.predict(texts, { words: 2 });
  await model.close();
  const answersRightly = async () => expect(await (await post({ texts, words: 2 })).json()).toEqual({ predictions });
  const long = { text: 'the ferry left late '.repeat(50_000) };

  let isAnswered = false;
  const slow = post(long).finally(() => {
    isAnswered = true;
  });
  for (let call = 0; call < 3; call++) await answersRightly();
  expect(isAnswered).toBe(false);

  renameSync(graph, `${graph}.away`);
  process.kill(hostsOf(server.child.pid)[0], 'SIGKILL');
  expect([(await slow).status, await health()]).toEqual([500, 503]);
  renameSync(`${graph}.away`, graph);
  expect(await health()).toBe(200);
  await answersRightly();

  // A host that is stopped never answers.
  const [host] = hostsOf(server.child.pid);
  process.kill(host, 'SIGSTOP');
  const stuck = post({ texts }).catch(() => 'cut off');
  await health();
  server.child.kill('SIGTERM');
  expect([(await server.exited)[0], await stuck, existsSync(`/proc/${host}`)]).toEqual([143, 'cut off', false]);
});

test("a model's close ends its encoder, and a later call starts it again", async (context) => {
  const model = await loadModel((await exported(context)).path);
  const others = hostsOf(process.pid);
  const first = model.predict(['the ferry']);
  expect(hostsOf(process.pid)).toHaveLength(others.length + 1);
  await model.close();
  await vi.waitFor(() => expect(hostsOf(process.pid)).toEqual(others));
  expect(model.predict(['the ferry'])).toEqual(first);
  await model.close();
});
