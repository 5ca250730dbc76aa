// Calls to MLflow's REST API: their retries, and their failures in words.

import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as wait } from 'node:timers/promises';
import * as z from 'zod';
import { PASSING_CODES, PASSING_STATUSES, shownUrl } from '../../io/download/download.js';
import { proxyFor } from '../../io/download/proxy.js';
import { request } from '../../io/download/request.js';
import { codeOf, messageOf, RunError } from '../../support/errors.js';
import type { MlflowSettings } from './settings.js';

const MAX_WAIT_SECONDS = 120;
const MAX_QUOTED = 300;
const refusal = z.object({ error_code: z.string(), message: z.string().default('') });

export class MlflowError extends RunError {
  constructor(
    message: string,
    /** `code` is MLflow's. `retryAfter`, in seconds, is there if the trouble may pass. */
    readonly detail: { readonly code?: string; readonly retryAfter?: number } = {},
  ) {
    super(message);
  }
}

/** For `.catch`: one of MLflow's error codes is no failure. */
export const allowing =
  (code: 'RESOURCE_DOES_NOT_EXIST' | 'RESOURCE_ALREADY_EXISTS') =>
  (error: unknown): undefined => {
    if (!(error instanceof MlflowError && error.detail.code === code)) throw error;
  };

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

function adviceFor(status: number, said: string): string {
  if (/host header/i.test(said)) return "Add this host to the server's --allowed-hosts.";
  if (status === 401 || status === 403) {
    return 'Check MLFLOW_TRACKING_TOKEN, or MLFLOW_TRACKING_USERNAME and MLFLOW_TRACKING_PASSWORD, and their rights.';
  }
  if (status === 404 || status === 405) return "Check that this is an MLflow server's address.";
  return 'Once that is put right, the same command goes on from where it stopped.';
}

export class Client {
  private hasAnswered = false;

  constructor(
    readonly settings: MlflowSettings,
    private readonly onRetry: (message: string) => void,
  ) {}

  /** A call that is safe to repeat. */
  call<T>(endpoint: string, body: object | URLSearchParams, answer: z.ZodType<T>): Promise<T> {
    return this.retrying(() => this.callOnce(endpoint, body, answer));
  }

  /** As `call`, where the answer holds nothing. */
  async tell(endpoint: string, body: object): Promise<void> {
    await this.call(endpoint, body, z.object({}));
  }

  async callOnce<T>(endpoint: string, body: object | URLSearchParams, answer: z.ZodType<T>): Promise<T> {
    const path = `mlflow/${endpoint}`;
    const reply = await (body instanceof URLSearchParams
      ? this.send('GET', `${path}?${body}`)
      : this.send('POST', path, Buffer.from(JSON.stringify(body))));
    const result = answer.safeParse(parsed(reply));
    if (result.success) return result.data;
    throw new RunError(
      `${this.settings.address} did not answer ${endpoint} as MLflow does. Check the address, and that it is not a sign-in page.`,
    );
  }

  /** `path` is within the store of artifacts that the server proxies. */
  async upload(path: string, content: Buffer): Promise<void> {
    await this.retrying(() => this.send('PUT', `mlflow-artifacts/artifacts/${path}`, content));
  }

  async retrying<T>(attempt: (isRepeat: boolean) => Promise<T>): Promise<T> {
    const { backoffSeconds, address } = this.settings;
    for (let failures = 0; ; failures++) {
      try {
        return await attempt(failures > 0);
      } catch (error) {
        const asked = error instanceof MlflowError ? error.detail.retryAfter : undefined;
        const retries = this.hasAnswered ? this.settings.retries : this.settings.firstRetries;
        if (asked === undefined || failures >= retries) throw error;
        const seconds = Math.min(Math.max(asked, backoffSeconds * 2 ** failures), MAX_WAIT_SECONDS);
        this.onRetry(`A call to ${address} failed. Trying again in ${seconds} s (${failures + 1} of ${retries}).`);
        await wait(seconds * 1000);
      }
    }
  }

  private async send(method: string, path: string, body?: Buffer): Promise<string> {
    const { address, tls, timeoutSeconds } = this.settings;
    const url = new URL(`${address}/api/2.0/${path}`);
    const proxy = proxyFor(url);
    const server = `${address}${proxy ? ` (through the proxy ${proxy.host})` : ''}`;
    const signal = AbortSignal.timeout(Math.round(timeoutSeconds * 1000));
    const type = method === 'PUT' ? 'application/octet-stream' : 'application/json';
    const headers = { ...this.settings.headers, 'content-type': type };
    try {
      const response = await request(url, proxy, { ...tls, method, headers, signal }, body);
      this.hasAnswered = true;
      const reply = await text(response);
      if (Number(response.statusCode) < 300) return reply;
      throw this.refused(server, url, response, reply);
    } catch (error) {
      if (error instanceof MlflowError) throw error;
      const code = codeOf(error) ?? '';
      const [reason, advice] = signal.aborted
        ? [`no answer in ${timeoutSeconds} s`, 'MLFLOW_HTTP_REQUEST_TIMEOUT sets how long to wait.']
        : /CERT|VERIFY/.test(code)
          ? [messageOf(error), 'Name a certificate to trust in MLFLOW_TRACKING_SERVER_CERT_PATH.']
          : [messageOf(error) || code, 'Check the address and the server, then give the same command.'];
      const mayPass = signal.aborted || [...PASSING_CODES, 'ECONNREFUSED'].includes(code);
      throw new MlflowError(
        `Cannot reach ${server}: ${this.quote(reason)}. ${advice}`,
        mayPass ? { retryAfter: 0 } : {},
      );
    }
  }

  private refused(server: string, url: URL, { statusCode = 0, headers }: IncomingMessage, reply: string): MlflowError {
    if (statusCode < 400 && headers.location && URL.canParse(headers.location, url.href)) {
      // To follow it would hand the credentials and the runs to an address that the user did not name.
      const target = shownUrl(new URL(headers.location, url).href).replace(/\/api\/2\.0\/.*/, '');
      return new MlflowError(
        `${server} redirects to ${this.quote(target)}. If that is your server, give it to --mlflow.`,
      );
    }
    const { data } = refusal.safeParse(parsed(reply));
    const said = this.quote(data?.message ?? (/^\s*</.test(reply) ? '' : reply));
    const endpoint = url.pathname.replace(/.*\/api\/2\.0\/(mlflow\/)?/, '');
    return new MlflowError(
      `${server} answered ${endpoint} with ${statusCode}${said && `: ${said}`}. ${adviceFor(statusCode, said)}`,
      {
        code: data?.error_code,
        retryAfter: PASSING_STATUSES.includes(statusCode) ? Number(headers['retry-after']) || 0 : undefined,
      },
    );
  }

  /** A server may echo what it was sent. */
  private quote(words: string): string {
    const safe = this.settings.secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), words);
    return safe.replace(/\s+/g, ' ').trim().slice(0, MAX_QUOTED).replace(/\.$/, '');
  }
}
