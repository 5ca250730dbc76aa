import { totalmem } from 'node:os';
import type { LabelledRows } from '../../data/dataset.js';
import type { Executor } from '../tasks/executor.js';

/** Data that is not being worked on stays while it fits in this, so that runs can take turns without a download. */
const IDLE_BYTES = Math.min(totalmem() / 16, 2 ** 30);

interface Held {
  readonly rows: Promise<LabelledRows | undefined>;
  bytes: number;
  /** It holds the counted texts. */
  executor?: Executor;
  users: number;
}

/** A worker's data sets, by hash, and the threads that work on them. The latest keeps its threads and its counts. */
export class Workshop {
  private readonly held = new Map<string, Held>();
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
    const held = this.held.get(hash) ?? { rows: this.download(hash), bytes: 0, users: 0 };
    this.held.delete(hash);
    this.held.set(hash, held);
    held.users++;
    this.release();
    try {
      const rows = await held.rows;
      if (rows && !this.isClosed) {
        held.bytes = rows.texts.bytes.length + rows.texts.offsets.byteLength;
        held.executor ??= this.executorFor(rows);
        return await work(rows, held.executor);
      }
      this.held.delete(hash);
      return undefined;
    } catch (error) {
      // Whatever went wrong may be remembered in there, so the next task starts afresh.
      if (this.held.get(hash) === held) this.held.delete(hash);
      throw error;
    } finally {
      if (--held.users === 0 && this.held.get(hash) !== held) void held.executor?.close();
      this.release();
    }
  }

  /** Tasks under way reject. */
  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all(
      [this.spare, ...[...this.held.values()].map(({ executor }) => executor)].map((it) => it?.close()),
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
    for (const [hash, held] of [...this.held].reverse().slice(1)) {
      if (held.users > 0) continue;
      void held.executor?.close();
      held.executor = undefined;
      idleBytes += held.bytes;
      if (idleBytes > IDLE_BYTES) this.held.delete(hash);
    }
  }
}
