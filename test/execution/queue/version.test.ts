import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../../src/execution/queue/connection.js';

/** Answers INFO with a version, and every other command with OK. */
async function mockRedis(version) {
  const info = `# Server\r\nredis_version:${version}\r\nloading:0\r\n`;
  const server = createServer((socket) => {
    socket.on('error', () => socket.destroy());
    socket.on('data', (data) => {
      for (const [, command] of data.toString().matchAll(/\*\d+\r\n\$\d+\r\n(\w+)/g)) {
        socket.write(/^info$/i.test(command) ? `$${info.length}\r\n${info}\r\n` : '+OK\r\n');
      }
    });
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close());
  return `127.0.0.1:${server.address().port}`;
}

test.each(['3.0.504', '4.0.14'])('Redis %s is refused, with the version that is needed', async (version) => {
  const server = await mockRedis(version);
  await expect(connect(`redis://${server}`, () => {})).rejects.toThrow(
    `Redis at ${server} is version ${version}, and the queue needs 5 or later.`,
  );
});

test.each(['5.0.0', '10.0.1'])('Redis %s is accepted', async (version) => {
  const server = await mockRedis(version);
  const connection = await connect(`redis://${server}`, () => {});
  connection.close();
  expect(connection.server).toBe(server);
});
