import type { Agent } from 'node:http';
import { InputError } from '../../support/errors.js';

/** The first of a variable's two spellings that is set. Lower case wins, as it does for curl. */
const variableNamed = (name: string): string | undefined =>
  [name, name.toUpperCase()].find((spelling) => process.env[spelling]?.trim());

/** Whether NO_PROXY lists the host, or a domain above it. An entry may name a port. */
function isExempt({ hostname, port, protocol }: URL): boolean {
  const host = hostname.replace(/^\[|\]$/g, '');
  const names = [`.${host}`, `.${hostname}`, `.${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`];
  const entries = process.env[variableNamed('no_proxy') ?? '']?.toLowerCase().match(/[^\s,]+/g) ?? [];
  return entries.some((entry) => entry === '*' || names.some((name) => name.endsWith(entry.replace(/^\*?\.?/, '.'))));
}

/** The proxy that the environment names for an address. */
export function proxyFor(url: URL): URL | undefined {
  const variable = variableNamed(url.protocol === 'https:' ? 'https_proxy' : 'http_proxy');
  if (variable === undefined || isExempt(url)) return undefined;
  const written = String(process.env[variable]).trim();
  const proxy = written.includes('://') ? written : `http://${written}`;
  if (/^https?:/i.test(proxy) && URL.canParse(proxy)) return new URL(proxy);
  // The value may hold a password, so it is not shown.
  throw new InputError(`${variable} does not name an HTTP proxy. Write it as http://host:port, or unset it.`);
}

/** HTTPS goes through a tunnel. Plain HTTP is forwarded, since many proxies tunnel only to port 443. */
export async function proxyAgent(proxy: URL, url: URL, signal: AbortSignal): Promise<Agent> {
  return url.protocol === 'https:'
    ? new (await import('https-proxy-agent')).HttpsProxyAgent(proxy, { signal })
    : new (await import('http-proxy-agent')).HttpProxyAgent(proxy, { signal });
}
