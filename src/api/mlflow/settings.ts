// The server and how to reach it, from MLflow's own environment variables. No message here quotes a value.

import { readFileSync } from 'node:fs';
import type { RequestOptions } from 'node:https';
import { unescape as percentDecoded } from 'node:querystring';
import { InputError } from '../../support/errors.js';
import { reasonOf } from '../../support/files.js';

export interface MlflowSettings {
  /** With no credentials, and no slash at its end. */
  readonly address: string;
  readonly headers: Readonly<Record<string, string>>;
  /** To be struck from whatever the server says. */
  readonly secrets: readonly string[];
  readonly tls: Pick<RequestOptions, 'ca' | 'cert' | 'key' | 'rejectUnauthorized'>;
  readonly timeoutSeconds: number;
  readonly retries: number;
  /** Until the server has answered once. By default fewer, since the address may be mistyped. */
  readonly firstRetries: number;
  readonly backoffSeconds: number;
}

export const variable = (name: string): string | undefined => process.env[name]?.trim() || undefined;

function numberIn(name: string, fallback: number, least = 0): number {
  const value = Number(variable(name) ?? fallback);
  if (value >= least && value <= 1e6) return value;
  throw new InputError(`${name} must be a number from ${least} to 1000000. Correct it, or unset it.`);
}

function fileIn(name: string): Buffer | undefined {
  const path = variable(name);
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    throw new InputError(`Cannot read the file that ${name} names: ${reasonOf(error)}. Correct it, or unset it.`);
  }
}

function headerIn(name: string): string | undefined {
  const value = variable(name);
  if (value === undefined || /^[ -~]+$/.test(value)) return value;
  throw new InputError(`${name} has a line break or a character outside ASCII. Set it again.`);
}

function serverUrl(given: string | undefined): URL {
  const place = given === undefined ? 'MLFLOW_TRACKING_URI' : '--mlflow';
  const written = given ?? variable(place);
  if (written === undefined) {
    throw new InputError('Name the MLflow server: give --mlflow http://host:5000, or set MLFLOW_TRACKING_URI.');
  }
  const url = /^https?:\/\//i.test(written) && URL.canParse(written) ? new URL(written) : undefined;
  // After a bare slash in a password, the rest of it would be read as the path, and shown.
  if (url && !url.search && !(url.pathname + url.hash).includes('@')) return url;
  throw new InputError(
    `${place} must be a server's address, such as http://host:5000, with no query and any password percent-encoded. ` +
      'To publish to a folder or a database, start mlflow server on it.',
  );
}

/** In the order of MLflow's client: the URL, then the user name and password, then the token. */
function credentials(url: URL): { authorization?: string; secrets: string[] } {
  const inUrl = url.username !== '' || url.password !== '';
  const [user, password] = inUrl
    ? [percentDecoded(url.username), percentDecoded(url.password)]
    : [process.env.MLFLOW_TRACKING_USERNAME, process.env.MLFLOW_TRACKING_PASSWORD];
  if (inUrl || (user && password)) {
    const encoded = Buffer.from(`${user}:${password}`).toString('base64');
    // A user name that stands alone is a token.
    return { authorization: `Basic ${encoded}`, secrets: [encoded, password || user || ''] };
  }
  const token = headerIn('MLFLOW_TRACKING_TOKEN');
  return token ? { authorization: `Bearer ${token}`, secrets: [token] } : { secrets: [] };
}

export function readMlflowSettings(given: string | undefined): MlflowSettings {
  const url = serverUrl(given);
  const { authorization, secrets } = credentials(url);
  const workspace = headerIn('MLFLOW_WORKSPACE');
  const identity = fileIn('MLFLOW_TRACKING_CLIENT_CERT_PATH');
  return {
    address: url.origin + url.pathname.replace(/\/+$/, ''),
    headers: { ...(authorization && { authorization }), ...(workspace && { 'x-mlflow-workspace': workspace }) },
    secrets: secrets.flatMap((secret) => [encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1), secret]),
    tls: {
      ca: fileIn('MLFLOW_TRACKING_SERVER_CERT_PATH'),
      cert: identity,
      key: identity,
      rejectUnauthorized: !/^(true|1)$/i.test(variable('MLFLOW_TRACKING_INSECURE_TLS') ?? ''),
    },
    timeoutSeconds: numberIn('MLFLOW_HTTP_REQUEST_TIMEOUT', 120, 1),
    retries: numberIn('MLFLOW_HTTP_REQUEST_MAX_RETRIES', 7),
    firstRetries: numberIn('MLFLOW_HTTP_REQUEST_MAX_RETRIES', 3),
    backoffSeconds: numberIn('MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR', 2),
  };
}
