// A bounded load test of `serve` on loopback: single texts, with bad requests mixed in. Build first.
// Exits 1 if a request gets no answer or the wrong one, if memory grows, or if the server does not stop cleanly.
// Usage: node bench/serve.mjs [--seconds 60] [--connections 16]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { exportModel, loadModel, run } from '../dist/index.js';
import { writeDocuments } from './generated-text.mjs';
import { median } from './measure.mjs';

const { values } = parseArgs({
  options: { seconds: { type: 'string', default: '60' }, connections: { type: 'string', default: '16' } },
});
const [seconds, connections] = [values.seconds, values.connections].map(Number);
if (!(seconds >= 1 && seconds <= 600 && Number.isInteger(connections) && connections >= 1 && connections <= 256)) {
  throw new Error('Give --seconds from 1 to 600, and --connections from 1 to 256.');
}

const WORDS = 20;
/** One request in this many is bad, and one in this many is over the limit on size. */
const [BAD_EVERY, OVERSIZED_EVERY] = [10, 10_000];
/** The heap takes a while to reach its working size, so growth is judged on the second half of a long enough run. */
const [MAX_GROWTH, LEAST_SECONDS_TO_JUDGE] = [1.1, 30];
const JSON_TYPE = { 'content-type': 'application/json' };
const OVERSIZED = { status: 413, body: Buffer.alloc(8 * 2 ** 20 + 1, ' ') };
const BAD = [
  { status: 400, body: '{"text":' },
  { status: 400, body: '{"texts":[1]}' },
  { status: 400, body: '{"txet":"a"}' },
  { status: 400, body: Buffer.from([0xff, 0xfe]) },
  { status: 404, body: '{}', options: { path: '/absent' } },
  { status: 405, body: '{}', options: { method: 'PUT' } },
  { status: 415, body: 'text=a', options: { headers: { 'content-type': 'text/plain' } } },
  { isAbandoned: true },
];

/** A small model, and requests with the answers that the library gives for them. */
async function prepare(folder) {
  const path = join(folder, 'data.csv');
  writeDocuments(path, 2000);
  const experiment = { data: { path, text: 'text', label: 'label' }, split: { folds: 2 }, models: 'linearSvc' };
  const { dir } = await run(experiment, { results: join(folder, 'results'), report: false });
  const model = await exportModel(dir, join(folder, 'small.model'));
  const lines = readFileSync(path, 'utf8').trim().split('\n').slice(1);
  const texts = lines.map((line) => line.split(',')[0].split(' ').slice(0, WORDS).join(' '));
  const good = (await loadModel(model.path)).predict(texts).map((prediction, at) => ({
    status: 200,
    body: JSON.stringify({ text: texts[at] }),
    answer: `${JSON.stringify({ predictions: [prediction] })}\n`,
  }));
  return { model, good };
}

/** Resolves to what was wrong with the answer, if anything. */
function send(target, { status, body, answer, options }) {
  return new Promise((resolve) => {
    const outgoing = request({ ...target, ...options }, (response) => {
      let text = '';
      response.setEncoding('utf8').on('data', (chunk) => {
        text += chunk;
      });
      response.on('error', (error) => resolve(error.message));
      response.on('end', () => {
        const isRight = response.statusCode === status && (answer ? text === answer : text.startsWith('{"error":"'));
        resolve(isRight ? undefined : `${response.statusCode} ${text.trim()}`);
      });
    });
    outgoing.on('timeout', () => outgoing.destroy(new Error('no answer')));
    outgoing.on('error', (error) => resolve(error.message)).end(body);
  });
}

/** Hangs up half way through a body. */
function abandon(target) {
  return new Promise((resolve) => {
    const outgoing = request({ ...target, agent: false });
    outgoing.on('error', () => {}).on('close', () => resolve());
    outgoing.write('{"text":', () => outgoing.destroy());
  });
}

async function load({ hostname, port }, good) {
  const agent = new Agent({ keepAlive: true });
  const target = { hostname, port, agent, path: '/predict', method: 'POST', headers: JSON_TYPE, timeout: 10_000 };
  const [latencies, faults] = [[], []];
  const started = performance.now();
  let sent = 0;
  async function client() {
    while (performance.now() - started < 1000 * seconds && faults.length < 100) {
      const turn = ++sent;
      const bad = turn % OVERSIZED_EVERY === 0 ? OVERSIZED : BAD[(turn / BAD_EVERY) % BAD.length];
      const call = turn % BAD_EVERY === 0 ? bad : good[turn % good.length];
      const before = performance.now();
      const fault = await (call.isAbandoned ? abandon(target) : send(target, call));
      if (fault) faults.push(`Expected ${call.status}, and got: ${fault}`);
      else if (call.status === 200) latencies.push(performance.now() - before);
    }
  }
  await Promise.all(Array.from({ length: connections }, client));
  const took = (performance.now() - started) / 1000;
  agent.destroy();
  return { latencies: Float64Array.from(latencies).sort(), faults, bad: Math.floor(sent / BAD_EVERY), took };
}

/** Samples a process's resident megabytes, where there is a /proc. `stop` gives each quarter's median. */
function watchMemory(pid) {
  const [path, samples] = [`/proc/${pid}/status`, []];
  const timer = setInterval(() => {
    if (existsSync(path)) samples.push(Number(readFileSync(path, 'utf8').match(/^VmRSS:\s+(\d+)/m)?.[1]) / 1024);
  }, 100).unref();
  return function stop() {
    clearInterval(timer);
    const quarter = (at) => samples.slice((at * samples.length) / 4, ((at + 1) * samples.length) / 4);
    return samples.length < 4 ? null : [0, 1, 2, 3].map((at) => median(quarter(at)));
  };
}

const folder = mkdtempSync(join(tmpdir(), 'textsweep-serve-'));
let server;
try {
  const { model, good } = await prepare(folder);
  const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
  server = spawn(process.execPath, [cli, 'serve', model.path, '--port', '0'], { stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(server, 'exit');
  const [line] = await Promise.race([once(createInterface(server.stdout), 'line'), exited]);
  if (typeof line !== 'string') throw new Error('The server did not start.');

  const stopWatching = watchMemory(server.pid);
  const { latencies, faults, bad, took } = await load(new URL(line.split(' ').at(-1)), good);
  const memory = stopWatching();
  server.kill('SIGTERM');
  const [code, signal] = await exited;

  const percentile = (share) => latencies[Math.floor(share * latencies.length)]?.toFixed(1);
  console.log(
    `A model of ${Math.round(model.bytes / 1000)} kB, texts of up to ${WORDS} words, ${connections} connections.`,
  );
  console.log(
    `${latencies.length} right answers in ${took.toFixed(1)} s: ${Math.round(latencies.length / took)} a second.`,
  );
  console.log(`Latency: median ${percentile(0.5)} ms, 99th percentile ${percentile(0.99)} ms.`);
  console.log(`Bad requests beside them: ${bad}. Answers missing or wrong: ${faults.length}.`);
  console.log(`Server memory by quarter: ${memory ? `${memory.map(Math.round).join(', ')} MiB` : 'not measured'}.`);
  if (seconds < LEAST_SECONDS_TO_JUDGE) console.log(`Memory is judged only from ${LEAST_SECONDS_TO_JUDGE} seconds.`);
  else if (memory && memory[3] > MAX_GROWTH * memory[2]) faults.push('Memory grew in the last quarter.');
  if (code !== 143 && process.platform !== 'win32') faults.push(`The server ended with ${signal ?? code}.`);
  for (const fault of new Set(faults)) console.error(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
} finally {
  server?.kill('SIGKILL');
  rmSync(folder, { recursive: true });
}
