import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export const completionOf = (content, choice = {}, usage = { prompt_tokens: 100, completion_tokens: 5 }) => ({
  json: { choices: [{ message: { role: 'assistant', content }, finish_reason: 'stop', ...choice }], usage },
});

export const refusalOf = (status, message, headers = {}) => ({ status, headers, json: { error: { message } } });

/**
 * A stand-in for an OpenAI-compatible server, on loopback, until the test ends. `respond` gets the last message's text
 * and `{ body, headers, count }`. It gives a reply's content, or `{ status, headers, json }`, or null to hang up.
 */
export async function startLlm(respond) {
  const seen = { url: '', requests: [], mostAtOnce: 0 };
  let running = 0;
  const server = createServer(async (request, response) => {
    const body = JSON.parse(await text(request));
    const own = { body, headers: request.headers, path: request.url, at: Date.now(), count: seen.requests.length + 1 };
    seen.requests.push(own);
    seen.mostAtOnce = Math.max(seen.mostAtOnce, ++running);
    const given = await respond(body.messages.at(-1).content, own);
    running--;
    if (given === null) return request.socket.destroy();
    const { status = 200, headers, json } = typeof given === 'string' ? completionOf(given) : given;
    response.writeHead(status, headers).end(JSON.stringify(json));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  seen.url = `http://127.0.0.1:${server.address().port}/v1`;
  return seen;
}
