import { isIP } from 'node:net';
import { Redis, type RedisOptions } from 'ioredis';
import { codeOf, InputError, messageOf, RunError } from '../../support/errors.js';
import { within } from '../../support/time-limit.js';
import { TIMING } from './timing.js';

/** Two connections to one server, which come back by themselves when they are lost. */
export interface RedisConnection {
  /** The host and port: all of the URL that a message may show. */
  readonly server: string;
  readonly database: number;
  readonly commands: Redis;
  readonly subscriber: Redis;
  /** Never the client's own error, which can hold the command that sent the password. */
  explain(error: unknown): RunError | InputError;
  close(): void;
}

const URL_FORM =
  'Its form is redis://host:port/database, or rediss:// for TLS, with any :password@ or user:password@ before the ' +
  'host. Percent-encode any / ? # or % in the password.';

function parseUrl(written: string): RedisOptions & { db: number } {
  try {
    const { protocol, username, password, hostname, port, pathname, search, hash } = new URL(written);
    // Some clients take a lone user name for a password. It would not be hidden as one, so it is refused.
    const isSound = hostname && /^(\/\d*)?$/.test(pathname) && !search && !hash && (password || !username);
    if (isSound && /^rediss?:$/.test(protocol)) {
      const host = hostname.replace(/^\[|\]$/g, '');
      return {
        host,
        port: Number(port || 6379),
        db: Number(pathname.slice(1)),
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || undefined,
        tls: protocol === 'rediss:' ? { servername: isIP(host) ? undefined : host } : undefined,
      };
    }
  } catch {
    // The parser's error would quote the password.
  }
  throw new InputError(`The Redis URL cannot be read. ${URL_FORM}`);
}

const ADVICE: [symptom: RegExp, advice: string][] = [
  [/WRONGPASS|invalid password/, 'refused the password. Check the user and password in the URL.'],
  [/NOAUTH/, 'needs a password. Give it in the URL, as :password@ before the host.'],
  [/NOPERM/, 'denies this user something. It needs all commands on the keys and channels textsweep:*.'],
  [/\bOOM\b/, 'is out of memory. Raise its maxmemory to above the size of the texts, or set data.sample.'],
  [/ECONNREFUSED/, 'refused the connection. Check that redis-server runs there, and listens on that address.'],
  [/ENOTFOUND|EAI_AGAIN/, 'was not found. Check the host name.'],
  [
    /ETIMEDOUT|EHOSTUNREACH|ENETUNREACH/,
    'does not answer. Check the address, any firewall, and redis:// or rediss://.',
  ],
  [
    /certificate/i,
    'has a certificate that is not trusted for that host. NODE_EXTRA_CA_CERTS names a file of your own.',
  ],
  [/ECONNRESET|Connection is closed|SSL|TLS/, 'closed the connection. Use rediss:// if it needs TLS, else redis://.'],
];

function explain(server: string, error: unknown): RunError | InputError {
  if (error instanceof RunError || error instanceof InputError) return error;
  const advice = ADVICE.find(([symptom]) => symptom.test(`${codeOf(error)} ${messageOf(error)}`))?.[1];
  return new RunError(`Redis at ${server} ${advice ?? `failed: ${messageOf(error)}`}`);
}

/** The client reports the cause as an event, and then rejects with only "Connection is closed". */
function open(client: Redis): Promise<void> {
  return new Promise((resolve, reject) => {
    client.on('error', reject);
    client.connect().then(resolve, reject);
  });
}

/** BullMQ's scripts use streams, which came with this version. */
const MIN_REDIS_VERSION = 5;

function checkVersion(server: string, serverInfo: string): void {
  const version = /^redis_version:([\d.]+)/m.exec(serverInfo)?.[1];
  if (version === undefined || Number.parseInt(version, 10) >= MIN_REDIS_VERSION) return;
  throw new RunError(
    `Redis at ${server} is version ${version}, and the queue needs ${MIN_REDIS_VERSION} or later. Upgrade it, or name another server.`,
  );
}

function evictionWarning(memoryInfo: string): string | undefined {
  const policy = /^maxmemory_policy:(\S+)/m.exec(memoryInfo)?.[1] ?? 'noeviction';
  if (policy === 'noeviction' || /^maxmemory:0\s/m.test(memoryInfo)) return undefined;
  return `Redis may drop tasks when it is full, as its maxmemory-policy is ${policy}. Set that to noeviction.`;
}

/** Tries once: a server that is not there at the start is a mistake, and one that goes later may be back. */
export async function connect(url: string, note: (message: string) => void): Promise<RedisConnection> {
  const address = parseUrl(url);
  const server = new URL(url).host;
  let isOpen = false;
  const options: RedisOptions = {
    ...address,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    keepAlive: TIMING.lock,
    disconnectTimeout: 0,
    retryStrategy: () => (isOpen ? TIMING.beat : null),
  };
  const [commands, subscriber] = [new Redis(options), new Redis(options)];
  const close = (): void => {
    isOpen = false;
    for (const client of [commands, subscriber]) client.disconnect();
  };
  try {
    await within(TIMING.connecting, Promise.all([commands, subscriber].map(open)));
    checkVersion(server, await commands.info('server'));
    const warning = evictionWarning(await commands.info('memory'));
    if (warning) note(warning);
  } catch (error) {
    close();
    throw explain(server, error);
  }
  isOpen = true;

  let isLost = false;
  commands.on('reconnecting', () => {
    if (!isLost) note(`The connection to Redis at ${server} is lost. Trying again.`);
    isLost = true;
  });
  commands.on('ready', () => {
    note(`The connection to Redis at ${server} is back.`);
    isLost = false;
  });
  return { server, database: address.db, commands, subscriber, close, explain: (error) => explain(server, error) };
}
