// Files from the Hugging Face hub, kept in the layout of Python's huggingface_hub, so that each reuses the other's.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as wait } from 'node:timers/promises';
import { DownloadError, type DownloadOptions, download } from '../io/download/download.js';
import { codeOf, InputError, RunError } from '../support/errors.js';
import { discardDraft, draftFor, readIfThere, reasonOf, writeAtomically } from '../support/files.js';
import { renameWithRetries } from '../support/rename.js';

export interface HubOptions {
  readonly signal?: AbortSignal;
  /** One-off news, such as what is being downloaded. */
  status(message: string): void;
  onDownload?(bytes: number, total: number): void;
}

/** The hub has no such model, or does not let this user have it, or may not be asked. */
export class UnavailableError extends InputError {}

const RETRIES = 5;
const FIRST_WAIT_SECONDS = 0.5;
const MAX_WAIT_SECONDS = 120;
const COMMIT = /^[0-9a-f]{40}$/;

export const isHubName = (name: string): boolean => /^\w[\w.-]*\/\w[\w.-]*$/.test(name);

const isSet = (name: string): boolean => /^(1|on|yes|true)$/i.test(process.env[name] ?? '');

/** The name of the variable that forbids downloads, if one does. */
export const offlineVariable = (): string | undefined => ['HF_HUB_OFFLINE', 'TRANSFORMERS_OFFLINE'].find(isSet);

const expandHome = (path: string): string => path.replace(/^~(?=$|[/\\])/, homedir);

function hubHome(): string {
  const { HF_HOME, XDG_CACHE_HOME } = process.env;
  return expandHome(HF_HOME || join(XDG_CACHE_HOME || '~/.cache', 'huggingface'));
}

function endpoint(): string {
  const url = process.env.HF_ENDPOINT || 'https://huggingface.co';
  if (/^https?:\/\//i.test(url) && URL.canParse(url)) return url.replace(/\/+$/, '');
  throw new InputError('HF_ENDPOINT must be an address that starts with https:// or http://.');
}

function authorization(): Record<string, string> {
  if (isSet('HF_HUB_DISABLE_IMPLICIT_TOKEN')) return {};
  const { HF_TOKEN, HF_TOKEN_PATH } = process.env;
  const token = (HF_TOKEN || readIfThere(expandHome(HF_TOKEN_PATH || join(hubHome(), 'token')))?.toString())?.trim();
  return token ? { authorization: `Bearer ${token}` } : {};
}

/** The hub tags a large file with its SHA-256, and a small one with its git hash. */
function matchesTag(path: string, sha256: string, etag: string): boolean {
  const tag = etag.replace(/^W\/|"/g, '');
  if (/^[0-9a-f]{64}$/.test(tag)) return tag === sha256;
  if (!COMMIT.test(tag)) return true;
  const bytes = readFileSync(path);
  return tag === createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
}

const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

/** Tries again after trouble that may pass. A try that got further than any before it starts the count anew. */
async function retrying(
  attempt: () => Promise<string>,
  draft: string,
  { signal, status }: HubOptions,
): Promise<string> {
  for (let failures = 0, furthest = 0; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      if (sizeOf(draft) > furthest) [failures, furthest] = [0, sizeOf(draft)];
      if (!(error instanceof DownloadError) || error.retryAfter === undefined || failures === RETRIES) throw error;
      const seconds = Math.min(Math.max(error.retryAfter, FIRST_WAIT_SECONDS * 2 ** failures), MAX_WAIT_SECONDS);
      status(`${error.message} Trying again in ${seconds} s.`);
      await wait(seconds * 1000, undefined, { signal });
    }
  }
}

/** A part of a file changes hands by a rename, so that no two processes add to it. Losing it costs only time. */
function handOver(from: string, to: string): void {
  try {
    if (sizeOf(from) > 0) renameSync(from, to);
  } catch {
    // Another process took it.
  }
}

/** One model on the hub. It stays at `revision`, or else at the commit first downloaded, so that its files belong together. */
export class HubModel {
  readonly name: string;
  readonly folder: string;
  private readonly options: HubOptions;
  commit: string | undefined;
  private isAnnounced = false;

  constructor(name: string, options: HubOptions, revision?: string) {
    this.name = name;
    this.options = options;
    this.folder = join(
      expandHome(process.env.HF_HUB_CACHE || join(hubHome(), 'hub')),
      `models--${name.replace('/', '--')}`,
    );
    this.commit = revision?.match(COMMIT)?.[0];
    // Offline, another commit may have the same weights. Their hash tells.
    if (!this.commit || (offlineVariable() && !this.has('config.json'))) {
      this.commit = readIfThere(join(this.folder, 'refs/main'))?.toString().trim().match(COMMIT)?.[0];
    }
  }

  has(file: string): boolean {
    return this.cached('snapshots', file) !== undefined;
  }

  /** The file's path in the cache; undefined if the model has no such file. One that `isNeeded` is always asked for. */
  async find(file: string, isNeeded = false): Promise<string | undefined> {
    const isKnown = this.has(file) || (!isNeeded && this.cached('.no_exist', file));
    if (!isKnown && !offlineVariable()) await this.fetch(file);
    if (this.commit) return this.cached('snapshots', file);
    throw new UnavailableError(
      `${this.name} is not in ${dirname(this.folder)}, and ${offlineVariable()} is set. Unset it to download the model.`,
    );
  }

  private cached(kind: string, file: string): string | undefined {
    const path = this.commit && join(this.folder, kind, this.commit, file);
    return path && existsSync(path) ? path : undefined;
  }

  private place(...names: string[]): string {
    const path = join(this.folder, ...names);
    mkdirSync(dirname(path), { recursive: true });
    return path;
  }

  private async fetch(file: string): Promise<void> {
    const { signal, status, onDownload } = this.options;
    const url = `${endpoint()}/${this.name}/resolve/${this.commit ?? 'main'}/${file}`;
    if (!this.isAnnounced) status(`Downloading files of ${this.name} from ${new URL(url).host} to ${this.folder}`);
    this.isAnnounced = true;
    // Beside the model's folder, so that a mistyped name leaves none.
    const draft = draftFor(`${this.folder}.${crypto.randomUUID()}`);
    const part = this.commit && join(this.folder, `${this.commit}.${file.replaceAll('/', '--')}.incomplete`);
    let { commit } = this;
    let etag: string | undefined;
    let statusCode = 0;
    let isDescribed = false;
    const asking: DownloadOptions = {
      signal,
      resume: part !== undefined,
      headers: authorization(),
      onResponse: ({ headers, statusCode: code = 0 }) => {
        statusCode = code;
        // The storage that the hub redirects to has tags of its own, which are no checksums.
        const fromHub = headers['x-repo-commit']?.toString().match(COMMIT)?.[0];
        isDescribed ||= fromHub !== undefined || headers['x-error-code'] === 'EntryNotFound';
        commit ??= fromHub;
        etag ??=
          headers['x-linked-etag']?.toString() ?? (fromHub && [200, 206].includes(code) ? headers.etag : undefined);
      },
    };
    try {
      mkdirSync(dirname(draft), { recursive: true });
      if (part) handOver(part, draft);
      const onProgress = /\.onnx/.test(file) ? onDownload : undefined;
      const sha256 = await retrying(() => download(url, draft, { ...asking, onProgress }), draft, this.options).catch(
        (error: unknown) => {
          if (part) handOver(draft, part);
          throw error;
        },
      );
      // Some mirrors give the commit and the checksum only for HEAD, which is how Python's client asks.
      if (!isDescribed) await retrying(() => download(url, null, asking), draft, this.options);
      if (!commit) throw new RunError(`${new URL(url).host} does not answer as a model hub does. Check HF_ENDPOINT.`);
      if (etag && !matchesTag(draft, sha256, etag)) {
        throw new RunError(`${file} of ${this.name} arrived with a wrong checksum, so it was not kept. Try again.`);
      }
      renameWithRetries(draft, this.place('snapshots', commit, file));
      if (!this.commit) writeAtomically(this.place('refs/main'), commit);
      this.commit = commit;
    } catch (error) {
      signal?.throwIfAborted();
      if (statusCode === 404 && this.commit && !etag) {
        // A proxy's 404 may pass, so only the hub's own is remembered.
        if (!isDescribed) await download(url, null, asking).catch(() => {});
        if (isDescribed && statusCode === 404) writeAtomically(this.place('.no_exist', this.commit, file), '');
      } else if ([401, 403, 404].includes(statusCode) && !etag) {
        throw new UnavailableError(
          `${this.name} is not a folder, and ${new URL(url).host} answered ${statusCode} for its ${file}. ` +
            `Check the name; for a private or gated model, set HF_TOKEN${isSet('HF_HUB_DISABLE_IMPLICIT_TOKEN') ? ' and unset HF_HUB_DISABLE_IMPLICIT_TOKEN' : ''}.`,
        );
      } else if (codeOf(error)) {
        throw new RunError(`Cannot write to ${this.folder}: ${reasonOf(error)}. Set HF_HOME to another folder.`);
      } else throw error;
    } finally {
      discardDraft(draft);
    }
  }
}
