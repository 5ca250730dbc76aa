import { totalmem } from 'node:os';
import type { LabelledRows } from '../../data/dataset.js';
import { total } from '../../support/arrays.js';
import type { Executor } from '../tasks/executor.js';

/** Data that is not being worked on stays while it fits in this, so that runs can take turns without a download. */
const IDLE_BYTES = Math.min(totalmem() / 16, 2 ** 30);

interface CachedDataset {
  readonly rows: Promise<LabelledRows | undefined>;
  bytes: number;
  /** It holds the counted texts. */
  executor?: Executor;
  users: number;
}

/** A worker's data sets, by hash, and the threads that work on them. The latest keeps its threads and its counts. */
export class DatasetCache {
  private readonly cached = new Map<string, CachedDataset>();
  /** Started ahead, so that the first task need not wait for it. */
  private spare: Executor | undefined;
  private isClosed = false;

  constructor(
    private readonly startExecutor: () => Executor,
    private readonly download: (hash: string) => Promise<LabelledRows | undefined>,
  ) {
    this.spare = startExecutor();
  }

  /** Undefined if the data is not to be had. */
  async withData<T>(
    hash: string,
    work: (rows: LabelledRows, executor: Executor) => Promise<T>,
  ): Promise<T | undefined> {
    const cached = this.cached.get(hash) ?? { rows: this.download(hash), bytes: 0, users: 0 };
    this.cached.delete(hash);
    this.cached.set(hash, cached);
    cached.users++;
    this.release();
    try {
      const rows = await cached.rows;
      if (rows && !this.isClosed) {
        const vectors = total((rows.embeddings ?? []).map((own) => own.vectors.byteLength));
        cached.bytes = rows.texts.bytes.length + rows.texts.offsets.byteLength + vectors;
        cached.executor ??= this.executorFor(rows);
        return await work(rows, cached.executor);
      }
      this.cached.delete(hash);
      return undefined;
    } catch (error) {
      // Whatever went wrong may be remembered in there, so the next task starts afresh.
      if (this.cached.get(hash) === cached) this.cached.delete(hash);
      throw error;
    } finally {
      if (--cached.users === 0 && this.cached.get(hash) !== cached) void cached.executor?.close();
      this.release();
    }
  }

  /** Tasks under way reject. */
  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all(
      [this.spare, ...[...this.cached.values()].map(({ executor }) => executor)].map((it) => it?.close()),
    );
  }

  private executorFor(rows: LabelledRows): Executor {
    const executor = this.spare ?? this.startExecutor();
    this.spare = undefined;
    executor.use(rows);
    return executor;
  }

  private release(): void {
    let idleBytes = 0;
    for (const [hash, cached] of [...this.cached].reverse().slice(1)) {
      if (cached.users > 0) continue;
      void cached.executor?.close();
      cached.executor = undefined;
      idleBytes += cached.bytes;
      if (idleBytes > IDLE_BYTES) this.cached.delete(hash);
    }
  }
}
