import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream, openSync, renameSync, rmSync, statSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import type { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { codeOf, InputError, messageOf, RunError } from '../../support/errors.js';
import { proxyFor } from './proxy.js';
import { request } from './request.js';

export interface DownloadOptions {
  readonly signal?: AbortSignal;
  /** Sent only to the first address's origin, since they may hold a token. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The checksum that is hoped for. It settles whether a Content-Encoding is part of the file; the caller checks it. */
  readonly sha256?: string;
  /** For an address whose file never changes: goes on from the bytes at `path`, and leaves them there if it fails. */
  readonly resume?: boolean;
  /** `total` is 0 when the server does not say. */
  onProgress?(bytes: number, total: number): void;
  /** Sees every response before its body, also redirects and refusals. */
  onResponse?(response: IncomingMessage): void;
}

export class DownloadError extends RunError {
  constructor(
    message: string,
    /** The least seconds to wait before another try. Undefined if the trouble will not pass. */
    readonly retryAfter: number | undefined,
  ) {
    super(message);
  }
}

export const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];
export const PASSING_CODES = ['ECONNRESET', 'EPIPE', 'ETIMEDOUT', 'EAI_AGAIN'];
const MAX_SILENCE_SECONDS = 60;
const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];

const DECODERS = new Map<string | undefined, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** An address without the password or signed query that it may carry. */
export function shownUrl(url: string): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}

/** Writes after the `kept` bytes that the file has, and returns the SHA-256 of the whole. */
async function save(chunks: AsyncIterable<Buffer>, path: string, signal?: AbortSignal, kept = 0): Promise<string> {
  const hash = createHash('sha256');
  async function* hashed(): AsyncGenerator<Buffer> {
    if (kept > 0) for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
    for await (const chunk of chunks) {
      hash.update(chunk);
      yield chunk;
    }
  }
  // Opened at once: a stream would open it later, perhaps after a failure has removed it.
  const fd = openSync(path, kept > 0 ? 'a' : 'w');
  await pipeline(hashed, createWriteStream(path, { fd }), { signal });
  return hash.digest('hex');
}

/** Some servers call a .gz file's own compression a Content-Encoding. Others compress a file though asked not to. */
async function undoEncoding(
  url: string,
  path: string,
  decoder: Transform,
  asSent: string,
  { sha256, signal }: DownloadOptions,
): Promise<string> {
  const decodedPath = `${path}.decoded`;
  try {
    const [decoded] = await Promise.all([
      save(decoder, decodedPath, signal),
      pipeline(createReadStream(path), decoder),
    ]);
    if (/\.t?gz$/i.test(shownUrl(url)) && decoded !== sha256?.toLowerCase()) return asSent;
    renameSync(decodedPath, path);
    return decoded;
  } finally {
    rmSync(decodedPath, { force: true });
  }
}

/**
 * Saves a URL to a file, following redirects, and returns the file's SHA-256. A failure leaves no file,
 * but for `resume`. With no path it asks only for the headers, which `onResponse` sees.
 */
export async function download(url: string, path: string | null, options: DownloadOptions = {}): Promise<string> {
  const { signal, headers = {}, sha256, onProgress } = options;
  signal?.throwIfAborted();
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const timer = setTimeout(abort, MAX_SILENCE_SECONDS * 1000);
  signal?.addEventListener('abort', abort);
  let proxy: URL | undefined;
  let last: IncomingMessage | undefined;
  let kept = (options.resume && path && statSync(path, { throwIfNoEntry: false })?.size) || 0;

  async function follow(address: URL, redirects: number): Promise<IncomingMessage> {
    proxy = proxyFor(address);
    const response = await request(address, proxy, {
      method: path === null ? 'HEAD' : 'GET',
      headers: { ...(address.origin === new URL(url).origin && headers), ...(kept > 0 && { range: `bytes=${kept}-` }) },
      signal: stop.signal,
    });
    const { statusCode = 0, statusMessage } = response;
    const { location } = response.headers;
    timer.refresh();
    last = response;
    options.onResponse?.(response);
    const isContinuation = statusCode === 206 && response.headers['content-range']?.startsWith(`bytes ${kept}-`);
    if (kept > 0 && [200, 206, 416].includes(statusCode) && !isContinuation) {
      kept = 0;
      if (statusCode !== 200) {
        response.destroy();
        return follow(address, redirects);
      }
    }
    if (statusCode >= 200 && statusCode < 300) return response;
    response.destroy();
    if (!REDIRECTS.includes(statusCode) || !location) {
      throw new Error(`the server answered ${statusCode} ${statusMessage}`);
    }
    if (redirects === MAX_REDIRECTS) throw new Error(`it redirects more than ${MAX_REDIRECTS} times`);
    return follow(new URL(location, address), redirects + 1);
  }

  async function* watched(response: IncomingMessage): AsyncGenerator<Buffer> {
    let bytes = kept;
    const length = Number(response.headers['content-length'] ?? 0);
    for await (const chunk of response as AsyncIterable<Buffer>) {
      timer.refresh();
      bytes += chunk.length;
      onProgress?.(bytes, length && kept + length);
      yield chunk;
    }
  }

  try {
    const response = await follow(new URL(url), 0);
    if (path === null) return '';
    const asSent = await save(watched(response), path, undefined, kept);
    clearTimeout(timer);
    const decoder = DECODERS.get(response.headers['content-encoding']?.toLowerCase());
    return decoder && asSent !== sha256?.toLowerCase()
      ? await undoEncoding(url, path, decoder(), asSent, options)
      : asSent;
  } catch (error) {
    if (path !== null && (!options.resume || last?.headers['content-encoding'])) rmSync(path, { force: true });
    signal?.throwIfAborted();
    if (error instanceof InputError) throw error;
    const failure = codeOf(error) === 'ECONNRESET' ? 'the connection was cut' : messageOf(error) || codeOf(error);
    const reason = stop.signal.aborted ? `the server sent nothing for ${MAX_SILENCE_SECONDS} seconds` : failure;
    const mayPass =
      stop.signal.aborted ||
      PASSING_CODES.includes(codeOf(error) ?? '') ||
      PASSING_STATUSES.includes(last?.statusCode ?? 0);
    throw new DownloadError(
      `Cannot download ${shownUrl(url)}${proxy ? ` through the proxy ${proxy.host}` : ''}: ${reason}.`,
      mayPass ? Number(last?.headers['retry-after']) || 0 : undefined,
    );
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
    abort();
  }
}
