import type { IncomingMessage } from 'node:http';
import type { RequestOptions } from 'node:https';
import type { PeerCertificate } from 'node:tls';
import { proxyAgent } from './proxy.js';

const HEADERS = { accept: '*/*', 'accept-encoding': 'identity', 'user-agent': 'textsweep' };

/** One HTTP request. Node's fetch would not do: it knows no proxy, and always undoes a Content-Encoding. */
export async function request(
  url: URL,
  proxy: URL | undefined,
  given: RequestOptions & { readonly signal: AbortSignal },
  body?: Buffer,
): Promise<IncomingMessage> {
  const client = await (url.protocol === 'https:' ? import('node:https') : import('node:http'));
  const { checkServerIdentity } = await import('node:tls');
  const options = {
    ...given,
    agent: proxy ? await proxyAgent(proxy, url, given.signal) : false,
    headers: { ...HEADERS, ...given.headers, ...(body && { 'content-length': body.length }) },
    // Through a tunnel, the certificate of an IP address would be checked against localhost.
    checkServerIdentity: (_: string, certificate: PeerCertificate) =>
      checkServerIdentity(url.hostname.replace(/^\[|\]$/g, ''), certificate),
  };
  return new Promise((resolve, reject) => {
    client.request(url, options, resolve).on('error', reject).end(body);
  });
}
