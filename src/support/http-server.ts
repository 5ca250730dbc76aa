// What any of our servers needs: listening, the check of the Host header, errors as JSON, and a clean end.
import { once } from 'node:events';
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { type AddressInfo, Server, type Socket } from 'node:net';
import { codeOf, InputError, messageOf } from './errors.js';
import type { Warn } from './messages.js';

/** How long a request may take to arrive. */
export const REQUEST_SECONDS = 30;
/** How long the requests under way may take, once the server is closing. */
const GRACE_MS = 5000;

/** A refusal, with a message for the client. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: OutgoingHttpHeaders = {},
  ) {
    super(message);
  }
}

export interface Address {
  readonly host: string;
  /** 0 takes any free one. */
  readonly port: number;
}

export interface Listening {
  readonly url: string;
  /** Takes no more connections, and resolves when the requests under way have their answers. */
  close(): Promise<void>;
}

export type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

export function sendJson(
  response: ServerResponse,
  status: number,
  value: unknown,
  headers?: OutgoingHttpHeaders,
): void {
  const body = `${JSON.stringify(value)}\n`;
  response.writeHead(status, {
    'content-type': 'application/json; charset=utf-8',
    'content-length': Buffer.byteLength(body),
    'x-content-type-options': 'nosniff',
    ...headers,
  });
  response.end(body);
}

const isLoopback = (name: string): boolean => /^(localhost|(::ffff:)?127(\.\d+){3}|::1|\[::1\])$/.test(name);

/** Another site can point its own name at this machine, and its pages could then read our answers. */
function checkHost({ headers }: IncomingMessage, ownName: string): void {
  const name = (headers.host ?? '').replace(/:\d*$/, '').toLowerCase();
  if (isLoopback(name) || name === ownName.toLowerCase()) return;
  throw new HttpError(403, 'The Host header must be localhost or a loopback address. Have any proxy send one.');
}

function listeningError(error: unknown, { host, port }: Address): InputError {
  const another = 'Choose another with --port; --port 0 takes any free one.';
  if (codeOf(error) === 'EADDRINUSE') return new InputError(`Port ${port} of ${host} is in use. ${another}`);
  if (codeOf(error) === 'EACCES') return new InputError(`You may not listen on port ${port}. ${another}`);
  return new InputError(`Cannot listen on ${host}: ${messageOf(error)}. Give --host an address of this machine.`);
}

/** The answer to what never became a request. */
function rawRefusal(error: Error): string {
  const [status, message] =
    codeOf(error) === 'ERR_HTTP_REQUEST_TIMEOUT'
      ? ['408 Request Timeout', `Send the whole request within ${REQUEST_SECONDS} seconds.`]
      : codeOf(error) === 'HPE_HEADER_OVERFLOW'
        ? ['431 Request Header Fields Too Large', 'The headers are too large. Send texts in the body.']
        : ['400 Bad Request', 'This is not valid HTTP. Use http://, and not https://.'];
  const body = JSON.stringify({ error: message });
  return `HTTP/1.1 ${status}\r\ncontent-type: application/json\r\ncontent-length: ${body.length}\r\nconnection: close\r\n\r\n${body}`;
}

/** `handle` refuses a request by throwing an HttpError. Any other error is a 500, and a warning. */
export async function listen(handle: Handler, address: Address, warn: Warn): Promise<Listening> {
  // Node would take an empty host for every address.
  if (address.host.trim() === '') throw new InputError('--host is empty. Give an address, such as 127.0.0.1.');
  const { createServer } = await import('node:http');
  const timeout = REQUEST_SECONDS * 1000;
  const server = createServer({
    requestTimeout: timeout,
    headersTimeout: timeout,
    connectionsCheckingInterval: 1000,
    // Longer than the minute for which proxies commonly reuse a connection.
    keepAliveTimeout: 65_000,
    requireHostHeader: false,
  });
  await once(server.listen(address.port, address.host.replace(/^\[(.*)\]$/, '$1')), 'listening').catch((error) => {
    throw listeningError(error, address);
  });
  const bound = server.address() as AddressInfo;
  const isLocal = isLoopback(bound.address);
  if (!isLocal) warn(`Other machines can reach ${address.host}, and this server has no password and no TLS.`);

  // The last answer that each connection waits for. One that is queued behind another never hears its client leave.
  const underWay = new Map<Socket, ServerResponse>();
  let isClosing = false;
  const endIfDone = (): void => {
    if (isClosing && underWay.size === 0) server.closeAllConnections();
  };
  const release = (socket: Socket): void => {
    underWay.delete(socket);
    endIfDone();
  };
  server.on('connection', (socket) => socket.on('close', () => release(socket)));
  server.on('error', (error) => warn(`A connection failed: ${messageOf(error)}`));
  server.on('clientError', (error, socket) => {
    if (socket.writable) socket.end(rawRefusal(error), () => socket.destroy());
    else socket.destroy();
  });
  server.on('request', async (request, response) => {
    const { socket } = request;
    underWay.set(socket, response);
    response.on('close', () => {
      if (underWay.get(socket) === response) release(socket);
    });
    if (isClosing) response.setHeader('connection', 'close');
    try {
      if (isLocal) checkHost(request, address.host);
      await handle(request, response);
    } catch (error) {
      if (!(error instanceof HttpError)) warn(`A request failed: ${messageOf(error)}`);
      const { status, message, headers } =
        error instanceof HttpError ? error : new HttpError(500, 'The server failed. Its log says why.');
      if (response.headersSent) response.destroy();
      else sendJson(response, status, { error: message }, headers);
    }
  });

  return {
    url: `http://${bound.address.includes(':') ? `[${bound.address}]` : bound.address}:${bound.port}`,
    async close() {
      isClosing = true;
      // Or a client would send its next request down a connection that is about to be cut.
      for (const response of underWay.values()) if (!response.headersSent) response.setHeader('connection', 'close');
      const deadline = setTimeout(() => {
        warn(`Stopped with requests unanswered after ${GRACE_MS / 1000} seconds: ${underWay.size}.`);
        server.closeAllConnections();
      }, GRACE_MS);
      // http's own close would cut off an answer that a slow client is still reading.
      const closed = new Promise((resolve) => Server.prototype.close.call(server, resolve));
      endIfDone();
      await closed;
      clearTimeout(deadline);
    },
  };
}
